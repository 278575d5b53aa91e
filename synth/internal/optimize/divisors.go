package optimize

import "github.com/vsp/vsp/synth/netlist"

// Many cheap rounds find more than a few thorough ones, so these limits are low.
const (
	nearDivisors   = 8
	coneDivisors   = 24
	windowDivisors = 12
	maxDivisors    = 60
	readersTried   = 16 // for each divisor
	maxStrangers   = 2  // among those, that also read something else
	pairsTried     = 8
)

// collectDivisors lists the nodes from which the gate under edit might be rebuilt, the nearest first.
func (r *resubstituter) collectDivisors() {
	gate := r.window.gate
	r.mark++
	r.divisors = r.divisors[:0]
	r.nodes[gate].mark = r.mark
	r.addFanins(gate)
	for i := 0; i < len(r.divisors) && len(r.divisors) < coneDivisors; i++ {
		r.addFanins(r.divisors[i])
	}
	r.search.near = min(len(r.divisors), nearDivisors)
	cone := len(r.divisors)
	for _, v := range r.window.inside[1:] {
		for _, fanin := range r.gates[v].Fanins() {
			if len(r.divisors) < cone+windowDivisors && r.mayRead(fanin.ID()) {
				r.add(fanin.ID())
			}
		}
	}
	for i := 0; i < len(r.divisors) && len(r.divisors) < maxDivisors; i++ {
		r.addReaders(r.divisors[i])
	}
	r.draftPairs()
	r.add(0)
	shuffle(r.random, r.divisors[:r.search.near])
	shuffle(r.random, r.divisors[r.search.near:])
}

func (r *resubstituter) add(v id) {
	if x := &r.nodes[v]; x.mark != r.mark {
		x.mark, r.divisors = r.mark, append(r.divisors, v)
	}
}

func (r *resubstituter) addFanins(v id) {
	for _, fanin := range r.gates[v].Fanins() {
		r.add(fanin.ID())
	}
}

// mayRead tells of a node outside the gate's cone whether reading it makes neither a loop nor a new path to an output.
func (r *resubstituter) mayRead(v id) bool {
	return r.nodes[v].settled && r.guard.Allows(r.window.gate, v)
}

// addReaders adds some readers of a divisor: a few settled ones, and those that read nothing but divisors.
func (r *resubstituter) addReaders(v id) {
	readers := r.nodes[v].readers
	if len(readers) == 0 {
		return
	}
	start, strangers := r.random.IntN(len(readers)), 0
	for i := range min(len(readers), readersTried) {
		reader := readers[(start+i)%len(readers)]
		if x := &r.nodes[reader]; x.dead || x.mark == r.mark {
			continue
		}
		legal, known := true, true
		for _, fanin := range r.gates[reader].Fanins() {
			isDivisor := r.nodes[fanin.ID()].mark == r.mark && fanin.ID() != r.window.gate
			legal, known = legal && (isDivisor || strangers < maxStrangers && r.mayRead(fanin.ID())), known && isDivisor
		}
		if legal {
			strangers += int(netlist.Bool(!known))
			r.updateLevel(reader)
			r.add(reader)
		}
	}
}

// draftPairs adds some gates over the nearest divisors that stay, which lets a chain branch.
func (r *resubstituter) draftPairs() {
	var leaves [5]lit
	count := 0
	for _, v := range r.divisors {
		if count < len(leaves) && r.nodes[v].uses > 0 {
			leaves[count], count = v.Lit(), count+1
		}
	}
	for try := 0; try < pairsTried && count > 2 && r.search.budget > 1; try++ {
		a, b, kind := leaves[r.random.IntN(count)], leaves[r.random.IntN(count)], netlist.And
		if r.random.IntN(5) == 0 {
			kind = netlist.Xor
		}
		if a != b {
			if l := r.build(r.window.gate, kind, a^lit(r.random.IntN(2)), b^lit(r.random.IntN(2)), netlist.False); l != noLit {
				r.add(l.ID())
			}
		}
	}
}
