package synth

import (
	"github.com/vsp/vsp/synth/internal/sat"
	"github.com/vsp/vsp/synth/netlist"
)

// Finding is the outcome of [FindInput]. If the search gave up, neither Found nor Impossible is set.
type Finding struct {
	Found, Impossible bool
	Inputs            []Value // if Found, one for each input port
	Steps             int64   // what the search took; a step is some tens of nanoseconds
}

// FindInput searches for inputs that make the goal true within one cycle, for about maxSteps steps at most.
// Flip-flops and memories may hold anything.
func FindInput(n *netlist.Netlist, goal netlist.Lit, maxSteps int64) Finding {
	gates := make([]sat.Gate, n.Len())
	for id := range n.Len() {
		gates[id] = sat.Gate{Kind: n.Node(id).Kind, In: n.Node(id).In}
	}
	var solver sat.Solver
	answer := solver.Solve(gates, maxSteps, goal)
	finding := Finding{Found: answer == sat.Satisfiable, Impossible: answer == sat.Impossible, Steps: solver.Work}
	if !finding.Found {
		return finding
	}
	for _, port := range n.Inputs {
		value := Value{Name: port.Name, Bits: make([]bool, len(port.Bits))}
		for i, bit := range port.Bits {
			holds, known := solver.Value(bit)
			value.Bits[i] = holds && known
		}
		finding.Inputs = append(finding.Inputs, value)
	}
	return finding
}
