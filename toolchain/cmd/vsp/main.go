// Vsp runs C programs and circuits on encrypted data. "vsp help" lists its commands.
package main

import (
	"context"
	"os"

	"github.com/vsp/vsp/toolchain/internal/servicecli"
)

func main() {
	os.Exit(servicecli.Tool().Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}
