package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/synth/yosys"
	"github.com/vsp/vsp/toolchain/internal/computer"
)

// designHelp is for the details of a command that takes a DESIGN.
const designHelp = "DESIGN is pearl, ruby, a netlist (Yosys JSON or Iyokan-L1 JSON), or a blueprint (.hcl, or Iyokan's .toml)."

type designKind int

const (
	builtinDesign designKind = iota
	netlistDesign
	blueprintDesign
)

// design is what a DESIGN argument stands for.
type design struct {
	kind designKind
	// netlist is not optimized. A built-in core is bare, without its ROM and RAM.
	netlist *netlist.Netlist
	// cells counts the cells of a netlist file as they are written, by type. It is nil for other kinds.
	cells map[string]int
	reset string // of a blueprint
}

// designFlags say how to read a DESIGN. Each applies to one kind, so that a command may take several kinds at once.
type designFlags struct {
	top       string
	variables []string
	sizes     *memorySizeFlags
	// signals keeps a netlist file's named nets as Signals, and any logic that only they read. No flag sets it.
	signals bool
}

func addDesignFlags(flags *pflag.FlagSet) *designFlags {
	f := &designFlags{sizes: addMemorySizeFlags(flags, "512; for pearl and ruby")}
	flags.StringVar(&f.top, "top", "", "the top `MODULE` of a netlist (default: the one so marked, or that no other uses)")
	flags.StringArrayVar(&f.variables, "var", nil, "set a variable of an HCL blueprint: `NAME=VALUE`")
	return f
}

func designKindOf(name string) designKind {
	switch extension := strings.ToLower(filepath.Ext(name)); {
	case computer.IsBuiltin(name):
		return builtinDesign
	case extension == ".hcl" || extension == ".toml":
		return blueprintDesign
	}
	return netlistDesign
}

// load resolves a DESIGN argument.
func (f *designFlags) load(name string) (*design, error) {
	switch designKindOf(name) {
	case builtinDesign:
		core, err := computer.Core(name, f.sizes.rom.bytes, f.sizes.ram.bytes)
		return &design{kind: builtinDesign, netlist: core}, err
	case blueprintDesign:
		return f.loadBlueprint(name)
	}
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(name, `./\`) {
		return nil, fmt.Errorf("%s: no such file, and the built-in cores are pearl and ruby", name)
	}
	file, err := yosys.ReadFile(name, yosys.ReadOptions{Top: f.top, Signals: f.signals})
	if errors.Is(err, yosys.ErrTop) {
		return nil, hintf(err, "choose one with --top")
	} else if err != nil {
		return nil, err
	}
	return &design{kind: netlistDesign, netlist: file.Netlist, cells: file.Cells}, nil
}

// loadOnly is load for a command with one DESIGN, where a flag for another kind is a mistake.
func (f *designFlags) loadOnly(name string) (*design, error) {
	switch kind := designKindOf(name); {
	case f.top != "" && kind != netlistDesign:
		return nil, usagef("--top is for a netlist file, which %s is not", name)
	case len(f.variables) > 0 && kind != blueprintDesign:
		return nil, usagef("--var is for a blueprint, which %s is not", name)
	case f.sizes.rom.bytes+f.sizes.ram.bytes > 0 && kind != builtinDesign:
		return nil, usagef("--rom-size and --ram-size are for pearl and ruby; %s has its own sizes", name)
	}
	return f.load(name)
}

func (f *designFlags) loadBlueprint(path string) (*design, error) {
	options := blueprint.Options{Variables: map[string]string{}, Core: computer.Core, Signals: f.signals}
	for _, assignment := range f.variables {
		name, value, found := strings.Cut(assignment, "=")
		if !found {
			return nil, usagef("--var takes NAME=VALUE, not %q", assignment)
		}
		options.Variables[name] = value
	}
	loaded, err := blueprint.Load(path, options)
	if err != nil {
		return nil, err
	}
	return &design{kind: blueprintDesign, netlist: loaded.Netlist, reset: loaded.Reset}, nil
}

// runnable returns the design as it runs a packet. A built-in core gets its ROM and RAM.
func (d *design) runnable(in *eval.Packet) (*eval.Design, error) {
	switch d.kind {
	case builtinDesign:
		return blueprint.Processor(d.netlist)
	case netlistDesign:
		return blueprint.Bare(d.netlist, in), nil
	}
	return &eval.Design{Netlist: d.netlist, Reset: d.reset}, nil
}
