package cli

import (
	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/cahp/asm"
)

var disCommand = command{
	name:     "dis",
	usage:    "PROG [-o FILE]",
	summary:  "Disassemble a program",
	details:  "The listing has the code, the data and the symbols, and 'vsp cc' assembles it back to the same bytes.",
	example:  "vsp dis fib\nvsp dis fib -o fib.s",
	operands: operands{min: 1, max: 1},
	setup: func(flags *pflag.FlagSet) action {
		output := flags.StringP("output", "o", "", "the listing's `FILE` (default: standard output)")
		return func(e *env, args []string) error {
			program, err := readExecutable(args[0])
			if err != nil {
				return err
			}
			if err := checkOutput(*output, args[0]); err != nil {
				return err
			}
			return e.writeBytes(*output, []byte(asm.Disassemble(program)))
		}
	},
}
