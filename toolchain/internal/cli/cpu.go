package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/synth/yosys"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

// cpuName is --cpu, with kvsp's alias --cahp-cpu.
type cpuName struct{ cpu, alias string }

func (n *cpuName) declare(flags *pflag.FlagSet, usage string) {
	flags.StringVar(&n.cpu, "cpu", "", usage)
	flags.StringVar(&n.alias, "cahp-cpu", "", "")
	flags.Lookup("cahp-cpu").Hidden = true
}

// chosen returns a built-in core's name, a file's path, or "" when neither flag is given.
func (n *cpuName) chosen() (string, error) {
	if n.cpu != "" && n.alias != "" && !strings.EqualFold(n.cpu, n.alias) {
		return "", Usagef("--cpu and --cahp-cpu name different cores")
	}
	name := cmp.Or(n.cpu, n.alias)
	if lower := strings.ToLower(name); computer.IsBuiltin(lower) {
		return lower, nil
	}
	return name, nil
}

// addCPUCheck declares --cpu for a command that reads its core from a file, as kvsp's scripts pass it there too.
func addCPUCheck(flags *pflag.FlagSet) *cpuName {
	n := &cpuName{}
	n.declare(flags, "fail unless the file was made for this `CORE`; the file itself says which to use")
	return n
}

func (n *cpuName) check(path, core string) error {
	name, err := n.chosen()
	if err != nil || name == "" || filepath.Base(name) == core {
		return err
	}
	return fmt.Errorf("%s was made for %s, not for %s; leave out --cpu, or encrypt it again", path, describeCore(core), name)
}

func describeCore(core string) string {
	if core == "" {
		return "a circuit"
	}
	return "the core " + strconv.Quote(core)
}

// cpuFlags choose the computer that a program runs on.
type cpuFlags struct {
	cpuName
	*memorySizeFlags
}

func addCPUFlags(flags *pflag.FlagSet, defaultSizes string) *cpuFlags {
	f := &cpuFlags{}
	f.declare(flags, "the `CORE`: pearl, ruby, or a netlist file with a core's ports (default: "+computer.DefaultCore+")")
	f.memorySizeFlags = addMemorySizeFlags(flags, defaultSizes)
	return f
}

// load reads an executable, and builds the computer for it.
func (f *cpuFlags) load(path string) (*exe.Executable, *computer.Computer, error) {
	machine, err := f.foreign()
	if err != nil {
		return nil, nil, err
	}
	program, err := f.readExecutable(path)
	if err != nil {
		return nil, nil, err
	}
	program, machine, err = f.pair(program, machine)
	return program, machine, InFile(path, err)
}

// pair fits a program to a foreign computer or, if that is nil, builds one of ours to fit the program.
func (f *cpuFlags) pair(program *exe.Executable, foreign *computer.Computer) (*exe.Executable, *computer.Computer, error) {
	if foreign != nil {
		program, err := foreign.Fit(program)
		return program, foreign, err
	}
	name, err := f.chosen()
	if err := cmp.Or(err, program.Check()); err != nil {
		return nil, nil, err
	}
	machine, err := computer.Builtin(cmp.Or(name, computer.DefaultCore), program.ROMSize, program.RAMSize)
	return program, machine, err
}

// foreign reads the netlist that --cpu names. It returns nil for a core of ours.
func (f *cpuFlags) foreign() (*computer.Computer, error) {
	path, err := f.chosen()
	if err != nil || path == "" || computer.IsBuiltin(path) {
		return nil, err
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(path, `./\`) {
		return nil, Usagef("unknown core %q: --cpu takes pearl, ruby or a netlist file", path)
	}
	file, err := yosys.ReadFile(path, yosys.ReadOptions{})
	if err != nil {
		return nil, err
	}
	machine, err := computer.New(filepath.Base(path), file.Netlist)
	if err != nil {
		return nil, InFile(path, err)
	}
	if cmp.Or(f.rom.bytes, machine.ROMSize) != machine.ROMSize || cmp.Or(f.ram.bytes, machine.RAMSize) != machine.RAMSize {
		return nil, Usagef("the ports of %s fix the memories at %d bytes of ROM and %d of RAM", path, machine.ROMSize, machine.RAMSize)
	}
	return machine, nil
}
