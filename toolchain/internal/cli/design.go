package cli

import (
	"errors"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/synth/netfile"
	"github.com/vsp/vsp/synth/yosys"
	"github.com/vsp/vsp/toolchain/internal/loader"
)

// designHelp is for the details of a command that takes a DESIGN.
const designHelp = "DESIGN is pearl, ruby, rv32, Verilog (.v or .sv, read by Yosys), a netlist (Yosys JSON, Iyokan-L1 JSON, BLIF, AIGER\n" +
	"or Bristol Fashion), or a blueprint (.hcl, or Iyokan's .toml)."

// designFlags are the flags of every command that takes a DESIGN. Each applies to some kinds of design, so that
// a command may take several kinds at once.
type designFlags struct {
	top       string
	variables []string
	sizes     *memorySizeFlags

	sources, includes, defines, parameters []string

	// signals keeps a netlist file's named nets as Signals, and any logic that only they read. No flag sets it.
	signals bool
}

func addDesignFlags(flags *pflag.FlagSet) *designFlags {
	f := &designFlags{sizes: addMemorySizeFlags(flags, "512, or for rv32 4096 of ROM and 1024 of RAM; for our own cores")}
	flags.StringVar(&f.top, "top", "", "the top `MODULE` of Verilog or a netlist (default: the one so marked, or that no other uses)")
	flags.StringArrayVar(&f.sources, "source", nil, "read this Verilog file too, or look for modules in this folder: `PATH`")
	flags.StringArrayVarP(&f.includes, "include-dir", "I", nil, "look for included files in `DIR`")
	flags.StringArrayVarP(&f.defines, "define", "D", nil, "define a macro, as `NAME[=VALUE]`")
	flags.StringArrayVar(&f.parameters, "param", nil, "set a parameter of the top Verilog module: `NAME=VALUE`")
	flags.StringArrayVar(&f.variables, "var", nil, "set a variable of an HCL blueprint: `NAME=VALUE`")
	return f
}

func (f *designFlags) options(e *Env) (loader.Options, error) {
	options := loader.Options{
		Top: f.top, ROMSize: f.sizes.rom.bytes, RAMSize: f.sizes.ram.bytes, Signals: f.signals,
		Sources: f.sources, Includes: f.includes, Defines: f.defines, Parameters: f.parameters,
		Variables: map[string]string{}, Warn: func(message string) { e.warnf("%s", message) },
	}
	for _, assignment := range f.parameters {
		if !strings.Contains(assignment, "=") {
			return options, Usagef("--param takes NAME=VALUE, not %q", assignment)
		}
	}
	for _, assignment := range f.variables {
		name, value, found := strings.Cut(assignment, "=")
		if !found {
			return options, Usagef("--var takes NAME=VALUE, not %q", assignment)
		}
		options.Variables[name] = value
	}
	return options, nil
}

func (f *designFlags) kindOf(name string) loader.Kind { return loader.Options{}.KindOf(name) }

// load resolves a DESIGN argument.
func (f *designFlags) load(e *Env, name string) (*loader.Design, error) {
	options, err := f.options(e)
	if err != nil {
		return nil, err
	}
	design, err := loader.Load(name, options)
	if errors.Is(err, yosys.ErrTop) && options.KindOf(name) != loader.Blueprint {
		return nil, Hintf(err, "choose one with --top")
	}
	if errors.Is(err, netfile.ErrSources) && options.KindOf(name) != loader.Blueprint {
		return nil, Hintf(err, "name the right file, or its folder, with --source")
	}
	return design, err
}

// loadOnly is load for a command with one DESIGN, where a flag for another kind is a mistake.
func (f *designFlags) loadOnly(e *Env, name string) (*loader.Design, error) {
	kind := f.kindOf(name)
	switch {
	case f.top != "" && kind != loader.Netlist:
		return nil, Usagef("--top is for a netlist file, which %s is not", name)
	case len(f.sources)+len(f.parameters) > 0 && !netfile.IsVerilog(name):
		return nil, Usagef("--source and --param are for Verilog, which %s is not", name)
	case len(f.includes)+len(f.defines) > 0 && !netfile.IsVerilog(name):
		return nil, Usagef("-I and -D are for source code, which %s is not", name)
	case len(f.variables) > 0 && kind != loader.Blueprint:
		return nil, Usagef("--var is for a blueprint, which %s is not", name)
	case f.sizes.rom.bytes+f.sizes.ram.bytes > 0 && kind != loader.Core:
		return nil, Usagef("--rom-size and --ram-size are for our own cores; %s has its own sizes", name)
	}
	return f.load(e, name)
}
