// Package loader finds the circuit that a DESIGN argument stands for: a built-in core, a netlist file or a
// blueprint. It knows nothing of flags or terminals.
package loader

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/synth/yosys"
	"github.com/vsp/vsp/toolchain/internal/computer"
)

// Kind says where a design comes from.
type Kind int

// The kinds of design.
const (
	Core      Kind = iota // built in
	Netlist               // a file that holds one circuit
	Blueprint             // a file that wires others together
)

// Options say how to read a design. One that does not apply to the design's kind is passed over, so that one
// Options serves designs of several kinds.
type Options struct {
	// Top names the top module of a netlist.
	Top string
	// Variables override the defaults of an HCL blueprint's variables.
	Variables map[string]string
	// ROMSize and RAMSize are the bytes of a core's memories; 0 is the default.
	ROMSize, RAMSize int
	// Signals keeps a file's named nets as Signals, and any logic that only they read.
	Signals bool
}

// Design is a circuit as its source has it.
type Design struct {
	Kind Kind
	// Netlist is not optimized. A built-in core is bare, without its ROM and RAM.
	Netlist *netlist.Netlist
	// Cells counts the cells of a Yosys netlist as they are written, by type. It is nil for other designs.
	Cells map[string]int

	reset string // of a blueprint
}

// KindOf tells a design's kind by its name alone.
func (o Options) KindOf(name string) Kind {
	extension := strings.ToLower(filepath.Ext(name))
	switch {
	case computer.IsBuiltin(name):
		return Core
	case extension == ".hcl" || extension == ".toml":
		return Blueprint
	}
	return Netlist
}

// Load reads the design of that name. An error wraps [yosys.ErrTop] where another [Options.Top] would mend it.
func Load(name string, options Options) (*Design, error) {
	switch options.KindOf(name) {
	case Core:
		return loadCore(name, options)
	case Blueprint:
		return loadBlueprint(name, options)
	}
	return loadNetlist(name, options)
}

func loadCore(name string, options Options) (*Design, error) {
	core, err := computer.Core(name, options.ROMSize, options.RAMSize)
	if err != nil {
		return nil, err
	}
	return &Design{Kind: Core, Netlist: core}, nil
}

func loadBlueprint(path string, options Options) (*Design, error) {
	loaded, err := blueprint.Load(path, blueprint.Options{Variables: options.Variables, Core: computer.Core, Signals: options.Signals})
	if err != nil {
		return nil, err
	}
	return &Design{Kind: Blueprint, Netlist: loaded.Netlist, reset: loaded.Reset}, nil
}

func loadNetlist(path string, options Options) (*Design, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(path, `./\`) {
		return nil, fmt.Errorf("%s: no such file, and the built-in cores are pearl and ruby", path)
	}
	file, err := yosys.ReadFile(path, yosys.ReadOptions{Top: options.Top, Signals: options.Signals})
	if err != nil {
		return nil, err
	}
	return &Design{Kind: Netlist, Netlist: file.Netlist, Cells: file.Cells}, nil
}

// Runnable returns the design as it runs a packet, which may be nil. A built-in core gets its ROM and RAM.
func (d *Design) Runnable(in *eval.Packet) (*eval.Design, error) {
	switch d.Kind {
	case Core:
		return blueprint.Processor(d.Netlist)
	case Blueprint:
		return &eval.Design{Netlist: d.Netlist, Reset: d.reset}, nil
	}
	return blueprint.Bare(d.Netlist, in), nil
}
