package cli

import (
	"io"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/synth/verilog"
)

var verilogCommand = command{
	name:     "verilog",
	usage:    "DESIGN [-o out.v]",
	summary:  "Write a design as Verilog",
	details:  designHelp + "\nThe design is not optimized: its registers, memories and signals keep their names.",
	example:  "vsp verilog ruby -o ruby.v",
	operands: operands{min: 1, max: 1},
	setup: func(flags *pflag.FlagSet) action {
		output := flags.StringP("output", "o", "", "the Verilog `FILE` (default: standard output)")
		designFlags := addDesignFlags(flags)
		designFlags.signals = true
		return func(e *env, args []string) error {
			if err := checkOutput(*output, args[0]); err != nil {
				return err
			}
			loaded, err := designFlags.loadOnly(e, args[0])
			if err != nil {
				return err
			}
			return e.writeOutput(*output, func(w io.Writer) error { return verilog.Write(w, loaded.Netlist) })
		}
	},
}
