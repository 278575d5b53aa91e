// Package synth makes circuits cheap under TFHE, proves that they still do the same, and says what they cost.
//
// The cost is bootstraps: a two-input gate takes one, a MUX two, and NOT and flip-flops none.
// Every function takes a netlist without wires, leaves it unchanged, and gives the same result every time.
package synth

import (
	"github.com/vsp/vsp/synth/internal/paths"
	"github.com/vsp/vsp/synth/netlist"
)

// Objective says what synthesis minimizes first.
type Objective uint8

// The objectives.
const (
	Area  Objective = iota // bootstraps, which is time on a few cores
	Depth                  // gates on the longest path, which is time on very many
)

// Options steers synthesis. The zero value is the default.
type Options struct {
	Objective Objective
	// KeepState keeps every flip-flop and memory, in order and with the value that it had in every cycle.
	KeepState bool
	// AnyState, with KeepState, assumes nothing about what the flip-flops hold, not even their initial values.
	AnyState bool
	// Effort scales the search; 1 is a few seconds for a core, and stands in for all that is not above 0.
	// It counts steps, never time.
	Effort float64
	// Progress, unless nil, is called after each pass.
	Progress func(Pass)
}

func (o Options) effort() float64 {
	const endless = 1e9 // more would overflow the count of steps
	if o.Effort > 0 {
		return min(o.Effort, endless)
	}
	return 1
}

// Pass says where synthesis stands after a pass.
type Pass struct {
	Name              string
	Bootstraps, Depth int
	Done              float64 // the share of the effort that is spent
}

// Optimize returns a circuit that behaves the same from power-on, mapped to the ten gates, and is no worse by the objective.
// No output comes to depend on another input within a cycle. Memories stay memories; named signals are dropped.
func Optimize(n *netlist.Netlist, options Options) *netlist.Netlist {
	s := newSynthesis(n, options)
	if !options.AnyState {
		s.run(mergeFlops)
	}
	s.run(sweep, rewrite, mapGates)
	if options.Objective == Depth {
		s.flatten()
	}
	s.anneal()
	s.polish()
	return prune(s.best.netlist, options.KeepState)
}

// Synthesize turns the inner memories into flip-flops and gates, and optimizes. Only ROMs and RAMs remain.
func Synthesize(n *netlist.Netlist, options Options) *netlist.Netlist {
	lowered := n.LowerMemories(isInternal)
	if shared := shareReads(n); shared != n && options.Objective == Area && paths.AddsNone(n, shared) {
		if other := shared.LowerMemories(isInternal); bootstraps(other) < bootstraps(lowered) {
			lowered = other
		}
	}
	return Optimize(lowered, options)
}

func isInternal(memory *netlist.Memory) bool { return memory.Role == netlist.Internal }
