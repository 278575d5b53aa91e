package cli

import (
	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/variables"
)

var signatureCommand = Command{
	Name:    "signature",
	Usage:   "PROG [-o FILE]",
	Summary: "Write the names and types of a program's inputs",
	Details: "The owner of a private function gives this file to its clients, for 'vsp enc --signature'. It shows no address,\n" +
		"no initial value and nothing of the code. PROG is an executable, or the C source of a circuit.",
	Example:  "vsp signature score -o score.json",
	Operands: Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) Action {
		output := flags.StringP("output", "o", "", "the signature's `FILE` (default: standard output)")
		return func(e *Env, args []string) error {
			program, err := readVariables(e, args[0])
			if err != nil {
				return err
			}
			if err := CheckOutput(*output, args[0]); err != nil {
				return err
			}
			signature, err := variables.Of(program).Signature()
			if err != nil {
				return InFile(args[0], err)
			}
			return e.WriteBytes(*output, signature.JSON())
		}
	},
}
