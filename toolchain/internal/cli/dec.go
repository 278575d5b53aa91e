package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/variables"
)

var decCommand = Command{
	Name:    "dec",
	Usage:   "-k secret.key -i result.enc [flags]",
	Summary: "Decrypt and print a result",
	Details: "It prints the cycle count, the finish flag f0, the registers and the RAM. The result of main is x8, and on\n" +
		"rv32 x10. If f0 is false, the program needs more cycles. The VSP_OUTPUT variables follow. On a terminal\n" +
		"it prints just the answer.",
	Example:  "vsp dec -k secret.key -i result.enc\nvsp dec -k secret.key -i result.enc --program sum --print largest",
	Required: []string{"key", "input"},
	Setup: func(flags *pflag.FlagSet) Action {
		key := flags.StringP("key", "k", "", "the secret key's `FILE`")
		passphrase := addPassphraseFlag(flags)
		input := flags.StringP("input", "i", "", "the result's `FILE`")
		printing := addOutcomeFlags(flags)
		programPath := flags.String("program", "", "the executable's `FILE`, in which --print looks up names")
		cpu := addCPUCheck(flags)
		return func(e *Env, _ []string) error {
			if printing.specs != nil && *programPath == "" {
				return Usagef("--print needs --program, the executable that has the names")
			}
			secret, err := passphrase.readSecretKey(e, *key)
			if err != nil {
				return err
			}
			result, err := readResult(*input)
			if err != nil {
				return err
			}
			if err := cpu.check(e, *input, result.Core); err != nil {
				return err
			}
			if *programPath != "" {
				program, err := readExecutable(*programPath)
				if err != nil {
					return err
				}
				if err := printing.findVariables(program); err != nil {
					return err
				}
			}
			packet, err := secret.Decrypt(result)
			if err != nil {
				return InFile(*input, err)
			}
			if *programPath == "" {
				legend, whole := secret.Legend(result)
				if !whole {
					e.warnf("%s lacks the names of the outputs, which were too many or have been changed; give --program", *input)
				}
				printing.useLegend(legend)
			}
			if err := printing.printResult(e, result, packet); err != nil {
				return InFile(*input, err)
			}
			if finished, _ := eval.FindEntry(packet.Bits, computer.FinishPort); !finished.Bit(0) {
				fmt.Fprintf(e.Stderr, "vsp: the program has not halted after %s; on a service, go on with: vsp remote resume --profile F -c N ID; "+
					"else have the server run: vsp resume -bkey BOOT.KEY -i SNAPSHOT -o %s -c N\n", Plural(result.Cycles, "cycle"), shellWord(*input))
			}
			return nil
		}
	},
}

func (f *outcomeFlags) printResult(e *Env, result *protocol.Result, packet *eval.Packet) error {
	if result.Reveal == nil {
		outcome, err := computer.ReadOutcome(packet)
		if err != nil {
			return Hintf(err, "'vsp packet dec' decrypts that of a circuit")
		}
		if f.program != nil && f.program.ISA != outcome.ISA {
			return fmt.Errorf("the result is of a program for %v, and --program is for %v", outcome.ISA, f.program.ISA)
		}
		return f.print(e, outcome)
	}
	if f.specs != nil {
		return errors.New("the result holds only what the server reveals; leave out --print")
	}
	halted := packet.Bits[0].Bit(0)
	var values []variables.Value
	for i, output := range result.Reveal {
		value, err := output.Value(packet.Bits[1+i].Bytes)
		if err != nil {
			return err
		}
		if halted {
			values = append(values, value)
		}
	}
	switch {
	case f.json:
		if err := (outcomeJSON{Cycles: result.Cycles, Halted: halted}).print(e.Stdout, values); err != nil {
			return err
		}
	case f.isBrief(e):
		f.printBriefly(e.Stdout, values, result.Cycles, halted)
	default:
		printStatus(e.Stdout, result.Cycles, halted)
		printValues(e.Stdout, values)
	}
	if flag, _ := eval.FindEntry(packet.Bits, exe.LimitExceeded); flag.Bit(0) {
		return errLimitExceeded
	}
	return nil
}
