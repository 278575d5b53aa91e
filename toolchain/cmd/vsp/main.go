// Vsp runs C programs and circuits on encrypted data. "vsp help" lists its commands.
package main

import (
	"context"
	"os"

	"github.com/vsp/vsp/toolchain/internal/cli"
)

func main() {
	os.Exit(cli.Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}
