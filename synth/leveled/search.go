package leveled

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// The search is bounded by steps of work, never by the clock, so that it gives the same result everywhere.
const (
	workPerEffort = 24_000_000
	smallCircuit  = 1000   // nodes; below this there are fewer choices to try
	largeCircuit  = 5000   // and above this a few thousand moves change little
	seedWork      = 300    // per node, for the first labels
	maxGarbage    = 60_000 // branches, beyond those in use
)

// search looks for the labels that make a cycle cheapest: a greedy start, then simulated annealing.
type search struct {
	*survey
	random *rand.Rand
	words  [][]netlist.ID
	// paid and costly of the accepted labels; the survey's own may be those of a rejected move.
	paid, costly []netlist.ID
	inUse        int // branches after the last restore
	wholeWords   bool
}

// chooseLabels returns the survey of the best labels that it finds. Two searches run side by side,
// from different starts, and now and then the worse one takes over the labels of the better.
func chooseLabels(source *netlist.Netlist, target *Target) *survey {
	n := partnersFirst(source)
	words := findWords(n)
	size := float64(n.Len())
	work := target.Effort * workPerEffort * min(1, size/smallCircuit, largeCircuit/size)
	var searches [2]*search
	var best *search
	for stageIndex, stage := range []struct{ share, heat float64 }{{0.35, 0.3}, {0.35, 0.3}, {0.3, 0.1}} {
		for i := range searches {
			switch {
			case best == nil:
				searches[i] = &search{survey: newSurvey(newCover(n), target), words: words, random: rand.New(rand.NewPCG(1, uint64(i)))}
			case searches[i] != best:
				searches[i].restore(best.labels())
			}
		}
		sideBySide(func(i int) {
			if best == nil {
				searches[i].seed(i == 0)
			}
			searches[i].anneal(int(work*stage.share), stage.heat)
		})
		if best = searches[0]; searches[1].cost < best.cost {
			best = searches[1]
		}
		// Where two searches from different starts end up together, a longer one seldom does better.
		if stageIndex == 0 && math.Abs(searches[0].cost-searches[1].cost) < target.Costs.Lift/4 {
			break
		}
	}
	return best.survey
}

// sideBySide calls do with 0 and with 1. A panic in either comes out on the caller's goroutine.
func sideBySide(do func(int)) {
	cause := make(chan any, 1)
	go func() {
		defer func() { cause <- recover() }()
		do(1)
	}()
	do(0)
	if failure := <-cause; failure != nil {
		panic(failure)
	}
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
	s.update(false)
	s.run()
	s.accept()
	s.inUse = s.count()
}

func (s *search) accept() {
	s.commit()
	s.paid = append(s.paid[:0], s.survey.paid...)
	s.costly = append(s.costly[:0], s.survey.costly...)
}

func (s *search) seed(throughXors bool) {
	s.clearLabels()
	s.repair(throughXors, seedWork*int(s.netlist.Len())+workPerEffort)
	s.restore(s.labels())
}

// repair is update that lifts a signal, for all to use, wherever a node is stuck without one.
func (s *search) repair(throughXors bool, work int) {
	for limit := s.work + work; ; {
		id := s.update(s.work < limit)
		if id == 0 {
			return
		}
		s.setLabel(s.remedy(id, throughXors), lifted)
		s.touch(id)
	}
}

// obstacle returns the one bit that keeps a node from being pure, or the node itself where there are several.
// Going back to that bit finds the few signals, such as an instruction, from which much logic follows.
func (s *search) obstacle(id netlist.ID, throughXors bool) netlist.ID {
	if leaves := s.leaves(s.shape(s.choices[id].form)); len(leaves) == 1 {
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

// remedy returns a node that is not lifted yet, and whose lifting brings a stuck one closer to a plan.
func (s *search) remedy(id netlist.ID, throughXors bool) netlist.ID {
	node := s.netlist.Node(id)
	if node.Kind == netlist.Read {
		addr := s.netlist.Fanins(id)
		return s.obstacle(addr[slices.IndexFunc(addr, func(l netlist.Lit) bool { return !s.pure(s.form(l)) })].ID(), false)
	}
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
		if s.count() > 2*s.inUse+maxGarbage {
			s.restore(s.labels())
			cost = s.cost
		}
		s.work += 10
		s.wholeWords = s.random.IntN(4) == 0
		if s.move(); len(s.changes) == 0 {
			continue
		}
		if s.random.IntN(3) == 0 {
			s.repair(s.random.IntN(2) == 0, 20*int(s.netlist.Len()))
		} else {
			s.update(false)
		}
		s.run()
		temperature := heat * s.target.Costs.Lift * math.Max(0, float64(end-s.work)/float64(work))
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
