package leveled

import (
	"math"

	"github.com/vsp/vsp/synth/netlist"
)

// taint says whose stored noise a bit carries. Noise that goes round a loop grows for ever, so each loop needs
// a bootstrap. This is the quick estimate that the search uses; the analysis in noise.go has the last word.
type taint struct {
	// carrier is the one flip-flop that the bit is selected from, if there is just one. A flip-flop may hold its own value.
	carrier netlist.ID
	// Of all other noise: the most flip-flops that it has come through, and its standard deviation as a part of the limit.
	age       uint8
	deviation float32
	// cuts counts the inputs of an XOR that must be refreshed to keep it within the limit.
	cuts uint8
}

// maxAge is the age at which noise is taken to be in a loop.
const maxAge = 4

// deviations are the levels of noise that taints are made of.
type deviations struct {
	bootstrap, written float32
	read               []float32 // of each memory
}

func newDeviations(b budget, n *netlist.Netlist, banks []Bank) deviations {
	// Taints ignore the noise of CMuxes, so they leave room for it.
	const usable = 0.8
	level := func(variance float64) float32 { return float32(math.Sqrt(variance / (usable * b.most))) }
	d := deviations{level(b.Bootstrap), level(usable * b.wear(Bank{}, netlist.RAM).Base), make([]float32, len(n.Memories))}
	for _, bank := range banks {
		d.read[bank.Memory] = max(d.read[bank.Memory], level(b.wear(bank, n.Memories[bank.Memory].Role).Limit))
	}
	return d
}

// settled counts the carrier among the other sources.
func (s *survey) settled(t taint) taint {
	if t.carrier == 0 {
		return t
	}
	flop := s.taints[t.carrier]
	return taint{age: max(t.age, flop.age+1), deviation: max(t.deviation, flop.deviation, s.levels.bootstrap)}
}

func (s *survey) merge(a, b taint) taint {
	if a.carrier != 0 && b.carrier != 0 && a.carrier != b.carrier {
		a, b = s.settled(a), s.settled(b)
	}
	return taint{carrier: max(a.carrier, b.carrier), age: max(a.age, b.age), deviation: max(a.deviation, b.deviation)}
}

func (s *survey) taintOf(d diagram) (t taint) {
	for _, leaf := range s.leaves(s.shape(d)) {
		switch own := s.taints[leaf]; {
		case s.choices[leaf].label == refreshed:
			t.deviation = max(t.deviation, s.levels.bootstrap)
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
	a, b := s.settled(s.taintOf(s.operand(in[0]))), s.settled(s.taintOf(s.operand(in[1])))
	sum := taint{age: max(a.age, b.age), deviation: a.deviation + b.deviation}
	for _, input := range [2]float32{max(a.deviation, b.deviation), min(a.deviation, b.deviation)} {
		if sum.deviation > 1 {
			sum.deviation, sum.cuts = sum.deviation-input+s.levels.bootstrap, sum.cuts+1
		}
	}
	return sum
}

// placeRefreshes refreshes each bit that would close a loop when it is stored.
// The taint of a flip-flop's own node has itself as the carrier, and the age and deviation of its input.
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
			t.deviation = s.levels.read[node.Index]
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
	cuts := 0
	for id := range s.taints {
		if s.taints[id].cuts > 0 {
			cuts += int(s.taints[id].cuts)
			s.costly = append(s.costly, netlist.ID(id))
		}
	}
	s.cost += s.target.Costs.Bootstrap * (float64(cuts) + float64(held)/HoldCycles)
	for i := range n.Memories {
		for _, port := range n.Memories[i].Writes {
			for _, lit := range port.Data {
				if s.settled(s.taintOf(s.operand(lit))).deviation > s.levels.written {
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
		if t.age >= maxAge || holds && t.deviation > s.levels.written {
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
