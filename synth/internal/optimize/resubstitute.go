package optimize

import (
	"math/bits"
	"slices"

	"github.com/vsp/vsp/synth/internal/paths"
	"github.com/vsp/vsp/synth/internal/sat"
	"github.com/vsp/vsp/synth/netlist"
)

// resubstituter narrows down in three steps: a search on 64 patterns proposes a chain of gates, the signatures
// refute most proposals, and the solver proves or refutes the best one. Each refutation teaches the step before.
type resubstituter struct {
	*simulator
	optimizer *Optimizer
	window    window
	search    search
	divisors  []id
	freed     int
	best      lit
	// The sample's lanes in use, the gate's values in them, and the patterns that it is found to lack.
	lanes, target uint64
	lacking       []pattern
	refuted       int // the search starts again after every second refutation
	longest       int // the most that a chain's new gates may cost in this pass
}

const (
	maxProposals = 6  // that the solver may refute for one gate
	firstSamples = 24 // of each value, which leaves 16 lanes for refutations
	proofWork    = 10_000
)

type pattern struct{ word, lane int }

// Resubstitute rebuilds each gate from other nodes, in any way that nothing after it can tell from the old one.
func (o *Optimizer) Resubstitute(n *netlist.Netlist) *netlist.Netlist {
	const maxNodes = 500_000 // whose signatures take some hundred megabytes
	if n.Len() > maxNodes {
		return n
	}
	r := &resubstituter{simulator: newSimulator(newGraph(n, o.MaxDepth, o.random), &o.patterns, o.signatures), optimizer: o}
	r.guard = paths.NewGuard(n)
	o.work += 20 * int64(len(r.order))
	r.search.offer, r.longest = r.consider, maxChain-1
	if o.resubstitutions++; o.resubstitutions%3 == 0 {
		r.longest = maxChain
	}
	edited := r.edit(r.improve)
	o.signatures = r.signatures
	return edited
}

// windowSize varies, because a larger window allows more and is harder to prove.
func (r *resubstituter) windowSize() int {
	sizes := [...]int{0, 0, 0, 8, 8, 30, 30, 60}
	return sizes[r.random.IntN(len(sizes))]
}

func (r *resubstituter) improve(v id) {
	o := r.optimizer
	if o.Exhausted() {
		return
	}
	r.window.open(r.graph, v, r.windowSize())
	r.freed = r.release(v, 0)
	budget := r.freed + o.allowance()
	defer r.undoCounts(0)
	r.search.budget = budget
	r.collectDivisors()
	r.search.prices = r.search.prices[:0]
	for _, divisor := range r.divisors {
		r.search.prices = append(r.search.prices, r.price(divisor))
	}
	drafts := r.size()
	for range maxProposals {
		r.dropDrafts(drafts)
		r.simulateFrom(r.firm)
		r.window.findCare(r.simulator)
		r.propose(budget)
		o.work, r.search.work = o.work+300+int64(4*len(r.window.inside))+r.search.work/24, 0
		if r.best == noLit {
			return
		}
		switch r.verify() {
		case sat.Impossible:
			r.commit()
			return
		case sat.Unknown:
			return
		}
		if o.work += r.learn(o.solver.Model()); r.waiting > 0 {
			return
		}
	}
}

func (r *resubstituter) commit() {
	first := r.firm
	r.replace(r.window.gate, r.best)
	r.simulateFrom(first)
	for _, v := range r.window.inside[1:] {
		r.simulate(v)
	}
}

// propose sets r.best to the cheapest replacement that the signatures allow, if there is one.
func (r *resubstituter) propose(budget int) {
	r.best = noLit
	r.sample()
	for {
		r.search.budget, r.lacking = budget, r.lacking[:0]
		r.search.run(r.target, r.lanes, r.longest)
		if r.best != noLit {
			budget = r.price(r.best.ID()) - 1
		}
		if len(r.lacking) == 0 || len(r.lacking) > bits.OnesCount64(^r.lanes) {
			return
		}
		for _, p := range r.lacking {
			r.addToSample(p.word, 1<<p.lane, bits.TrailingZeros64(^r.lanes)-p.lane)
		}
	}
}

