package cli

import (
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/stockcc"
)

var runtimeCommand = Command{
	Name:    "runtime",
	Usage:   "-o DIR",
	Summary: "Write the files that another build system needs for rv32",
	Details: "They are those that 'vsp cc --cpu rv32' uses: vsp.h, the start-up code start.S, the linker script link.ld, and\n" +
		"system.c, which has what a C library expects of a system.",
	Example:  "vsp runtime -o vsp-runtime",
	Required: []string{"output"},
	Setup: func(flags *pflag.FlagSet) Action {
		dir := flags.StringP("output", "o", "", "the `DIR` to write to")
		return func(e *Env, _ []string) error {
			files, err := fs.ReadDir(stockcc.Runtime(), ".")
			if err != nil {
				return err
			}
			if err := os.MkdirAll(*dir, 0o777); err != nil {
				return err
			}
			for _, file := range files {
				contents, err := fs.ReadFile(stockcc.Runtime(), file.Name())
				if err != nil {
					return err
				}
				if err := e.WriteBytes(filepath.Join(*dir, file.Name()), contents); err != nil {
					return err
				}
			}
			return nil
		}
	},
}
