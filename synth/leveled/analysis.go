package leveled

import (
	"math"
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// edits are changes to a program that are made for the sake of noise alone.
type edits struct {
	refreshed []uint8 // for each operation, a bit for each argument that it reads through a new bootstrap
	dropped   []bool  // for each operation, whether it is a refresh that can be left out
}

func (e *edits) refreshes(v Value, arg int) bool { return e.refreshed[v]>>arg&1 != 0 }

// analysis proves a bound on the noise of every value, for any number of cycles.
//
// A pass goes through the operations in order, and starts from a bound on each flip-flop. Where a value is too noisy,
// it refreshes an argument. Where a flip-flop gets more noise than its bound, it raises the bound, and another pass follows.
type analysis struct {
	budget
	edits
	program *Program
	// The most variance into a bootstrap with a margin of 1/8, and into the lift of a pair.
	mostInGate, mostInPair float64

	noises     []noise
	flopBounds []float64
	names      []uint64 // a hash of each value, which edits do not change
	ages       []int32  // of the selector in each flip-flop
	packs      []Value  // the Pack of each bank

	mayRefresh bool
	impatient  bool // refresh a flip-flop's input rather than raise its bound
	unsettled  bool // the pass changed a bound or added a refresh, so another must follow
	failed     bool
	work       int // operations analysed so far
}

const (
	// patience is how many passes a bound may keep rising before it is taken for a loop. A shift register takes one for each bit.
	patience = 40
	// headroom ends the small rises that rounding alone would cause.
	headroom = 1.01
)

// newAnalysis allows gateRisk to each bootstrap with a margin of 1/8.
func newAnalysis(program *Program, b budget, gateRisk float64) *analysis {
	count := len(program.Ops)
	a := &analysis{
		budget: b, program: program, edits: edits{make([]uint8, count), make([]bool, count)},
		mostInGate: tolerance(gateRisk, Gate.margin()) - b.BootstrapInput, mostInPair: b.mostInPair(),
		noises: make([]noise, count), flopBounds: slices.Repeat([]float64{b.Bootstrap}, len(program.Flops)),
		names: nameValues(program), ages: selectorAges(program), packs: make([]Value, len(program.Banks)),
	}
	program.Wear = nil
	for _, bank := range program.Banks {
		program.Wear = append(program.Wear, a.wear(bank, program.Netlist.Memories[bank.Memory].Role))
	}
	return a
}

// endless is the age of a selector that goes round a loop of flip-flops, and so is never made anew.
const endless = math.MaxInt32

// selectorAges returns, for each flip-flop, how many cycles ago its value was computed rather than copied.
func selectorAges(program *Program) []int32 {
	ages, copies := slices.Repeat([]int32{endless}, len(program.Flops)), map[int][]int{}
	var known []int
	for _, op := range program.Ops {
		if op.Kind != SetFlop {
			continue
		}
		if source := &program.Ops[op.Args[0]]; source.Kind == Flop {
			copies[source.Index] = append(copies[source.Index], op.Index)
		} else {
			ages[op.Index], known = 1, append(known, op.Index)
		}
	}
	for i := 0; i < len(known); i++ {
		for _, flop := range copies[known[i]] {
			ages[flop], known = ages[known[i]]+1, append(known, flop)
		}
	}
	return ages
}

// nameValues hashes what each value is made of. A refresh has the name of its argument, so two
// bootstraps that an edit could make one and the same are never taken to be independent.
func nameValues(program *Program) []uint64 {
	names := make([]uint64, len(program.Ops))
	for v := range program.Ops {
		op := &program.Ops[v]
		if op.isRefresh() {
			names[v] = names[op.Args[0]]
			continue
		}
		name := mix(mix(uint64(op.Kind), uint64(op.Index)), uint64(op.At))
		name = mix(name, uint64(uint8(op.Scale[0]))<<16|uint64(uint8(op.Scale[1]))<<8|uint64(uint8(op.Offset)))
		for _, arg := range op.Args {
			name = mix(name, names[arg])
		}
		names[v] = name
	}
	return names
}

func mix(hash, word uint64) uint64 {
	hash = (hash ^ hash>>31 + word + 1) * 0x9e3779b97f4a7c15
	return (hash ^ hash>>29) * 0xd6e8feb86659fd93
}

// settle repeats passes until the bounds on the flip-flops hold from one cycle to the next, and reports whether they do.
func (a *analysis) settle(mayRefresh bool) bool {
	a.failed = a.written()+a.PackKept > a.most // no bootstrap gives a bit that could be stored
	a.mayRefresh, a.unsettled = mayRefresh, true
	for pass := 0; a.unsettled && !a.failed; pass++ {
		a.unsettled, a.impatient = false, pass >= patience
		for v := 0; v < len(a.noises) && !a.failed; v++ {
			a.noises[v] = a.bounded(Value(v))
			a.work++
		}
	}
	return !a.failed
}

// bootstrapOf returns the noise that a bootstrap leaves, under the name of a value.
func (a *analysis) bootstrapOf(v Value) noise {
	return noise{bootstrapped: a.Bootstrap, total: a.Bootstrap, sources: oneSource(a.names[v])}
}

// arg returns the noise of an argument, as the operation reads it.
func (a *analysis) arg(v Value, i int) noise {
	arg := a.program.Ops[v].Args[i]
	if a.refreshes(v, i) {
		return a.bootstrapOf(arg)
	}
	return a.noises[arg]
}

// canRefresh reports whether a bootstrap of an argument is allowed, and would help.
func (a *analysis) canRefresh(v Value, i int) bool {
	op := &a.program.Ops[v]
	arg := &a.program.Ops[op.Args[i]]
	keepsItsError := op.Kind == Delta && i == 1 // the old cell, whose error is to cancel
	return a.mayRefresh && !keepsItsError && arg.Type == Bit && arg.Encoding.isOneBit() && a.arg(v, i).total > a.Bootstrap
}

// refreshNoisiest has an operation read its noisiest argument through a bootstrap, and reports whether it could.
func (a *analysis) refreshNoisiest(v Value) bool {
	noisiest := -1
	for i := range a.program.Ops[v].Args {
		if a.canRefresh(v, i) && (noisiest < 0 || a.arg(v, i).total > a.arg(v, noisiest).total) {
			noisiest = i
		}
	}
	if noisiest >= 0 {
		a.refreshed[v] |= 1 << noisiest
	}
	return noisiest >= 0
}

// limit is the most variance that propagate may return for an operation. Every bit stays fit for a bootstrap.
func (a *analysis) limit(op *Op) float64 {
	margin := op.Encoding.margin()
	if op.Kind == Bootstrap {
		margin = op.Margin
	}
	switch {
	case op.Kind == Linear && op.Encoding == Pair:
		return a.mostInPair
	case margin == Parity.margin():
		return a.most
	}
	return a.mostInGate
}

// bounded returns the noise of an operation, after refreshing its arguments until that is within its limit.
func (a *analysis) bounded(v Value) noise {
	op := &a.program.Ops[v]
	result := a.propagate(v)
	// A polynomial is checked where a bit is taken from it, or where it is stored.
	for op.Type == Bit && result.total > a.limit(op) && !a.failed {
		a.failed = !a.refreshNoisiest(v)
		result = a.propagate(v)
	}
	if op.Kind == Bootstrap && !a.dropped[v] {
		return a.bootstrapOf(v)
	}
	return result
}

// propagate returns the noise of an operation's result; for a Bootstrap, of the sum that it decides on.
func (a *analysis) propagate(v Value) noise {
	op := &a.program.Ops[v]
	switch op.Kind {
	case Linear, Bootstrap:
		return a.sum(v)
	case Lower:
		if op.Encoding == Quarter {
			return addedNoise(4 * a.Lower) // it takes two levels of the selector
		}
		return addedNoise(a.Lower)
	case CMux:
		return a.selection(v)
	case Input:
		return addedNoise(a.Fresh + a.Storage)
	case Flop:
		if op.Type == Bit {
			result := storedNoise(a.flopBounds[op.Index])
			result.hold = hold{active: true, flop: int32(op.Index)}
			return result
		}
	case Row:
		if memory := a.program.Banks[op.Index].Memory; a.program.Netlist.Memories[memory].Role == netlist.ROM {
			return addedNoise(a.Fresh + a.Storage)
		}
		return storedNoise(a.program.Wear[op.Index].Limit)
	case Rotate, Extract, Rest:
		return a.arg(v, 0)
	case Delta:
		// The stored error cancels, and leaves what reading it added.
		return a.arg(v, 0).plus(addedNoise(a.arg(v, 1).added))
	case Pack:
		a.packs[op.Index] = v
		worst := 0.0
		for _, delta := range op.Args {
			worst = max(worst, a.noises[delta].total)
		}
		return addedNoise(worst + a.PackKept)
	case Store:
		a.store(op)
	case SetFlop:
		a.setFlop(v)
	}
	return noise{}
}

func (a *analysis) sum(v Value) noise {
	op := &a.program.Ops[v]
	switch len(op.Args) {
	case 0:
		return noise{}
	case 1:
		return a.arg(v, 0).times(op.Scale[0])
	}
	return a.arg(v, 0).times(op.Scale[0]).plus(a.arg(v, 1).times(op.Scale[1]))
}

func (a *analysis) selection(v Value) noise {
	result := a.arg(v, 1).or(a.arg(v, 2), a.cmux)
	result.steering++
	if selector := &a.program.Ops[a.program.Ops[v].Args[0]]; selector.Kind == Flop {
		result.oldest = max(result.oldest, a.ages[selector.Index])
	}
	return result
}

// store checks that the written word starts within the bank's Base, and records what the write adds to all others.
func (a *analysis) store(op *Op) {
	wear, word := &a.program.Wear[op.Index], a.noises[op.Args[0]]
	sweeping := float64(a.program.Banks[op.Index].Slots+1) * a.PackCleared
	wear.Growth = max(wear.Growth, a.growth(*wear, word.steering, word.oldest)+sweeping+a.Storage)
	a.failed = a.failed || 2*wear.Growth > wear.Limit-wear.Base
	if word.total <= wear.Base {
		return
	}
	pack := a.packs[op.Index]
	onTheWay := word.total - a.noises[pack].total + a.PackKept
	for _, delta := range a.program.Ops[pack].Args {
		if a.noises[delta].total+onTheWay > wear.Base && a.refreshNoisiest(delta) {
			a.unsettled = true
		}
	}
	a.failed = a.failed || !a.unsettled
}

// setFlop raises a flip-flop's bound to the noise of its input, or else refreshes the input.
func (a *analysis) setFlop(v Value) {
	op := &a.program.Ops[v]
	holding := &a.program.Flops[op.Index]
	if holding.Type != Bit {
		return
	}
	next := a.arg(v, 0)
	holdsItself := next.hold.active && int(next.hold.flop) == op.Index
	holding.Recirculates = holdsItself && next.hold.cmuxes > 0
	needed := next.total
	if holdsItself {
		needed = max(next.hold.other, a.Bootstrap) + float64(next.hold.cmuxes)*a.cmux*HoldCycles
	}
	if needed <= a.flopBounds[op.Index] {
		return
	}
	if !a.impatient && needed*headroom <= a.limit(&a.program.Ops[op.Args[0]]) {
		a.flopBounds[op.Index], a.unsettled = needed*headroom, true
		return
	}
	holding.Recirculates = false
	a.failed = !a.refreshNoisiest(v)
}
