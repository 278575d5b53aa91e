package computer

import (
	"fmt"
	"strings"

	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain/internal/isa"
)

// DefaultCore is the core that C is compiled for, unless the user names another.
const DefaultCore = "pearl"

// IsBuiltin reports whether one of our own cores has the name.
func IsBuiltin(name string) bool {
	_, _, found := isa.FindCore(name)
	return found
}

// Core elaborates one of our own cores, for memories of these sizes.
func Core(name string, romSize, ramSize int) (*netlist.Netlist, error) {
	_, core, found := isa.FindCore(name)
	if !found {
		return nil, fmt.Errorf("there is no core %q; there are %s", name, strings.Join(isa.CoreNames(), ", "))
	}
	return core.New(romSize, ramSize)
}

// Builtin is [Core] with its memories.
func Builtin(name string, romSize, ramSize int) (*Computer, error) {
	bare, err := Core(name, romSize, ramSize)
	if err != nil {
		return nil, err
	}
	_, core, _ := isa.FindCore(name)
	c, err := New(core.Name, bare)
	if err != nil {
		return nil, err
	}
	c.builtin = true
	return c, nil
}
