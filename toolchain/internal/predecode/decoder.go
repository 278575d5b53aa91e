package predecode

import (
	"slices"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/netlist"
)

// maxPCBits is the most flip-flops that a fetch's address may depend on.
const maxPCBits = 16

// A decoder is the part of a netlist that depends on nothing but the pc, the ROM and the reset.
type decoder struct {
	*netlist.Netlist
	rom   int          // the memory
	pc    []netlist.ID // the flip-flops that the fetches' addresses depend on
	reset netlist.ID   // 0 if there is none
	// For each node: whether it is in the decoder, and whether it then depends on the reset.
	inside, onReset []bool
}

// findDecoder returns nil if the design has no such ROM, or no port of it fetches.
func findDecoder(design *eval.Design, rom string) *decoder {
	n := design.Netlist
	d := &decoder{Netlist: n, inside: make([]bool, n.Len()), onReset: make([]bool, n.Len())}
	d.rom = slices.IndexFunc(n.Memories, func(m netlist.Memory) bool { return m.Role == netlist.ROM && m.Name == rom && !m.AsGates })
	if d.rom < 0 {
		return nil
	}
	if reset, found := netlist.FindPort(n.Inputs, design.Reset); found {
		d.reset = reset[0].ID()
		d.inside[d.reset], d.onReset[d.reset] = true, true
	}
	for _, port := range n.Memories[d.rom].Reads {
		flops, fetches := d.flopsBehind(port.Addr)
		both := slices.Compact(slices.Sorted(slices.Values(append(flops, d.pc...))))
		if fetches && len(both) <= maxPCBits {
			d.pc = both
		}
	}
	if len(d.pc) == 0 {
		return nil
	}
	d.spread()
	for range maxAligners {
		if flop := d.aligner(); flop != 0 {
			d.pc = append(d.pc, flop)
			d.spread()
		}
	}
	return d
}

// maxAligners is the most flip-flops that count as a part of the pc, although the ROM's address leaves them out.
const maxAligners = 2

// aligner returns a flip-flop that picks an instruction out of the ROM's word, like the low bit of a pc, or 0.
func (d *decoder) aligner() netlist.ID {
	const leastWidth = 8
	widths := map[netlist.ID]int{}
	for id := range d.Len() {
		node := d.Node(id)
		if node.Kind != netlist.Mux || d.inside[id] || !d.inside[node.In[1].ID()] || !d.inside[node.In[2].ID()] {
			continue
		}
		flop := node.In[0].ID()
		widths[flop]++
		if d.Node(flop).Kind == netlist.State && widths[flop] == leastWidth {
			return flop
		}
	}
	return 0
}

// spread marks all that depends only on the pc, the ROM and the reset.
func (d *decoder) spread() {
	n := d.Netlist
	d.inside[0] = true
	for _, id := range d.pc {
		d.inside[id] = true
	}
	for id := range n.Len() {
		node := n.Node(id)
		if node.Kind.IsGate() || node.Kind == netlist.Read && int(node.Index) == d.rom {
			fanins := n.Fanins(id)
			d.inside[id] = !slices.ContainsFunc(fanins, func(l netlist.Lit) bool { return !d.inside[l.ID()] })
			d.onReset[id] = slices.ContainsFunc(fanins, func(l netlist.Lit) bool { return d.onReset[l.ID()] })
		}
	}
}

// flopsBehind returns the flip-flops that an address depends on, and whether it depends on nothing else but the reset.
func (d *decoder) flopsBehind(address []netlist.Lit) (flops []netlist.ID, only bool) {
	seen, pending := map[netlist.ID]bool{0: true, d.reset: true}, slices.Clone(address)
	for len(pending) > 0 {
		id := pending[len(pending)-1].ID()
		pending = pending[:len(pending)-1]
		switch kind := d.Node(id).Kind; {
		case seen[id]:
		case kind == netlist.State:
			flops = append(flops, id)
		case kind.IsGate():
			pending = append(pending, d.Fanins(id)...)
		default:
			return nil, false
		}
		seen[id] = true
	}
	return flops, true
}

// lanes is the number of values of the pc that evaluate takes at a time.
const lanes = 64

// evaluate sets bit i of each node's value to what it is when the pc is first+i, and the reset is low.
func (d *decoder) evaluate(values []uint64, first int, rom eval.Entry) {
	for bit, id := range d.pc {
		values[id] = 0
		for lane := range lanes {
			values[id] |= uint64((first+lane)>>bit&1) << lane
		}
	}
	get := func(l netlist.Lit) uint64 {
		if l.Inverted() {
			return ^values[l.ID()]
		}
		return values[l.ID()]
	}
	for id := range d.Len() {
		switch node := d.Node(id); {
		case !d.inside[id]:
		case node.Kind == netlist.And:
			values[id] = get(node.In[0]) & get(node.In[1])
		case node.Kind == netlist.Xor:
			values[id] = get(node.In[0]) ^ get(node.In[1])
		case node.Kind == netlist.Mux:
			values[id] = get(node.In[0])&get(node.In[1]) | ^get(node.In[0])&get(node.In[2])
		case node.Kind == netlist.Read && node.Bit == 0:
			d.read(values, d.Memories[d.rom].Reads[node.Port], rom, get)
		}
	}
}

func (d *decoder) read(values []uint64, port netlist.ReadPort, rom eval.Entry, get func(netlist.Lit) uint64) {
	for _, bit := range port.Data {
		values[bit.ID()] = 0
	}
	for lane := range lanes {
		word := 0
		for i, bit := range port.Addr {
			word |= int(get(bit)>>lane&1) << i
		}
		for i, bit := range port.Data {
			if rom.Bit(word*len(port.Data) + i) {
				values[bit.ID()] |= 1 << lane
			}
		}
	}
}
