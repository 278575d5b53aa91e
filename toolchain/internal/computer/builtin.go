package computer

import (
	"fmt"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/pearl"
	"github.com/vsp/vsp/cores/ruby"
	"github.com/vsp/vsp/synth/netlist"
)

// DefaultCore is the core that finishes programs soonest.
const DefaultCore = "pearl"

var builtinCores = map[string]func(cores.Config) (*netlist.Netlist, error){"pearl": pearl.New, "ruby": ruby.New}

// IsBuiltin reports whether one of our own cores has the name.
func IsBuiltin(name string) bool { return builtinCores[name] != nil }

// Core elaborates one of our own cores, for memories of these sizes.
func Core(name string, romSize, ramSize int) (*netlist.Netlist, error) {
	if !IsBuiltin(name) {
		return nil, fmt.Errorf("there is no core %q; there are pearl and ruby", name)
	}
	return builtinCores[name](cores.Config{ROMSize: romSize, RAMSize: ramSize})
}

// Builtin is [Core] with its memories.
func Builtin(name string, romSize, ramSize int) (*Computer, error) {
	core, err := Core(name, romSize, ramSize)
	if err != nil {
		return nil, err
	}
	return New(name, core)
}
