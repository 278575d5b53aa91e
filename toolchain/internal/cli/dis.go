package cli

import (
	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/cahp/asm"
)

var disCommand = Command{
	Name:     "dis",
	Usage:    "PROG [-o FILE]",
	Summary:  "Disassemble a program",
	Details:  "The listing has the code, the data and the symbols, and 'vsp cc' assembles it back to the same bytes.",
	Example:  "vsp dis fib\nvsp dis fib -o fib.s",
	Operands: Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) Action {
		output := flags.StringP("output", "o", "", "the listing's `FILE` (default: standard output)")
		return func(e *Env, args []string) error {
			program, err := readExecutable(args[0])
			if err != nil {
				return err
			}
			if err := CheckOutput(*output, args[0]); err != nil {
				return err
			}
			return e.WriteBytes(*output, []byte(asm.Disassemble(program)))
		}
	},
}
