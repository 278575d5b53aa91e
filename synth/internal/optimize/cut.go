package optimize

import (
	"slices"

	"github.com/vsp/vsp/synth/internal/sat"
	"github.com/vsp/vsp/synth/netlist"
)

// cut gives a node as a function of up to four others, in rising order. Unused leaves are 0.
type cut struct {
	leaves   [4]id
	size     uint8
	function function
}

const maxCuts = 14

func (c *cut) lits() *[4]lit {
	return &[4]lit{c.leaves[0].Lit(), c.leaves[1].Lit(), c.leaves[2].Lit(), c.leaves[3].Lit()}
}

// unite returns the leaves of both cuts, unless they are too many.
func unite(a, b *cut) (united cut, fits bool) {
	for i, j := uint8(0), uint8(0); i < a.size || j < b.size; united.size++ {
		if int(united.size) == len(united.leaves) {
			return united, false
		}
		if j == b.size || i < a.size && a.leaves[i] < b.leaves[j] {
			united.leaves[united.size], i = a.leaves[i], i+1
			continue
		}
		if i < a.size && a.leaves[i] == b.leaves[j] {
			i++
		}
		united.leaves[united.size], j = b.leaves[j], j+1
	}
	return united, true
}

// over returns the cut's function of the leaves of a wider one.
func (c *cut) over(wider *cut, invert bool) uint64 {
	f := c.function
	for from, to := int(c.size)-1, int(wider.size)-1; from >= 0 && from < to; to-- {
		if c.leaves[from] == wider.leaves[to] {
			shift, moving := 1<<to-1<<from, variables[from]&^variables[to]
			f, from = f&^(moving|moving<<shift)|f&moving<<shift|f>>shift&moving, from-1
		}
	}
	return uint64(f) ^ uint64(netlist.AllLanes(invert))
}

// cutter enumerates cuts on demand. A node must not change once it has been asked about.
type cutter struct {
	graph *graph
	cuts  [][]cut
	found []cut
}

// of returns cuts of a node, the smaller first. The first is the node itself.
func (c *cutter) of(v id) []cut {
	if missing := int(c.graph.size()) - len(c.cuts); missing > 0 {
		c.cuts = append(c.cuts, make([][]cut, missing)...)
	}
	if v == 0 {
		return []cut{{}}
	}
	if c.cuts[v] == nil {
		cuts := c.enumerate(v)
		c.cuts[v] = cuts
	}
	return c.cuts[v]
}

func (c *cutter) enumerate(v id) []cut {
	itself, gate := cut{[4]id{v}, 1, variables[0]}, c.graph.gates[v]
	if !gate.Kind.IsGate() {
		return []cut{itself}
	}
	as, bs, cs := c.of(gate.In[0].ID()), c.of(gate.In[1].ID()), c.of(gate.In[2].ID())
	c.found = append(c.found[:0], itself)
	for i := range as {
		for j := range bs {
			pair, fits := unite(&as[i], &bs[j])
			for k := 0; fits && k < len(cs); k++ {
				all, fits := unite(&pair, &cs[k])
				if fits && !slices.ContainsFunc(c.found, func(known cut) bool { return known.leaves == all.leaves }) {
					all.function = function(sat.Evaluate(gate.Kind, as[i].over(&all, gate.In[0].Inverted()),
						bs[j].over(&all, gate.In[1].Inverted()), cs[k].over(&all, gate.In[2].Inverted())))
					c.found = append(c.found, all)
				}
			}
		}
	}
	// The cut of the fanins stays second, so that every gate has one that the library holds.
	slices.SortStableFunc(c.found[2:], func(a, b cut) int { return int(a.size) - int(b.size) })
	return slices.Clone(c.found[:min(len(c.found), maxCuts)])
}
