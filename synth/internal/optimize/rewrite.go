package optimize

import "github.com/vsp/vsp/synth/netlist"

// Rewrite replaces the logic of each cut of four leaves by a cheapest formula, counting the gates that exist as free.
func (o *Optimizer) Rewrite(n *netlist.Netlist) *netlist.Netlist {
	g, library := newGraph(n, o.MaxDepth, o.random), formulas()
	cuts := cutter{graph: g}
	o.work += 30 * int64(len(g.order))
	return g.edit(func(v id) {
		build := func(kind netlist.Kind, in [3]lit) lit { return g.build(v, kind, in[0], in[1], in[2]) }
		freed := g.release(v, 0)
		best, bestCost, ties := noLit, freed+o.allowance(), 0
		for _, c := range cuts.of(v)[1:] {
			entry := library.entry(c.function)
			for try := 0; entry.cost <= maxFormula && try < min(2, 1+int(entry.found)/2); try++ {
				o.work += 4
				l := library.instantiate(c.function, c.lits(), o.random.IntN, build)
				if l == noLit || !o.timely(g, v, l, freed) {
					continue
				}
				cost := g.price(l.ID())
				if cost < bestCost {
					bestCost, ties = cost, 0
				}
				if cost == bestCost {
					if ties++; o.random.IntN(ties) == 0 {
						best = l
					}
				}
			}
		}
		if g.undoCounts(0); best != noLit {
			g.replace(v, best)
		}
	})
}
