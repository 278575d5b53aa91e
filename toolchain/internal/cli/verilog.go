package cli

import (
	"io"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/synth/verilog"
)

var verilogCommand = Command{
	Name:     "verilog",
	Usage:    "DESIGN [-o out.v]",
	Summary:  "Write a design as Verilog",
	Details:  designHelp + "\nThe design is not optimized: its registers, memories and signals keep their names.",
	Example:  "vsp verilog ruby -o ruby.v",
	Operands: Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) Action {
		output := flags.StringP("output", "o", "", "the Verilog `FILE` (default: standard output)")
		designFlags := addDesignFlags(flags)
		designFlags.signals = true
		return func(e *Env, args []string) error {
			if err := CheckOutput(*output, append(designFlags.files(), args[0])...); err != nil {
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
