package cli

import (
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval/blueprint"
)

var convertCommand = command{
	name:     "convert",
	usage:    "BLUEPRINT.toml [-o BLUEPRINT.hcl]",
	summary:  "Convert one of Iyokan's TOML blueprints to HCL",
	details:  "Paths of netlists are adjusted to the output's folder, or to the current one for standard output.\nComments are not carried over.",
	example:  "vsp convert cahp-pearl.toml -o cahp-pearl.hcl",
	operands: operands{min: 1, max: 1},
	setup: func(flags *pflag.FlagSet) action {
		output := flags.StringP("output", "o", "", "the HCL blueprint's `FILE` (default: standard output)")
		return func(e *env, args []string) error {
			if err := checkOutput(*output, args[0]); err != nil {
				return err
			}
			if strings.EqualFold(filepath.Ext(*output), ".toml") {
				return usagef("the output is HCL, so its name should end in .hcl")
			}
			text, err := blueprint.ToHCL(args[0], filepath.Dir(*output))
			if err != nil {
				return err
			}
			return e.writeBytes(*output, text)
		}
	},
}