// sample picks patterns that matter, as many where the gate is 1 as where it is 0.
func (r *resubstituter) sample() {
	r.search.values = slices.Grow(r.search.values[:0], len(r.divisors))[:len(r.divisors)]
	clear(r.search.values)
	r.lanes, r.target = 0, 0
	wanted := [2]int{firstSamples, firstSamples}
	start, turn := r.random.IntN(words), r.random.IntN(64)
	for i := 0; i < words && wanted != [2]int{}; i++ {
		word, mask := (start+i)%words, uint64(0)
		for value := range wanted {
			open := r.window.care[word] & (r.signatures[r.window.gate][word] ^ uint64(value-1)) &^ r.lanes
			open = bits.RotateLeft64(open, turn)
			for taken := 0; taken < 3 && wanted[value] > 0 && open != 0; taken++ {
				mask, open, wanted[value] = mask|open&-open, open&(open-1), wanted[value]-1
			}
		}
		if mask != 0 {
			r.addToSample(word, bits.RotateLeft64(mask, -turn), 0)
		}
	}
}

func (r *resubstituter) addToSample(word int, mask uint64, rotation int) {
	for i, v := range r.divisors {
		r.search.values[i] |= bits.RotateLeft64(r.signatures[v][word]&mask, rotation)
	}
	r.target |= bits.RotateLeft64(r.signatures[r.window.gate][word]&mask, rotation)
	r.lanes |= bits.RotateLeft64(mask, rotation)
	r.search.work += int64(2 * len(r.divisors))
}

// consider takes a chain from the search.
func (r *resubstituter) consider(steps []step, last lit) {
	gate, size := r.window.gate, r.size()
	node := func(divisor lit) lit { return r.divisors[divisor.ID()].Lit().NotIf(divisor.Inverted()) }
	l := node(last)
	for _, st := range slices.Backward(steps) {
		if st.kind == netlist.Mux {
			l = r.build(gate, st.kind, node(st.a), node(st.b), l)
		} else if l = r.build(gate, st.kind, node(st.a), l, netlist.False); l != noLit {
			l = l.NotIf(st.invert)
		}
	}
	r.search.work += 200
	if l != noLit && r.optimizer.timely(r.graph, gate, l, r.freed) {
		r.simulateFrom(size)
		p, wrong := r.refute(l)
		if !wrong {
			r.best, r.search.budget = l, r.price(l.ID())-1
			return
		}
		if !slices.Contains(r.lacking, p) {
			r.lacking = append(r.lacking, p)
		}
		if r.refuted++; r.refuted%2 == 0 {
			r.search.budget = -1
		}
	}
	r.dropDrafts(size)
}

func (r *resubstituter) differs(l lit) bool {
	for word, value := range &r.signatures[r.window.gate] {
		if value != r.signatures[l.ID()][word]^flip(l) {
			return true
		}
	}
	return false
}

// refute returns a pattern that matters, under which l differs from the gate.
func (r *resubstituter) refute(l lit) (pattern, bool) {
	gate, other := &r.signatures[r.window.gate], &r.signatures[l.ID()]
	for word := range gate {
		if wrong := (gate[word] ^ other[word] ^ flip(l)) & r.window.care[word]; wrong != 0 {
			return pattern{word, bits.TrailingZeros64(wrong)}, true
		}
	}
	return pattern{}, false
}

// verify asks for a pattern under which r.best would change an exit. It leaves out the window where that seems needless.
func (r *resubstituter) verify() sat.Answer {
	defer r.dropDrafts(r.size())
	gate, solver := r.window.gate.Lit(), &r.optimizer.solver
	question := []lit{r.draft(netlist.Xor, gate, r.best, netlist.False)}
	if r.differs(r.best) {
		question = append(question, r.window.draftCare(r.graph))
	}
	solver.Forget()
	return solver.Solve(r.gates, proofWork, question...)
}
