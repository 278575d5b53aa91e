package computer

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/synth/yosys"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/isa"
)

// ErrUnknownCore says that a name is neither one of our cores nor a file.
var ErrUnknownCore = errors.New("unknown core")

// Choice is the core that a user asked for. The zero value leaves it to the program.
type Choice struct {
	Name string   // of the core, or of its file
	ISA  *isa.Set // nil for the zero value
	// Foreign is the computer around a designer's netlist, whose ports fix the memories. It is nil for our own cores.
	Foreign *Computer
}

// Choose looks up one of our cores, or reads a netlist with a core's ports. An empty name chooses nothing.
func Choose(name string) (Choice, error) {
	if name == "" {
		return Choice{}, nil
	}
	if set, core, found := isa.FindCore(name); found {
		return Choice{Name: core.Name, ISA: set}, nil
	}
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(name, `./\`) {
		return Choice{}, fmt.Errorf("%w %q: --cpu takes %s or a netlist file", ErrUnknownCore, name, strings.Join(isa.CoreNames(), ", "))
	}
	file, err := yosys.ReadFile(name, yosys.ReadOptions{})
	if err != nil {
		return Choice{}, err
	}
	return ChooseNetlist(name, file.Netlist, nil)
}

// ChooseNetlist chooses a netlist with a core's ports. show, unless nil, gets what the core prints in emulation.
func ChooseNetlist(name string, core *netlist.Netlist, show func(text string)) (Choice, error) {
	foreign, err := New(filepath.Base(name), core)
	if err != nil {
		return Choice{}, fmt.Errorf("%s: %w", name, err)
	}
	foreign.show = show
	return Choice{Name: foreign.Core, ISA: foreign.ISA, Foreign: foreign}, nil
}

// Check refuses a program for another instruction set than the chosen core's.
func (c Choice) Check(program *exe.Executable) error {
	return CheckISA(program, c.Name, cmp.Or(c.ISA, program.ISA))
}

// For returns the computer that runs a program, and the program as it runs there. One of our own cores is built to
// fit the program.
func (c Choice) For(program *exe.Executable) (*exe.Executable, *Computer, error) {
	if c.Foreign != nil {
		fitted, err := c.Foreign.Fit(program)
		return fitted, c.Foreign, err
	}
	if err := cmp.Or(c.Check(program), program.Check()); err != nil {
		return nil, nil, err
	}
	machine, err := Builtin(cmp.Or(c.Name, program.ISA.Cores[0].Name), program.ROMSize, program.RAMSize)
	return program, machine, err
}

// Program is an executable with the core that it is to run on.
type Program struct {
	Executable *exe.Executable
	Core       Choice
}
