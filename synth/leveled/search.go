package leveled

import (
	"math"
	"math/rand/v2"

	"github.com/vsp/vsp/synth/netlist"
)

// The search is bounded by steps of work, never by the clock, so that it gives the same result everywhere.
const (
	workPerEffort = 12_000_000
	workPerNode   = 8_000 // a small circuit has fewer choices to try
	seedWork      = 300   // per node, for the first labels
)

// search looks for the labels that make a cycle cheapest: a greedy start, then simulated annealing.
type search struct {
	*survey
	random *rand.Rand
	// paid and costly of the accepted labels; the survey's own may be those of a rejected move.
	paid, costly []netlist.ID
}

// chooseLabels returns the survey of the best labels that it finds.
func chooseLabels(n *netlist.Netlist, target *Target) *survey {
	s := &search{survey: newSurvey(newCover(n), target), random: rand.New(rand.NewPCG(1, 1))}
	work := int(target.Effort * float64(min(workPerEffort, workPerNode*int(s.netlist.Len()))))
	var best []label
	bestCost := math.Inf(1)
	for _, throughXors := range []bool{false, true} {
		s.seed(throughXors)
		s.anneal(work/5, 0.05)
		if s.cost < bestCost {
			best, bestCost = s.labels(), s.cost
		}
	}
	s.restore(best)
	s.anneal(work*3/5, 0.15)
	return s.survey
}

func (s *search) labels() []label {
	labels := make([]label, len(s.choices))
	for id := range labels {
		labels[id] = s.choices[id].label
	}
	return labels
}

func (s *search) restore(labels []label) {
	s.clearLabels()
	for id, l := range labels {
		s.choices[id].label = l
	}
	s.update(s.netlist.Len())
	s.run()
	s.accept()
}

func (s *search) accept() {
	s.commit()
	s.paid = append(s.paid[:0], s.survey.paid...)
	s.costly = append(s.costly[:0], s.survey.costly...)
}

// seed goes through the circuit in order, and lifts a signal wherever a gate or an address is stuck without one.
func (s *search) seed(throughXors bool) {
	s.clearLabels()
	n := s.netlist
	limit := s.work + seedWork*int(n.Len()) + workPerEffort
	steer := func(end netlist.ID, controls ...netlist.Lit) {
		for _, lit := range controls {
			for s.work < limit && !s.pure(s.form(lit)) {
				s.setLabel(s.obstacle(lit.ID(), false), lifted)
				s.update(end)
			}
		}
	}
	for id := range n.Len() {
		s.update(id + 1)
		for s.choices[id].stuck && s.work < limit {
			s.setLabel(s.remedy(id, throughXors), lifted)
			s.update(id + 1)
		}
		if n.Node(id).Kind == netlist.Read {
			steer(id+1, n.Fanins(id)...)
		}
		s.commit()
	}
	for i := range n.Memories {
		for _, port := range n.Memories[i].Writes {
			steer(n.Len(), port.Addr...)
			steer(n.Len(), port.Enable)
		}
	}
	s.restore(s.labels())
}

// obstacle returns the one bit that keeps a node from being pure, or the node itself where there are several.
// Going back to that bit finds the few signals, such as an instruction, from which much logic follows.
func (s *search) obstacle(id netlist.ID, throughXors bool) netlist.ID {
	if leaves := s.shape(s.choices[id].form).leaves; len(leaves) == 1 {
		id = leaves[0]
	}
	if node := s.netlist.Node(id); node.Kind == netlist.Xor {
		a, b := node.In[0], node.In[1]
		if s.pure(s.form(a)) {
			a, b = b, a
		}
		if !s.pure(s.form(a)) && throughXors {
			return s.obstacle(a.ID(), s.pure(s.form(b)))
		}
	}
	return id
}

// remedy returns a node that is not lifted yet, and whose lifting brings a stuck gate closer to a plan.
func (s *search) remedy(id netlist.ID, throughXors bool) netlist.ID {
	node := s.netlist.Node(id)
	if p := s.partner[id]; p != 0 && !throughXors {
		return p
	}
	a := s.obstacle(node.In[0].ID(), throughXors)
	if b := s.obstacle(node.In[1].ID(), throughXors); node.Kind == netlist.And && s.rank[b] < s.rank[a] {
		return b
	}
	return a
}

// anneal tries random changes, cooling from the given part of a lift's cost to nothing, and ends on the best labels seen.
func (s *search) anneal(work int, heat float64) {
	best, bestCost, cost := s.labels(), s.cost, s.cost
	for end := s.work + work; s.work < end && len(s.paid) > 0; {
		s.work += 10
		if s.move(); len(s.changes) == 0 {
			continue
		}
		s.update(s.netlist.Len())
		s.run()
		temperature := heat * s.target.Costs.Lift * max(0, float64(end-s.work)/float64(work))
		if s.cost > cost+temperature*s.random.ExpFloat64() {
			s.undo()
			continue
		}
		s.accept()
		if cost = s.cost; cost < bestCost {
			best, bestCost = s.labels(), cost
		}
	}
	s.restore(best)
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

// move changes a few labels near a node that costs something.
func (s *search) move() {
	id := s.pick(s.paid)
	was := s.choices[id].label
	kind := was
	if kind == plain {
		kind = lifted
		if s.random.IntN(2) == 0 {
			kind = refreshed
		}
	}
	steps := 1 + s.random.IntN(4)
	switch s.random.IntN(10) {
	case 0, 1: // drop it, or adopt one that is forced
		if was == plain {
			s.setLabel(id, kind)
		} else {
			s.setLabel(id, plain)
		}
	case 2: // trade a lift for a refresh, or back
		s.setLabel(id, lifted+refreshed-kind)
	case 3: // push it back to the bits that it is made of
		s.setLabel(id, plain)
		s.labelSources(id, kind)
	case 4, 5: // pull it forward, in place of all that lead there
		ahead := s.wander(id, steps, 1)
		s.setLabel(id, plain)
		s.dropBehind(ahead, s.random.IntN(4))
		s.setLabel(ahead, kind)
	case 6, 7: // move it to a neighbour
		s.setLabel(id, plain)
		s.setLabel(s.wander(id, steps, 0.4), kind)
	case 8: // add one nearby
		s.setLabel(s.wander(id, steps, 0.5), kind)
	case 9: // shrink a large diagram by lifting a part of it
		s.setLabel(s.wander(s.pick(s.costly), (steps+1)/2, 0), lifted)
	}
}

func (s *search) labelSources(id netlist.ID, kind label) {
	if plan := s.choices[id].plan; plan != none && s.random.IntN(2) == 0 {
		for _, leaf := range s.shape(plan).leaves {
			s.setLabel(leaf, kind)
		}
		return
	}
	for _, in := range s.netlist.Fanins(id) {
		if !s.pure(s.form(in)) {
			s.setLabel(s.obstacle(in.ID(), false), kind)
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
			s.setLabel(in.ID(), plain)
			s.dropBehind(in.ID(), depth-1)
		}
	}
}
