// Package synth makes circuits cheap under TFHE, proves that they still do the same, and says what they cost.
//
// The cost is bootstraps: a two-input gate takes one, a MUX two, and NOT and flip-flops none.
// Every function takes a netlist without wires, leaves it unchanged, and gives the same result every time.
package synth

import "github.com/vsp/vsp/synth/netlist"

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
}

// Optimize returns a cheaper circuit that behaves the same from power-on. Memories stay memories; named signals are dropped.
func Optimize(n *netlist.Netlist, options Options) *netlist.Netlist {
	return Clean(n, options)
}

// Synthesize turns the inner memories into flip-flops and gates, and optimizes. Only ROMs and RAMs remain.
func Synthesize(n *netlist.Netlist, options Options) *netlist.Netlist {
	return Optimize(n.LowerMemories(isInternal), options)
}

func isInternal(memory *netlist.Memory) bool { return memory.Role == netlist.Internal }
