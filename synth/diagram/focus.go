package diagram

import (
	"maps"
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// Focus narrows a view. The zero value is the whole design.
type Focus struct {
	Module string // a path of instance names, such as "alu.shifter"
	Stage  string
}

func (f Focus) holds(origin netlist.Origin) bool {
	return within(origin.Module, f.Module) && (f.Stage == "" || origin.Stage == f.Stage)
}

func (f Focus) check(n *netlist.Netlist) error {
	modules := Focus{}.modules(n)
	if f.Module != "" && !slices.ContainsFunc(modules, func(module string) bool { return within(module, f.Module) }) {
		return unknown("module", f.Module, modules)
	}
	if stages := stageNames(n); f.Stage != "" && !slices.Contains(stages, f.Stage) {
		return unknown("stage", f.Stage, stages)
	}
	return nil
}

// modules lists those that would narrow the focus further.
func (f Focus) modules(n *netlist.Netlist) []string {
	found := map[string]bool{}
	for id := range n.Len() {
		if origin := n.Origin(id); f.holds(origin) && origin.Module != f.Module && n.Node(id).Kind != netlist.Input {
			found[origin.Module] = true
		}
	}
	return slices.Sorted(maps.Keys(found))
}

func (f Focus) tooLarge(n *netlist.Netlist, size, limit int, unit string) *TooLargeError {
	err := &TooLargeError{Size: size, Limit: limit, Unit: unit, Modules: some(f.modules(n))}
	if f.Stage == "" {
		err.Stages = some(stageNames(n))
	}
	return err
}
