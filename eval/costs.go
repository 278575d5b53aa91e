package eval

import (
	"math"
	"slices"
	"time"

	"github.com/vsp/vsp/eval/internal/engine"
	"github.com/vsp/vsp/eval/internal/schedule"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/tfhe"
)

// Costs are the times of the operations on one thread.
type Costs struct{ costs schedule.Costs }

// typicalCosts steer mapping and scheduling, where only their ratios matter. They are fixed, so that a design
// gives the same program on every machine; they were measured on a Zen 3 core at the default parameters.
var typicalCosts = Costs{schedule.Costs{
	Bootstrap: schedule.Batch{Fixed: 1500 * time.Microsecond, Each: 2200 * time.Microsecond},
	Lift:      schedule.Batch{Fixed: 3000 * time.Microsecond, Each: 3700 * time.Microsecond},
	Second:    350 * time.Microsecond,
	CMux:      18 * time.Microsecond, PolynomialCMux: 25 * time.Microsecond,
	Pack: 500 * time.Microsecond, Linear: time.Microsecond,
}}

// Bootstrap returns the time of one gate in a full batch.
func (c Costs) Bootstrap() time.Duration {
	return c.costs.Bootstrap.Of(schedule.MaxBatch) / schedule.MaxBatch
}

// CircuitBootstrap returns the time of one circuit bootstrap in a full batch.
func (c Costs) CircuitBootstrap() time.Duration {
	return c.costs.Lift.Of(schedule.MaxBatch) / schedule.MaxBatch
}

// CMux returns the time of one selection between two bits.
func (c Costs) CMux() time.Duration { return c.costs.CMux }

// cycle returns the average time of a cycle, with its share of the refreshes that come a word at a time.
func (c Costs) cycle(s *schedule.Schedule) time.Duration {
	const word = 16
	burst := c.costs.Bootstrap.Of((word+s.Threads-1)/s.Threads) + c.costs.Pack
	bursts := s.Program.Refreshes() / word
	if atOnce := float64(s.Threads) / word; bursts > 1 && atOnce > 1 {
		bursts = math.Ceil(bursts / atOnce)
	}
	return s.Simulate(&c.costs) + time.Duration(bursts*float64(burst))
}

// MeasureCosts times the operations on this machine. At the default parameters that takes about half a second.
func MeasureCosts(key *tfhe.EvaluationKey) Costs {
	const small, large = 2, 8
	a := engine.NewEncrypted(key)
	bits, selectors, sums := make([]*tfhe.TLWE, 2*large), make([]*tfhe.TRGSW, large), make([]leveled.Sum, large)
	for i := range bits {
		bits[i] = a.NewBit()
	}
	for i := range selectors {
		selectors[i], sums[i].Amplitude = a.NewSelector(), 1
	}
	polynomial, other := a.NewPolynomial(), a.NewPolynomial()
	batch := func(run func(n int)) schedule.Batch {
		short, long := medianTime(func() { run(small) }), medianTime(func() { run(large) })
		each := min(max((long-short)/(large-small), long/(2*large)), long/large)
		return schedule.Batch{Fixed: long - large*each, Each: each}
	}
	// Going through all the selectors keeps them out of the nearest cache, as in a real cycle.
	perSelector := func(run func(*tfhe.TRGSW)) time.Duration {
		return medianTime(func() {
			for _, selector := range selectors {
				run(selector)
			}
		}) / large
	}
	return Costs{schedule.Costs{
		Bootstrap:      batch(func(n int) { a.Decide(bits[:n], sums[:n]) }),
		Lift:           batch(func(n int) { a.Lift(selectors[:n], nil, bits[:n]) }),
		CMux:           perSelector(func(s *tfhe.TRGSW) { a.CMux(bits[0], s, bits[1], bits[2]) }),
		PolynomialCMux: perSelector(func(s *tfhe.TRGSW) { a.CMuxPolynomial(polynomial, s, polynomial, other) }),
		Linear:         perSelector(func(*tfhe.TRGSW) { a.Linear(bits[0], leveled.Sum{Scale: [2]int8{1, 1}}, bits[1], bits[2]) }),
		Pack:           medianTime(func() { a.Pack(polynomial, bits) }),
	}}
}

// medianTime is a better guide than the least time, on a machine that others share.
func medianTime(run func()) time.Duration {
	var times [5]time.Duration
	for i := range times {
		start := time.Now()
		run()
		times[i] = time.Since(start)
	}
	slices.Sort(times[:])
	return times[len(times)/2]
}
