package cli

import (
	"errors"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/computer"
)

var emuCommand = command{
	name:    "emu",
	usage:   "[flags] PROG ARGS...",
	summary: "Run a program in plaintext on a core's netlist",
	details: "It prints what 'vsp dec' prints after an encrypted run; #cycle is exactly what 'vsp run -c' needs. The result of\n" +
		"main is x8. It stops when the stack runs into the data.",
	example:  "vsp emu fib 5\nvsp emu --cpu ruby --print largest sum 3 4",
	operands: operands{min: 1, program: true},
	setup: func(flags *pflag.FlagSet) action {
		cpu, printing := addCPUFlags(flags, builtFor), addOutcomeFlags(flags)
		cycles := addCount(flags, "cycles", "c", 0, "run exactly `N` cycles, as 'vsp run' would, halted or not")
		limit := addCycleLimit(flags)
		return func(e *env, args []string) error {
			program, machine, err := cpu.load(args[0])
			if err != nil {
				return err
			}
			if err := printing.findVariables(program); err != nil {
				return err
			}
			exact := flags.Changed("cycles")
			if exact {
				*limit = *cycles
			}
			outcome, err := machine.Emulate(program, args[1:], *limit)
			if exact && outcome != nil {
				outcome.Cycles, err = *cycles, nil // nothing changes after the halt
			}
			if err != nil {
				return emulationError(args[0], err)
			}
			return printing.print(e.stdout, outcome)
		}
	},
}

func addCycleLimit(flags *pflag.FlagSet) *int {
	return addCount(flags, "max-cycles", "", computer.DefaultLimit, "give up on a program that has not halted after `N` cycles")
}

func emulationError(path string, err error) error {
	if errors.Is(err, computer.ErrStillRunning) {
		err = hintf(err, "'vsp debug' shows where it is; if it needs more, raise --max-cycles")
	}
	return inFile(path, err)
}
