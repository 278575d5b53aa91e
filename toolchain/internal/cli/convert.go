package cli

import (
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval/blueprint"
)

var convertCommand = Command{
	Name:     "convert",
	Usage:    "BLUEPRINT.toml [-o BLUEPRINT.hcl]",
	Summary:  "Convert one of Iyokan's TOML blueprints to HCL",
	Details:  "Paths of netlists are adjusted to the output's folder, or to the current one for standard output.\nComments are not carried over.",
	Example:  "vsp convert cahp-pearl.toml -o cahp-pearl.hcl",
	Operands: Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) Action {
		output := flags.StringP("output", "o", "", "the HCL blueprint's `FILE` (default: standard output)")
		return func(e *Env, args []string) error {
			if err := CheckOutput(*output, args[0]); err != nil {
				return err
			}
			if strings.EqualFold(filepath.Ext(*output), ".toml") {
				return Usagef("the output is HCL, so its name should end in .hcl")
			}
			text, err := blueprint.ToHCL(args[0], filepath.Dir(*output))
			if err != nil {
				return err
			}
			return e.WriteBytes(*output, text)
		}
	},
}
