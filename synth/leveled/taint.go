package leveled

import "github.com/vsp/vsp/synth/netlist"

// taint says whose stored noise a bit carries. Noise that goes round a loop grows for ever, so each loop needs
// a bootstrap. This is the quick estimate that the search uses; the analysis in noise.go has the last word.
type taint struct {
	// carrier is the one flip-flop that the bit is selected from, if there is just one. A flip-flop may hold its own value.
	carrier netlist.ID
	// age is the most flip-flops that any other noise has come through, and worn says that some is from a written memory.
	age  uint8
	worn bool
}

// maxAge is the age at which noise is taken to be in a loop.
const maxAge = 4

// settled counts the carrier among the other sources.
func (s *survey) settled(t taint) taint {
	if t.carrier == 0 {
		return t
	}
	flop := s.taints[t.carrier]
	return taint{age: max(t.age, flop.age+1), worn: t.worn || flop.worn}
}

func (s *survey) merge(a, b taint) taint {
	if a.carrier != 0 && b.carrier != 0 && a.carrier != b.carrier {
		a, b = s.settled(a), s.settled(b)
	}
	return taint{max(a.carrier, b.carrier), max(a.age, b.age), a.worn || b.worn}
}

func (s *survey) taintOf(d diagram) (t taint) {
	for _, leaf := range s.leaves(s.shape(d)) {
		switch own := s.taints[leaf]; {
		case s.choices[leaf].label == refreshed:
		case own.carrier == leaf:
			t = s.merge(t, taint{carrier: leaf})
		default:
			t = s.merge(t, own)
		}
	}
	return t
}

func (s *survey) taintGate(id netlist.ID) taint {
	if plan := s.choices[id].plan; plan != none {
		return s.taintOf(plan)
	}
	in := s.netlist.Fanins(id)
	return s.settled(s.merge(s.taintOf(s.operand(in[0])), s.taintOf(s.operand(in[1]))))
}

// placeRefreshes refreshes each bit that would close a loop when it is stored.
// The taint of a flip-flop's own node has itself as the carrier, and the age and wear of its input.
func (s *survey) placeRefreshes() {
	n := s.netlist
	s.tainted = s.tainted[:0]
	for i, u := range s.uses {
		id, t := netlist.ID(i), taint{}
		switch node := n.Node(id); {
		case u == 0:
		case node.Kind == netlist.State && u&asSelector == 0:
			t.carrier = id
		case node.Kind == netlist.Read:
			t.worn = len(n.Memories[node.Index].Writes) > 0
		case node.Kind.IsGate():
			if t = s.taintGate(id); t.carrier != 0 || t.age > 0 {
				s.tainted = append(s.tainted, id)
			}
		}
		s.taints[id] = t
	}
	held := 0
	for pass, changed := 0, true; changed && pass < 2*maxAge; pass++ {
		if held, changed = s.clockTaints(); changed {
			s.work += len(s.tainted) / 2
			for _, id := range s.tainted {
				s.taints[id] = s.taintGate(id)
			}
		}
	}
	s.cost += s.target.Costs.Bootstrap * float64(held) / HoldCycles
	for i := range n.Memories {
		for _, port := range n.Memories[i].Writes {
			for _, lit := range port.Data {
				if s.settled(s.taintOf(s.operand(lit))).worn {
					s.uses[lit.ID()] |= asRefreshed
				}
			}
		}
	}
}

// clockTaints passes the taints through the flip-flops, and counts those that hold their own value.
func (s *survey) clockTaints() (held int, changed bool) {
	for _, flop := range s.netlist.Flops {
		q, next := flop.Q.ID(), flop.Next.ID()
		if s.taints[q].carrier != q {
			continue
		}
		t := s.taintOf(s.operand(flop.Next))
		holds := t.carrier == q
		if !holds {
			t = s.settled(t)
		}
		// A value that is held for long has no room for the noise of a memory too.
		if t.age >= maxAge || holds && t.worn {
			s.uses[next] |= asRefreshed
		}
		if s.uses[next]&asRefreshed != 0 {
			t = taint{}
		} else if holds {
			held++
		}
		t.carrier = q
		changed, s.taints[q] = changed || t != s.taints[q], t
	}
	return held, changed
}
