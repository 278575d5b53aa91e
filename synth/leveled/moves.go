package leveled

import (
	"math/rand/v2"

	"github.com/vsp/vsp/synth/netlist"
)

// relabel labels a node, or its whole word. What pays for a word often does not for any one bit of it.
func (s *search) relabel(id netlist.ID, l label) {
	s.setLabel(id, l)
	if s.grouping != nil {
		for _, sibling := range s.grouping[id] {
			s.setLabel(sibling, l)
		}
	}
}

func (s *search) pick(ids []netlist.ID) netlist.ID {
	if len(ids) == 0 {
		return 0
	}
	return ids[s.random.IntN(len(ids))]
}

// wander returns a node some random steps away; forward is the chance that a step goes to a reader.
func (s *search) wander(id netlist.ID, steps int, forward float64) netlist.ID {
	for range steps {
		node := s.netlist.Node(id)
		switch fanins := s.netlist.Fanins(id); {
		case s.random.Float64() < forward:
			if reader := s.pick(s.readers[id]); reader != 0 {
				id = reader
			} else if flop := s.loads[id]; flop != 0 {
				id = flop
			}
		case node.Kind == netlist.State:
			id = s.netlist.Flops[node.Index].Next.ID()
		case len(fanins) > 0:
			id = fanins[s.random.IntN(len(fanins))].ID()
		}
	}
	return id
}

// A nodeList holds the nodes that pass a test, to pick from at random. It drops one when it finds that it no longer does.
type nodeList struct {
	passes func(netlist.ID) bool
	ids    []netlist.ID
	listed []bool
}

func newNodeList(n *netlist.Netlist, passes func(netlist.ID) bool) nodeList {
	return nodeList{passes: passes, listed: make([]bool, n.Len())}
}

func (l *nodeList) offer(id netlist.ID) {
	if !l.listed[id] && l.passes(id) {
		l.ids, l.listed[id] = append(l.ids, id), true
	}
}

// pick returns 0 if the list is empty.
func (l *nodeList) pick(random *rand.Rand) netlist.ID {
	for len(l.ids) > 0 {
		i, last := random.IntN(len(l.ids)), len(l.ids)-1
		id := l.ids[i]
		if l.passes(id) {
			return id
		}
		l.ids[i], l.ids, l.listed[id] = l.ids[last], l.ids[:last], false
	}
	return 0
}

// move changes a few labels near a node that costs something.
func (s *search) move() {
	id := s.paid.pick(s.random)
	was := s.choices[id].label
	kind, otherKind := lifted, refreshed
	if was == refreshed || was == plain && s.random.IntN(2) == 0 {
		kind, otherKind = refreshed, lifted
	}
	if s.random.IntN(5) == 0 { // it comes back as the other kind, wherever it goes
		kind, otherKind = otherKind, kind
	}
	steps := 1 + s.random.IntN(4)
	switch s.random.IntN(10) {
	case 0, 1: // drop it, or adopt one that is forced
		if was == plain {
			s.relabel(id, kind)
		} else {
			s.relabel(id, plain)
		}
	case 2: // trade a lift for a refresh, or back
		s.relabel(id, otherKind)
	case 3: // push it back to the bits that it is made of
		s.relabel(id, plain)
		s.labelSources(id, kind)
	case 4, 5: // pull it forward, in place of all that lead there
		ahead := s.wander(id, steps, 1)
		s.relabel(id, plain)
		s.dropBehind(ahead, s.random.IntN(4))
		s.relabel(ahead, kind)
	case 6, 7: // move it to a neighbour
		s.relabel(id, plain)
		s.relabel(s.wander(id, steps, 0.4), kind)
	case 8: // add one nearby
		s.relabel(s.wander(id, steps, 0.5), kind)
	case 9: // shrink a large diagram by lifting a part of it
		s.relabel(s.wander(s.costly.pick(s.random), (steps+1)/2, 0), lifted)
	}
}

func (s *search) labelSources(id netlist.ID, kind label) {
	if plan := s.choices[id].plan; plan != none && s.random.IntN(2) == 0 {
		for _, leaf := range s.leaves(s.shape(plan)) {
			s.relabel(leaf, kind)
		}
		return
	}
	for _, in := range s.netlist.Fanins(id) {
		if !s.pure(s.form(in)) {
			s.relabel(s.obstacle(in.ID(), false), kind)
		}
	}
}

// dropBehind clears labels up to depth gates behind a node, but those that many other gates read.
func (s *search) dropBehind(id netlist.ID, depth int) {
	if depth == 0 || !s.netlist.Node(id).Kind.IsGate() {
		return
	}
	for _, in := range s.netlist.Fanins(id) {
		if s.fanout[in.ID()] < 8 {
			s.relabel(in.ID(), plain)
			s.dropBehind(in.ID(), depth-1)
		}
	}
}
