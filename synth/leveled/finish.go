package leveled

import (
	"errors"
	"slices"
)

// The bootstraps that change nothing but the noise.
var (
	parityRefresh = Sum{Scale: [2]int8{1}, Offset: -2, Amplitude: 2, After: 2, Margin: 2}
	gateRefresh   = Sum{Scale: [2]int8{1}, Amplitude: 1, Margin: 1}
)

// refreshOf returns the refresh that keeps a bit's encoding.
func refreshOf(p *Program, v Value) Sum {
	op := &p.Ops[v]
	for op.Kind == Linear && len(op.Args) > 0 && op.Scale[0]%2 != 0 {
		op = &p.Ops[op.Args[0]]
	}
	if op.Amplitude == 1 || op.Kind == Flop && p.Flops[op.Index].Gate || op.Kind == Linear && op.Offset%2 != 0 {
		return gateRefresh
	}
	return parityRefresh
}

// pruneWork bounds the operations that are analysed in the search for needless refreshes.
const pruneWork = 20_000_000

var errNoise = errors.New("the parameters are too noisy for this circuit: a cycle could fail with a probability above 2^-40")

// finish adds the bootstraps that the noise demands, drops the refreshes that it does not, and proves the result.
func finish(draft *Program, model Noise) (*Program, error) {
	draft = rewrite(draft, nil)
	// Few gates come near the first allowance. Where many do, the second is small enough for all.
	for _, gateRisk := range []float64{maxFailure / 64, maxFailure / float64(4*len(draft.Ops)+4)} {
		a := newAnalysis(draft, model, gateRisk)
		if !a.settle(true) {
			continue
		}
		// A late cut can make an early one needless, so they are pruned with the rest.
		cut := rewrite(draft, &a.remedies)
		if a = newAnalysis(cut, model, gateRisk); !a.settle(true) {
			continue
		}
		a.prune()
		if !a.settle(false) {
			continue
		}
		if cut.Failure = a.failure(); cut.Failure <= maxFailure {
			return rewrite(cut, &a.remedies), nil
		}
	}
	return nil, errNoise
}

// prune tries to do without each refresh. The search places them by a rule that is simpler than the analysis, and safer.
func (a *analysis) prune() {
	work := 0
	for v, op := range slices.Backward(a.program.Ops) {
		if op.Kind != Bootstrap || op.Sum != parityRefresh {
			continue
		}
		if work += patience * len(a.noises); work > pruneWork {
			return
		}
		before := a.clone()
		a.bypassed[v] = true
		if !a.settle(false) {
			a.remedies = before
		}
	}
}

// rewrite returns the operations that the state or an output depends on, with the remedies applied, if any.
func rewrite(p *Program, r *remedies) *Program {
	live := make([]bool, len(p.Ops))
	for v, op := range slices.Backward(p.Ops) {
		if live[v] = live[v] || op.Type == Nothing; live[v] {
			for _, arg := range op.Args {
				live[arg] = true
			}
		}
	}
	result := *p
	result.Ops = nil
	b := &builder{Program: &result, known: map[opKey]Value{}}
	moved := make([]Value, len(p.Ops))
	for v, op := range p.Ops {
		if !live[v] {
			continue
		}
		args := make([]Value, len(op.Args))
		for i, arg := range op.Args {
			if args[i] = moved[arg]; r != nil && r.cuts[v]>>i&1 != 0 {
				args[i] = b.add(Op{Kind: Bootstrap, Type: Bit, Args: []Value{args[i]}, Sum: refreshOf(p, arg), Node: p.Ops[arg].Node})
			}
		}
		if op.Args = args; r != nil && r.bypassed[v] {
			moved[v] = args[0]
		} else {
			moved[v] = b.add(op)
		}
	}
	return &result
}
