package cell

import "github.com/vsp/vsp/synth/netlist"

// phases is a union-find over literals: those of one set are either all driven or all not.
// The set of node 0 holds the literals that are known to be driven.
type phases []netlist.Lit

// choosePhases grants as many wishes as it can. Two-input gates absorb any inversion, so only roots and MUXes have wishes.
func choosePhases(n *netlist.Netlist, live []bool) phases {
	p := make(phases, n.Len())
	for id := range n.Len() {
		if n.Node(id).Kind.IsGate() {
			p[id] = id.Lit()
		}
	}
	for id := range n.Len() {
		if node := n.Node(id); live[id] && node.Kind == netlist.Mux {
			p.tie(id.Lit(), node.In[1])
			p.tie(id.Lit(), node.In[2])
		}
	}
	for _, root := range n.Roots() {
		p.tie(root, netlist.False)
	}
	return p
}

func (p phases) find(id netlist.ID) netlist.Lit {
	l := id.Lit()
	for p[l.ID()].ID() != l.ID() {
		parent := p[l.ID()]
		p[l.ID()] = p[parent.ID()].NotIf(parent.Inverted())
		l = p[l.ID()].NotIf(l.Inverted())
	}
	return l
}

func (p phases) tie(a, b netlist.Lit) {
	a, b = p.find(a.ID()).NotIf(a.Inverted()), p.find(b.ID()).NotIf(b.Inverted())
	if low, high := min(a, b), max(a, b); low.ID() != high.ID() {
		p[high.ID()] = low.NotIf(high.Inverted())
	}
}
