package eval

import (
	"math"
	"slices"
	"time"

	"github.com/vsp/vsp/eval/internal/schedule"
	"github.com/vsp/vsp/tfhe"
)

// Costs are the times of the operations on one thread.
type Costs struct{ costs schedule.Costs }

// typicalCosts steer mapping and scheduling, where only their ratios matter. They are fixed, so that a design
// gives the same program on every machine; they were measured on a Zen 3 core at the default parameters.
var typicalCosts = Costs{schedule.Costs{
	Bootstrap: schedule.Batch{Fixed: 1500 * time.Microsecond, Each: 2200 * time.Microsecond},
	Lift:      schedule.Batch{Fixed: 3000 * time.Microsecond, Each: 3700 * time.Microsecond},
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

// MeasureCosts times the operations on this machine. At the default parameters that takes a quarter of a second.
func MeasureCosts(key *tfhe.EvaluationKey) Costs {
	const small, large = 2, 8
	params, evaluator := key.Parameters(), tfhe.NewEvaluator(key)
	bits, selectors, amplitudes := make([]*tfhe.TLWE, 2*large), make([]*tfhe.TRGSW, large), make([]float64, large)
	for i := range bits {
		bits[i] = tfhe.NewTLWE(params)
	}
	for i := range selectors {
		selectors[i], amplitudes[i] = tfhe.NewTRGSW(key), tfhe.GateTrue
	}
	polynomial, other := tfhe.NewTRLWE(params), tfhe.NewTRLWE(params)
	batch := func(run func(n int)) schedule.Batch {
		short, long := fastestOf(2, func() { run(small) }), fastestOf(2, func() { run(large) })
		each := min(max((long-short)/(large-small), long/(2*large)), long/large)
		return schedule.Batch{Fixed: long - large*each, Each: each}
	}
	// Going through all the selectors keeps them out of the nearest cache, as in a real cycle.
	perSelector := func(run func(*tfhe.TRGSW)) time.Duration {
		return fastestOf(4, func() {
			for _, selector := range selectors {
				run(selector)
			}
		}) / large
	}
	return Costs{schedule.Costs{
		Bootstrap:      batch(func(n int) { evaluator.Bootstrap(bits[:n], bits[:n], amplitudes[:n]) }),
		Lift:           batch(func(n int) { evaluator.CircuitBootstrap(selectors[:n], bits[:n]) }),
		CMux:           perSelector(func(s *tfhe.TRGSW) { evaluator.CMux(bits[0], s, bits[1], bits[2]) }),
		PolynomialCMux: perSelector(func(s *tfhe.TRGSW) { evaluator.CMuxTRLWE(polynomial, s, polynomial, other) }),
		Linear:         perSelector(func(*tfhe.TRGSW) { bits[0].Combine(1, bits[1], 1, bits[2], 0) }),
		Pack:           fastestOf(2, func() { evaluator.Pack(polynomial, bits) }),
	}}
}

func fastestOf(tries int, run func()) time.Duration {
	times := make([]time.Duration, tries)
	for i := range times {
		start := time.Now()
		run()
		times[i] = time.Since(start)
	}
	return slices.Min(times)
}
