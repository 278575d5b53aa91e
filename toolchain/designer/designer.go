// Package designer makes a vsp command that also knows your own designs:
//
//	func main() { designer.Main(designer.Circuit("gcd", gcd.Design)) }
//
// Then "go run . cost gcd" works, and so do gates, dot, synth, verilog, eval and every other command but those of
// the service. They get the design straight from Go, with the names, stages, memories and assertions that a file loses.
package designer

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain/internal/cli"
	"github.com/vsp/vsp/toolchain/internal/loader"
)

// Design is a circuit with the name by which the commands take it. It is built only when a command asks for it.
type Design struct{ own loader.Own }

// Circuit is a design in the HDL.
func Circuit(name string, design func(c *hdl.Circuit)) Design {
	return Netlist(name, func() (*netlist.Netlist, error) { return hdl.Elaborate(name, design) })
}

// Netlist is a circuit that is built in any other way.
func Netlist(name string, build func() (*netlist.Netlist, error)) Design {
	return Design{loader.Own{Name: name, Build: func(_, _ int) (*netlist.Netlist, error) { return build() }}}
}

// Core is a processor with the ports of Pearl and Ruby. The commands treat it like those: it gets a ROM and a RAM,
// whose sizes --rom-size and --ram-size set, and --cpu takes its name.
func Core(name string, design func(c *hdl.Circuit, io cores.Ports)) Design {
	return Processor(name, func(romSize, ramSize int) (*netlist.Netlist, error) {
		return cores.Elaborate(name, cores.Config{ROMSize: romSize, RAMSize: ramSize}, design)
	})
}

// Processor is [Core] for a netlist with the ports of any core, such as rv32's. The sizes are in bytes, and 0 where
// the user has given none.
func Processor(name string, build func(romSize, ramSize int) (*netlist.Netlist, error)) Design {
	return Design{loader.Own{Name: name, IsCore: true, Build: build}}
}

// Main runs the program's command line, and exits.
func Main(designs ...Design) {
	os.Exit(Run(context.Background(), os.Args[1:], os.Stdout, os.Stderr, designs...))
}

// Run runs a command line, without the program's name, and returns the exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, designs ...Design) int {
	var all loader.OwnDesigns
	for _, design := range designs {
		all = append(all, design.own)
	}
	if err := all.Check(); err != nil {
		fmt.Fprintln(stderr, "vsp:", err)
		return 1
	}
	return cli.NewTool().WithDesigns(all).Main(ctx, args, stdout, stderr)
}
