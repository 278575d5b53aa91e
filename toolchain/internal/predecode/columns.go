package predecode

import (
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// chooseColumns returns the nodes that the table should hold, in order, or none if the decoder steers nothing.
//
// A bit that the rest of the core takes as data is free once it is in the table, so each gets a column. A bit that steers
// must be lifted into a selector, which is dear, while logic on selectors is cheap. So the table holds not those bits, but
// the fewest from which they all follow: an opcode, say, in place of twenty control lines.
func (d *decoder) chooseColumns() []netlist.ID {
	data, steering := d.outputs()
	if len(steering) == 0 {
		return nil
	}
	columns := d.narrowestCut(steering)
	if 2*len(steering) <= 3*len(columns) {
		columns = slices.Clone(steering) // the few more lifts cost less than the logic between
	}
	for _, id := range data {
		if !slices.Contains(steering, id) {
			columns = append(columns, id)
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// outputs returns the decoder's nodes that the rest of the core reads as data, and those that it steers with.
func (d *decoder) outputs() (data, steering []netlist.ID) {
	note := func(list *[]netlist.ID, lits ...netlist.Lit) {
		for _, l := range lits {
			if id := l.ID(); d.inside[id] && len(d.Fanins(id)) > 0 {
				*list = append(*list, id)
			}
		}
	}
	readers := make([]int, d.Len())
	for id := range d.Len() {
		for _, in := range d.Fanins(id) {
			if !d.inside[id] {
				readers[in.ID()]++
			}
		}
	}
	for id := range d.Len() {
		switch node := d.Node(id); {
		case d.inside[id]:
		case node.Kind == netlist.Read:
			note(&steering, d.Fanins(id)...)
		case node.Kind == netlist.Mux:
			note(&steering, node.In[0])
			note(&data, node.In[1], node.In[2])
		case node.Kind == netlist.And:
			// One input of an AND steers the other: the one that has more to do.
			for i, in := range node.In[:2] {
				if readers[in.ID()] >= readers[node.In[1-i].ID()] {
					note(&steering, in)
				} else {
					note(&data, in)
				}
			}
		case node.Kind == netlist.Xor:
			note(&data, node.In[0], node.In[1])
		}
	}
	note(&data, d.Roots()...)
	for _, memory := range d.Memories {
		for _, port := range memory.Writes {
			note(&steering, port.Addr...)
			note(&steering, port.Enable)
		}
	}
	slices.Sort(steering)
	return data, slices.Compact(steering)
}

// narrowestCut returns the fewest nodes that every path from the ROM to one of the ends passes. Of all such sets it takes
// the one nearest to the ends. It is the minimum cut of a flow in which each node carries one unit (Menger's theorem).
func (d *decoder) narrowestCut(ends []netlist.ID) (cut []netlist.ID) {
	// The flow runs backwards, from the ends to the ROM. It enters node i at vertex 2i, and leaves it at 2i+1.
	source, sink := 2*int(d.Len()), 2*int(d.Len())+1
	g := newFlowGraph(sink + 1)
	for _, id := range ends {
		g.add(source, 2*int(id), unlimited)
	}
	for id := range d.Len() {
		if !d.inside[id] {
			continue
		}
		g.add(2*int(id), 2*int(id)+1, 1)
		if d.Node(id).Kind == netlist.Read {
			g.add(2*int(id)+1, sink, unlimited)
			continue
		}
		for _, in := range d.Fanins(id) {
			g.add(2*int(id)+1, 2*int(in.ID()), unlimited)
		}
	}
	reached := g.saturate(source, sink)
	for id := range d.Len() {
		if reached[2*id] && !reached[2*id+1] {
			cut = append(cut, id)
		}
	}
	return cut
}
