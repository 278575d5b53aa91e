package protocol

import (
	"fmt"
	"slices"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
)

// rowBits is what one ciphertext of a memory holds at the default parameters.
const rowBits = 1024

// Limits bound what a job may ask of a server, below the limits of the format. Zero means no further bound.
type Limits struct {
	Bytes      int64 // of the file, and of its snapshots and its result
	Nodes      int   // gates, flip-flops and input bits, with those that memories become
	MemoryBits int   // of all memories together, in whole rows
}

func (l Limits) check(design *eval.Design) error {
	if nodes := countNodes(design); l.Nodes > 0 && nodes > l.Nodes {
		return fmt.Errorf("the design has %d nodes, more than the limit of %d", nodes, l.Nodes)
	}
	if bits := countMemoryBits(design.Netlist); l.MemoryBits > 0 && bits > l.MemoryBits {
		return fmt.Errorf("the design has %d bits of memory, more than the limit of %d; memories count in whole rows of %d bits", bits, l.MemoryBits, rowBits)
	}
	return nil
}

// countNodes adds, for a memory that cannot stay one, a flip-flop for each bit and a gate for each bit and port.
func countNodes(design *eval.Design) int {
	nodes, reset := int(design.Netlist.Len()), netlist.False
	if bits, _ := netlist.FindPort(design.Netlist.Inputs, design.Reset); design.Reset != "" && len(bits) == 1 {
		reset = bits[0]
	}
	for _, memory := range design.Netlist.Memories {
		if memory.Clear == reset {
			memory.Clear = netlist.False // as it is in every counted cycle
		}
		if !memory.AsGates && leveled.Supports(&memory) {
			continue
		}
		perBit := 1 + len(memory.Writes)
		for _, port := range memory.Reads {
			if slices.ContainsFunc(port.Addr, func(lit netlist.Lit) bool { return !lit.IsConst() }) {
				perBit++
			}
		}
		nodes += perBit * max(memory.Width, 1) << memory.AddrWidth
	}
	return nodes
}

// countMemoryBits counts the rows that the memories take, which cost the same however little is in them.
func countMemoryBits(n *netlist.Netlist) (bits int) {
	for _, bank := range leveled.Banks(n, rowBits) {
		bits += bank.Rows() * rowBits
	}
	for _, memory := range n.Memories {
		if memory.Width == 0 { // it has no rows, but its addresses are still decoded
			bits += max(rowBits, 1<<memory.AddrWidth)
		}
	}
	return bits
}

// Growth bounds the bytes that the job's file gains by running. The first cycle gives the rows of its RAMs their
// masks, and adds the rest of the state; later ones add nothing.
func (j *Job) Growth() int64 {
	if j.Cycles() > 0 {
		return 0
	}
	const bankFields = 3 * 8
	n, p := j.Design.Netlist, j.Parameters
	outputs := 0
	for _, port := range n.Outputs {
		outputs += len(port.Bits)
	}
	fullRow := int64(1 + p.TRLWESize())
	bytes := int64(rowsFor(len(n.Flops), p)+rowsFor(outputs, p)) * fullRow
	for _, bank := range leveled.Banks(n, p.RingDegree()) {
		switch n.Memories[bank.Memory].Role {
		case netlist.Internal:
			bytes += bankFields + int64(bank.Rows())*fullRow
		case netlist.RAM:
			bytes += int64(bank.Rows()) * int64(p.TRLWESize()-p.SeededTRLWESize())
		case netlist.ROM: // it stays as it came
		}
	}
	return bytes
}
