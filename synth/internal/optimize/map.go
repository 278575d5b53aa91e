package optimize

import (
	"math"
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// mapper chooses for each gate a cut, to be built by its cheapest formula of two-input gates and MUXes.
// It counts uses in the chosen cover, in place of the graph's.
type mapper struct {
	*graph
	library *library
	cutter  cutter
	choices []choice
}

type choice struct {
	cut      cut
	arrival  int32
	required int32
	flow     float32 // the cost of the cut and of a fair share of each leaf
	sharers  float32
}

type criterion uint8

const (
	byArrival criterion = iota
	byFlow
	byExactArea
)

// Map covers the circuit anew with the ten gates. Under a strict MaxDepth it makes the cover as shallow as it can,
// and then recovers area without losing that depth.
func (o *Optimizer) Map(n *netlist.Netlist) *netlist.Netlist {
	g := newGraph(n, 0, o.random)
	m := mapper{graph: g, library: formulas(), cutter: cutter{graph: g}, choices: make([]choice, n.Len())}
	for _, v := range g.order {
		m.choices[v] = choice{required: math.MaxInt32, sharers: float32(g.nodes[v].uses)}
	}
	depth := int32(math.MaxInt32)
	if o.MaxDepth > 0 && !o.Lenient {
		m.choose(byArrival)
		depth = 0
		for _, v := range g.order {
			if g.nodes[v].rootUses > 0 {
				depth = max(depth, m.choices[v].arrival)
			}
		}
		m.recount(depth)
	}
	for _, by := range []criterion{byFlow, byFlow, byExactArea, byExactArea} {
		m.choose(by)
		m.recount(depth)
	}
	o.work += 100 * int64(len(g.order))
	return m.build()
}

// leaves calls visit for each leaf that the cut's formula reads, with the gates between it and the output.
func (m *mapper) leaves(c *cut, visit func(leaf id, gates int32)) {
	for i, reach := range m.library.entry(c.function).reach {
		if reach > 0 {
			visit(c.leaves[i], int32(reach-1))
		}
	}
}

func (m *mapper) choose(by criterion) {
	for _, v := range m.order {
		chosen := &m.choices[v]
		if !m.isGate(v) {
			for _, fanin := range m.from.Fanins(v) {
				chosen.arrival = max(chosen.arrival, m.choices[fanin.ID()].arrival)
			}
			continue
		}
		old, inCover := chosen.cut, by == byExactArea && m.nodes[v].uses > 0
		if inCover {
			m.use(&old, -1, releaseDepth)
		}
		m.chooseCut(v, by)
		if m.undoCounts(0); inCover {
			m.use(&chosen.cut, 1, math.MaxInt)
			m.use(&old, -1, math.MaxInt)
			m.counts = m.counts[:0]
		}
	}
}

func (m *mapper) chooseCut(v id, by criterion) {
	chosen, best := &m.choices[v], [3]float32{float32(math.Inf(1))}
	for _, c := range m.cutter.of(v)[1:] {
		cost := m.library.entry(c.function).cost
		if cost > maxFormula {
			continue
		}
		arrival, flow := int32(0), float32(cost)
		m.leaves(&c, func(leaf id, gates int32) {
			arrival, flow = max(arrival, m.choices[leaf].arrival+gates), flow+m.choices[leaf].flow/m.choices[leaf].sharers
		})
		score := [3]float32{float32(max(0, arrival-chosen.required)), flow, float32(arrival)}
		switch length := len(m.counts); by {
		case byArrival:
			score[0] = float32(arrival)
		case byExactArea:
			score[1] = float32(m.use(&c, 1, releaseDepth))
			m.undoCounts(length)
		}
		if slices.Compare(score[:], best[:]) < 0 {
			best, chosen.cut, chosen.arrival, chosen.flow = score, c, arrival, flow
		}
	}
}

// use adds a cut to the cover or takes it out, and returns the cost that comes or goes with it.
func (m *mapper) use(c *cut, delta int32, depth int) int {
	cost := int(m.library.entry(c.function).cost)
	m.leaves(c, func(leaf id, _ int32) {
		if depth > 0 && m.addUses(leaf, delta) == max(delta, 0) && m.isGate(leaf) {
			cost += m.use(&m.choices[leaf].cut, delta, depth-1)
		}
	})
	return cost
}

// recount finds the uses and the required levels in the chosen cover.
func (m *mapper) recount(depth int32) {
	for _, v := range m.order {
		m.nodes[v].uses, m.choices[v].required = m.nodes[v].rootUses, depth
	}
	for _, v := range slices.Backward(m.order) {
		chosen := &m.choices[v]
		chosen.sharers = (chosen.sharers + float32(2*max(1, m.nodes[v].uses))) / 3
		require := func(leaf id, gates int32) {
			m.choices[leaf].required = min(m.choices[leaf].required, chosen.required-gates)
		}
		if !m.isGate(v) {
			for _, fanin := range m.from.Fanins(v) {
				require(fanin.ID(), 0)
			}
		} else if m.nodes[v].uses > 0 {
			m.leaves(&chosen.cut, func(leaf id, gates int32) {
				m.nodes[leaf].uses++
				require(leaf, gates)
			})
		}
	}
}

func (m *mapper) build() *netlist.Netlist {
	c := netlist.NewCopy(m.from)
	for _, v := range m.order {
		if chosen := &m.choices[v].cut; m.isGate(v) && m.nodes[v].uses > 0 {
			var leaves [4]lit
			for i, reach := range m.library.entry(chosen.function).reach {
				if reach > 0 {
					leaves[i] = c.Lit(chosen.leaves[i].Lit())
				}
			}
			c.UseOrigin(v)
			c.Set(v, m.library.instantiate(chosen.function, &leaves, func(int) int { return 0 }, c.To.Gate))
		}
	}
	return c.Finish()
}
