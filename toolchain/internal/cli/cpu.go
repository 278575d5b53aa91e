package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/isa"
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
	if _, core, found := isa.FindCore(name); found {
		return core.Name, nil
	}
	return name, nil
}

// choice looks up the core, and reads it if it is a netlist.
func (n *cpuName) choice(e *Env) (computer.Choice, error) { return n.choiceFor(e, 0, 0) }

// choiceFor builds a designer's own core for memories of these sizes.
func (n *cpuName) choiceFor(e *Env, romSize, ramSize int) (computer.Choice, error) {
	name, err := n.chosen()
	if err != nil {
		return computer.Choice{}, err
	}
	if own, found := e.designs.Find(name); found {
		core, err := own.Build(romSize, ramSize)
		if err != nil {
			return computer.Choice{}, diagnostic{err}
		}
		return computer.ChooseNetlist(name, core, func(text string) { fmt.Fprintln(e.Stderr, text) })
	}
	choice, err := computer.Choose(name)
	if errors.Is(err, computer.ErrUnknownCore) {
		err = Usagef("%v", err)
	}
	return choice, err
}

// addCPUCheck declares --cpu for a command that reads its core from a file, as kvsp's scripts pass it there too.
func addCPUCheck(flags *pflag.FlagSet) *cpuName {
	n := &cpuName{}
	n.declare(flags, "fail unless the file was made for this `CORE`; the file itself says which to use")
	return n
}

func (n *cpuName) check(e *Env, path, core string) error {
	name, err := n.chosen()
	if err != nil || name == "" || filepath.Base(name) == core {
		return err
	}
	if _, err := n.choice(e); err != nil {
		return err
	}
	return fmt.Errorf("%s was made for %s, not for %s; leave out --cpu, or encrypt it again", path, describeCore(core), name)
}

// checkProgram refuses a program for another instruction set than that of the core.
func (n *cpuName) checkProgram(e *Env, path string, program *exe.Executable) error {
	choice, err := n.choice(e)
	if err != nil {
		return err
	}
	return InFile(path, choice.Check(program))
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
	f.declare(flags, "the `CORE`: "+strings.Join(isa.CoreNames(), ", ")+", or a netlist file with a core's ports "+
		"(default: "+computer.DefaultCore+", or for a RISC-V executable rv32)")
	f.memorySizeFlags = addMemorySizeFlags(flags, defaultSizes)
	return f
}

// load reads an executable, and builds the computer for it.
func (f *cpuFlags) load(e *Env, path string) (*exe.Executable, *computer.Computer, error) {
	choice, err := f.choice(e)
	if err != nil {
		return nil, nil, err
	}
	program, err := f.readExecutable(path)
	if err != nil {
		return nil, nil, err
	}
	program, machine, err := choice.For(program)
	return program, machine, InFile(path, err)
}

// choice also refuses sizes that a netlist's ports contradict.
func (f *cpuFlags) choice(e *Env) (computer.Choice, error) {
	choice, err := f.choiceFor(e, f.rom.bytes, f.ram.bytes)
	machine := choice.Foreign
	if err != nil || machine == nil {
		return choice, err
	}
	if cmp.Or(f.rom.bytes, machine.ROMSize) != machine.ROMSize || cmp.Or(f.ram.bytes, machine.RAMSize) != machine.RAMSize {
		err = Usagef("the ports of %s fix the memories at %d bytes of ROM and %d of RAM", cmp.Or(f.cpu, f.alias), machine.ROMSize, machine.RAMSize)
	}
	return choice, err
}
