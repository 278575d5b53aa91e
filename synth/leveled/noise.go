package leveled

import (
	"math"
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// noise bounds the error of a value.
type noise struct {
	variance float64
	depth    int32 // CMuxes on the longest path from a row or a Pack
	// Where only CMuxes lie between the value and one flip-flop, that flip-flop's error is accounted for apart:
	// carrier is its index plus one, carried the CMuxes passed, and other the variance on all other paths.
	carrier, carried int32
	other            float64
	// independent marks the result of a bootstrap, whose error has nothing to do with any other.
	independent bool
}

// remedies says where a program is bootstrapped for the sake of noise alone.
type remedies struct {
	cuts     []uint8   // for each operation, a bit for each argument that it reads through a new bootstrap
	bypassed []bool    // for each operation, whether it is a bootstrap that can be left out
	bounds   []float64 // on the variance of each flip-flop
}

func (r remedies) clone() remedies {
	return remedies{slices.Clone(r.cuts), slices.Clone(r.bypassed), slices.Clone(r.bounds)}
}

// analysis proves a bound on the noise of every value, for any number of cycles.
type analysis struct {
	budget
	remedies
	program *Program
	limits  [3]float64 // on the variance into a gate's bootstrap, by its margin
	noises  []noise
	packs   []Value // the Pack of each bank

	mayCut    bool
	cutRising bool // bootstrap a flip-flop's input rather than raise its bound
	unsettled bool // the pass changed a bound or a cut, so another must follow
	failed    bool
}

const (
	// patience is how many passes a bound may keep rising before it is taken for a loop.
	patience = 10
	// headroom ends the small rises that rounding alone would cause.
	headroom = 1.01
)

func newAnalysis(program *Program, model Noise, gateRisk float64) *analysis {
	a := &analysis{
		budget: newBudget(model), program: program,
		noises: make([]noise, len(program.Ops)), packs: make([]Value, len(program.Banks)),
	}
	a.remedies = remedies{make([]uint8, len(program.Ops)), make([]bool, len(program.Ops)), make([]float64, len(program.Flops))}
	for i := range a.bounds {
		a.bounds[i] = a.Bootstrap
	}
	a.limits[1], a.limits[2] = tolerance(gateRisk, 1)-a.BootstrapInput, a.most
	program.Wear = nil
	for _, bank := range program.Banks {
		program.Wear = append(program.Wear, a.wear(bank, program.Netlist.Memories[bank.Memory].Role))
	}
	return a
}

// settle repeats passes until the bounds on the flip-flops hold from one cycle to the next, and reports whether they do.
func (a *analysis) settle(mayCut bool) bool {
	// A sweep must be able to bring a word down to its bank's Base.
	a.failed = a.Bootstrap+a.PackKept > a.wear(Bank{}, netlist.RAM).Base
	a.mayCut, a.unsettled = mayCut, true
	for pass := 0; a.unsettled && !a.failed; pass++ {
		a.unsettled, a.cutRising = false, pass >= patience
		for i := 0; i < len(a.noises) && !a.failed; i++ {
			a.noises[i] = a.bounded(Value(i))
		}
	}
	return !a.failed
}

func (a *analysis) bootstrapped() noise {
	return noise{variance: a.Bootstrap, other: a.Bootstrap, independent: true}
}

func (a *analysis) arg(v Value, i int) noise {
	if a.cuts[v]>>i&1 != 0 {
		return a.bootstrapped()
	}
	return a.noises[a.program.Ops[v].Args[i]]
}

// cut bootstraps an argument, if that is allowed and helps.
func (a *analysis) cut(v Value, i int) bool {
	helps := a.program.Ops[a.program.Ops[v].Args[i]].Type == Bit && a.arg(v, i).variance > a.Bootstrap
	if a.mayCut && helps {
		a.cuts[v] |= 1 << i
	}
	return a.mayCut && helps
}

// bounded returns the noise of an operation, after cutting its noisiest arguments until that is within its limit.
func (a *analysis) bounded(v Value) noise {
	op := &a.program.Ops[v]
	for {
		result, limit := a.propagate(v), a.most
		if op.Kind == Bootstrap {
			limit = a.limits[op.Margin]
		}
		// A polynomial is checked where a bit is taken from it, or where it is stored.
		if result.variance <= limit || op.Type == Polynomial {
			if op.Kind == Bootstrap && !a.bypassed[v] {
				return a.bootstrapped()
			}
			return result
		}
		noisiest := 0
		for i := range op.Args {
			// The cell in a Delta must keep its error, to cancel it.
			if op.Kind != Delta && a.arg(v, i).variance > a.arg(v, noisiest).variance {
				noisiest = i
			}
		}
		if len(op.Args) == 0 || !a.cut(v, noisiest) {
			a.failed = true
			return result
		}
	}
}

// propagate returns the noise of an operation's result; for a Bootstrap, of the sum that it decides on.
func (a *analysis) propagate(v Value) noise {
	op := &a.program.Ops[v]
	plainNoise := func(variance float64) noise { return noise{variance: variance, other: variance} }
	switch op.Kind {
	case Linear, Bootstrap:
		if len(op.Args) == 1 && op.Scale[0]*op.Scale[0] == 1 {
			return a.arg(v, 0)
		}
		return plainNoise(a.sum(v))
	case Lower:
		return plainNoise(a.Lower)
	case CMux:
		return a.selection(a.arg(v, 1), a.arg(v, 2))
	case Input:
		return plainNoise(a.Fresh + a.Storage)
	case Flop:
		if op.Type == Bit {
			return noise{variance: a.bounds[op.Index], carrier: int32(op.Index) + 1}
		}
	case Row:
		return plainNoise(a.program.Wear[op.Index].Limit)
	case Rotate, Extract:
		return a.arg(v, 0)
	case Delta:
		// The stored error cancels, and leaves what reading it added.
		written, read := a.arg(v, 0), float64(a.arg(v, 1).depth)*reuse*a.Product
		if written.independent {
			return plainNoise(written.variance + read)
		}
		return plainNoise(square(math.Sqrt(written.variance) + math.Sqrt(read)))
	case Pack:
		a.packs[op.Index] = v
		worst := 0.0
		for _, delta := range op.Args {
			worst = max(worst, a.noises[delta].variance)
		}
		return plainNoise(worst + a.PackKept)
	case Store:
		a.store(op)
	case SetFlop:
		a.setFlop(v)
	}
	return noise{}
}

func square(x float64) float64 { return x * x }

// sum takes two errors to be fully correlated, unless they come straight from different bootstraps.
func (a *analysis) sum(v Value) float64 {
	op := &a.program.Ops[v]
	var variance, deviation float64
	for i := range op.Args {
		arg := a.arg(v, i)
		scaled := square(float64(op.Scale[i])) * arg.variance
		variance, deviation = variance+scaled, deviation+math.Sqrt(scaled)
	}
	// Only the two halves of a MUX are sure to be bootstraps of different ciphertexts.
	if len(op.Args) == 2 && op.Kind == Linear && op.Offset == 1 {
		return variance
	}
	return square(deviation)
}

func (a *analysis) selection(x, y noise) noise {
	added := reuse * a.Product
	result := noise{variance: max(x.variance, y.variance) + added, depth: max(x.depth, y.depth) + 1}
	if x.carrier != 0 && y.carrier != 0 && x.carrier != y.carrier {
		result.other = result.variance
		return result
	}
	result.carrier, result.carried = max(x.carrier, y.carrier), max(x.carried, y.carried)+1
	if result.carrier == 0 {
		result.carried = 0
	}
	result.other = max(x.other, y.other) + added
	return result
}

// store checks that the written word starts within the bank's Base, and records what the write adds to all others.
func (a *analysis) store(op *Op) {
	wear, delta := &a.program.Wear[op.Index], a.noises[op.Args[0]]
	// Selectors are made anew in each cycle, so over a sweep their errors do average out. Allow for one that is not.
	sweeping := float64(a.program.Banks[op.Index].Slots+1) * a.PackCleared
	wear.Growth = max(wear.Growth, float64(delta.depth+reuse)*a.Product+sweeping+a.Storage)
	a.failed = a.failed || 2*wear.Growth > wear.Limit-wear.Base
	if delta.variance <= wear.Base {
		return
	}
	pack := a.packs[op.Index]
	allowed := wear.Base - (delta.variance - a.noises[pack].variance) - a.PackKept
	for _, v := range a.program.Ops[pack].Args {
		if a.noises[v].variance > allowed && a.cut(v, 0) {
			a.unsettled = true
		}
	}
	a.failed = a.failed || !a.unsettled
}

func (a *analysis) setFlop(v Value) {
	index := a.program.Ops[v].Index
	holding := &a.program.Flops[index]
	if holding.Type != Bit {
		return
	}
	next := a.arg(v, 0)
	needed := next.variance
	own := next.carrier == int32(index)+1
	if holding.Recirculates = own && next.carried > 0; own {
		needed = max(next.other, a.Bootstrap) + float64(next.carried)*reuse*a.Product*HoldCycles
	}
	switch {
	case needed <= a.bounds[index]:
	case !a.cutRising && needed*headroom <= a.most:
		a.bounds[index], a.unsettled = needed*headroom, true
	case a.cut(v, 0):
		holding.Recirculates = false
	default:
		a.failed = true
	}
}

// failure adds up the risks of all decisions in a cycle, and of bootstrapping or decrypting the whole state after it.
func (a *analysis) failure() float64 {
	total, parity := 0.0, 0
	for i := range a.program.Ops {
		v, op := Value(i), &a.program.Ops[i]
		for j := range min(len(op.Args), 3) {
			if a.cuts[v]>>j&1 != 0 {
				total += risk(a.noises[op.Args[j]].variance+a.BootstrapInput, refreshOf(a.program, op.Args[j]).Margin)
			}
		}
		switch {
		case op.Kind == Bootstrap && !a.bypassed[v]:
			total += risk(a.sum(v)+a.BootstrapInput, op.Margin)
		case op.Kind == SetFlop && a.program.Flops[op.Index].Gate:
			total += risk(4*a.bounds[op.Index]+a.Storage+a.BootstrapInput, 2)
		case op.Kind == Lift, op.Kind == Output, op.Kind == SetFlop:
			parity++
		}
	}
	for i, bank := range a.program.Banks {
		total += float64(bank.Width<<bank.AddrWidth) * risk(a.program.Wear[i].Limit+a.Storage+a.BootstrapInput, 2)
	}
	return total + float64(parity)*parityRisk
}
