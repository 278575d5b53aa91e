package optimize

import (
	"github.com/vsp/vsp/synth/internal/sat"
	"github.com/vsp/vsp/synth/netlist"
)

// canonical returns one form for all the spellings of a gate, and whether that is its inverse.
func canonical(gate sat.Gate) (sat.Gate, bool) {
	a, b, c := gate.In[0], gate.In[1], gate.In[2]
	switch gate.Kind {
	case netlist.And:
		return sat.Gate{Kind: gate.Kind, In: [3]lit{min(a, b), max(a, b)}}, false
	case netlist.Xor:
		return sat.Gate{Kind: gate.Kind, In: [3]lit{min(a, b) &^ 1, max(a, b) &^ 1}}, (a ^ b).Inverted()
	}
	if a.Inverted() {
		a, b, c = a.Not(), c, b
	}
	return sat.Gate{Kind: gate.Kind, In: [3]lit{a, b.NotIf(c.Inverted()), c &^ 1}}, c.Inverted()
}

// draft adds a gate that nothing reads.
func (g *graph) draft(kind netlist.Kind, a, b, c lit) lit {
	v := id(len(g.nodes))
	g.gates, g.nodes = append(g.gates, sat.Gate{Kind: kind, In: [3]lit{a, b, c}}), append(g.nodes, node{replacement: noLit})
	g.updateLevel(v)
	return v.Lit()
}

// build returns the gate that exists, or else a draft. It returns noLit for the gate under edit and for all that would read it.
func (g *graph) build(edited id, kind netlist.Kind, a, b, c lit) lit {
	if a == noLit || b == noLit || c == noLit {
		return noLit
	}
	wanted, inverted := canonical(sat.Gate{Kind: kind, In: [3]lit{a, b, c}})
	readers := g.nodes[a.ID()].readers
	for _, fanin := range wanted.Fanins() {
		if others := g.nodes[fanin.ID()].readers; len(others) < len(readers) {
			readers = others
		}
	}
	const searched = 64
	for _, v := range readers[max(0, len(readers)-searched):] {
		if g.gates[v].Kind != kind || g.nodes[v].dead {
			continue
		}
		if found, foundInverted := canonical(g.gates[v]); found == wanted && v == edited {
			return noLit
		} else if found == wanted {
			g.updateLevel(v)
			return v.Lit().NotIf(inverted != foundInverted)
		}
	}
	return g.draft(kind, a, b, c)
}

func (g *graph) size() id { return id(len(g.nodes)) }

func (g *graph) dropDrafts(size id) { g.gates, g.nodes = g.gates[:size], g.nodes[:size] }

// count is a change to a node's uses that is only tried out.
type count struct {
	node  id
	delta int32
}

func (g *graph) addUses(v id, delta int32) int32 {
	g.counts = append(g.counts, count{v, delta})
	g.nodes[v].uses += delta
	return g.nodes[v].uses
}

func (g *graph) undoCounts(length int) {
	for _, c := range g.counts[length:] {
		g.nodes[c.node].uses -= c.delta
	}
	g.counts = g.counts[:length]
}

// releaseDepth keeps the work on a long chain from growing with its square.
const releaseDepth = 8

// release stops counting a gate's uses of its fanins, and returns the cost of the gate and of all that only it needs.
func (g *graph) release(v id, depth int) int {
	cost := g.gates[v].Kind.Bootstraps()
	for _, fanin := range g.gates[v].Fanins() {
		if depth < releaseDepth && g.addUses(fanin.ID(), -1) == 0 {
			cost += g.release(fanin.ID(), depth+1)
		}
	}
	return cost
}

// price returns what one more use of a node would cost.
func (g *graph) price(v id) int {
	if g.nodes[v].uses > 0 {
		return 0
	}
	defer g.undoCounts(len(g.counts))
	return g.claim(v)
}

func (g *graph) claim(v id) (cost int) {
	if g.addUses(v, 1) == 1 {
		cost = g.gates[v].Kind.Bootstraps()
		for _, fanin := range g.gates[v].Fanins() {
			cost += g.claim(fanin.ID())
		}
	}
	return cost
}

// replace makes all that reads the gate under edit read l, and drops the drafts that l does not need.
func (g *graph) replace(v id, l lit) {
	g.undoCounts(0)
	l = g.confirm(l, g.nodes[v].origin)
	g.settle(l.ID())
	readers, old, target := g.liveReaders(v), &g.nodes[v], &g.nodes[l.ID()]
	for _, reader := range readers {
		for i, fanin := range g.gates[reader].Fanins() {
			if fanin.ID() == v {
				g.gates[reader].In[i] = l.NotIf(fanin.Inverted())
			}
		}
	}
	target.readers = append(target.readers, readers...)
	target.uses, target.rootUses = target.uses+old.uses, target.rootUses+old.rootUses
	old.replacement, old.uses = l, 0
	for doomed := []id{v}; len(doomed) > 0; {
		v, doomed = doomed[len(doomed)-1], doomed[:len(doomed)-1]
		g.nodes[v].dead = true
		for _, fanin := range g.gates[v].Fanins() {
			if g.nodes[fanin.ID()].uses--; g.nodes[fanin.ID()].uses == 0 && g.isGate(fanin.ID()) {
				doomed = append(doomed, fanin.ID())
			}
		}
	}
}

// confirm makes the drafts behind l firm, and returns l's new place.
func (g *graph) confirm(l lit, origin id) lit {
	first := g.firm
	places := make([]lit, g.size()-first)
	need := func(l lit) {
		if l.ID() >= first {
			places[l.ID()-first] = noLit
		}
	}
	moved := func(l lit) lit {
		if l.ID() >= first {
			return places[l.ID()-first].NotIf(l.Inverted())
		}
		return l
	}
	need(l)
	for v := g.size() - 1; v >= first; v-- {
		for _, fanin := range g.gates[v].Fanins() {
			if places[v-first] == noLit {
				need(fanin)
			}
		}
	}
	for v := first; v < g.size(); v++ {
		if places[v-first] != noLit {
			continue
		}
		g.gates[g.firm], g.nodes[g.firm], places[v-first] = g.gates[v], node{origin: origin, replacement: noLit}, g.firm.Lit()
		for i, fanin := range g.gates[g.firm].Fanins() {
			x := &g.nodes[moved(fanin).ID()]
			g.gates[g.firm].In[i], x.uses, x.readers = moved(fanin), x.uses+1, append(x.readers, g.firm)
		}
		g.firm++
	}
	g.dropDrafts(g.firm)
	return moved(l)
}
