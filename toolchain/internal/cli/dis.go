package cli

import (
	"cmp"
	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/build"
)

var disCommand = Command{
	Name:     "dis",
	Usage:    "PROG [-o FILE]",
	Summary:  "Disassemble a program",
	Details:  "The listing has the code, the data and the symbols, and for CAHPv3 'vsp cc' assembles it back to the same code and data.",
	Example:  "vsp dis fib\nvsp dis fib -o fib.s",
	Operands: Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) Action {
		output := flags.StringP("output", "o", "", "the listing's `FILE` (default: standard output)")
		cpu := addCPUCheck(flags)
		return func(e *Env, args []string) error {
			program, err := readExecutable(args[0])
			if err != nil {
				return err
			}
			if err := cmp.Or(cpu.checkProgram(e, args[0], program), CheckOutput(*output, args[0])); err != nil {
				return err
			}
			return e.WriteBytes(*output, []byte(build.Disassemble(program)))
		}
	},
}
