package leveled

import (
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// A grouping gives for each node those that seem to be the other bits of its word.
type grouping [][]netlist.ID

const (
	// maxWord is the most nodes that are moved as one.
	maxWord, usualWord = 64, 16
	// controlFanout is the number of readers from which a node is taken for a control signal, and not for a bit of a word.
	controlFanout = 6
)

// findWords guesses at words in several ways, from coarse to fine. The bits of a word are gates of one kind that read the
// same control signals, and have alike surroundings. It goes by structure alone, since a job carries no names.
func findWords(n *netlist.Netlist) []grouping {
	fanout := make([]int, n.Len())
	for id := range n.Len() {
		for _, in := range n.Fanins(id) {
			fanout[in.ID()]++
		}
	}
	// dataInputs are a gate's inputs but for the control signals, or a flip-flop's next value.
	dataInputs := make([][]netlist.ID, n.Len())
	own, parts := make([]uint64, n.Len()), findParts(n)
	for id := range n.Len() {
		node := n.Node(id)
		own[id] = mix(uint64(node.Kind), uint64(parts.leader(id)))
		switch {
		case node.Kind == netlist.State:
			dataInputs[id] = []netlist.ID{n.Flops[node.Index].Next.ID()}
		case !node.Kind.IsGate():
			own[id] = mix(mix(own[id], uint64(node.Index)), uint64(node.Port))
		default:
			for _, in := range n.Fanins(id) {
				if fanout[in.ID()] >= controlFanout {
					own[id] += mix(0, uint64(in.ID()))
				} else {
					dataInputs[id] = append(dataInputs[id], in.ID())
				}
			}
		}
	}
	withInputs := func(of []uint64) []uint64 {
		looks := make([]uint64, n.Len())
		for id, inputs := range dataInputs {
			looks[id] = own[id]
			for _, in := range inputs {
				looks[id] += mix(1, of[in])
			}
		}
		return looks
	}
	withReaders := append([]uint64(nil), own...)
	for id, inputs := range dataInputs {
		for _, in := range inputs {
			withReaders[in] += mix(2, own[id])
		}
	}
	return []grouping{groupBy(own), groupBy(withReaders), groupBy(withInputs(own)), groupBy(withInputs(withInputs(own)))}
}

func groupBy(looks []uint64) grouping {
	alike := map[uint64][]netlist.ID{}
	for id, look := range looks {
		alike[look] = append(alike[look], netlist.ID(id))
	}
	g := make(grouping, len(looks))
	for _, ids := range alike {
		// Too many are several words. Nodes are numbered as a walk meets them, so those of one word tend to be neighbours.
		size := len(ids)
		if size > maxWord {
			size = usualWord
		}
		for word := range slices.Chunk(ids, size) {
			for _, id := range word {
				g[id] = word
			}
		}
	}
	return g
}

// findParts returns the parts of a netlist that have nothing to do with each other.
func findParts(n *netlist.Netlist) partition {
	parts := newPartition(n.Len())
	for id := range n.Len() {
		for _, in := range n.Fanins(id) {
			if !in.IsConst() {
				parts.join(id, in.ID())
			}
		}
	}
	for _, flop := range n.Flops {
		if !flop.Next.IsConst() {
			parts.join(flop.Q.ID(), flop.Next.ID())
		}
	}
	return parts
}
