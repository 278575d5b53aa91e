package computer

import (
	"fmt"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/pearl"
	"github.com/vsp/vsp/cores/ruby"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/netlist"
)

// DefaultCore is the core that finishes programs soonest.
const DefaultCore = "pearl"

var builtinCores = map[string]func(cores.Config) (*netlist.Netlist, error){"pearl": pearl.New, "ruby": ruby.New}

// IsBuiltin reports whether one of our own cores has the name.
func IsBuiltin(name string) bool { return builtinCores[name] != nil }

// Builtin builds one of our own cores, for memories of these sizes.
func Builtin(name string, romSize, ramSize int) (*Computer, error) {
	if !IsBuiltin(name) {
		return nil, fmt.Errorf("there is no core %q", name)
	}
	core, err := builtinCores[name](cores.Config{ROMSize: romSize, RAMSize: ramSize})
	if err != nil {
		return nil, err
	}
	return New(name, synth.Clean(core, synth.Options{}))
}
