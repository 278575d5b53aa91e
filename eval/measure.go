package eval

import (
	"slices"
	"time"

	"github.com/vsp/vsp/eval/internal/engine"
	"github.com/vsp/vsp/eval/internal/schedule"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/tfhe"
)

// The sizes of the batches that are timed, beside a single operation.
const smallBatch, largeBatch = 2, 8

// MeasureCosts times the operations on this machine. At the default parameters that takes a fraction of a second.
func MeasureCosts(key *tfhe.EvaluationKey) Costs {
	a := engine.NewEncrypted(key)
	bits, sums := make([]*tfhe.TLWE, 2*largeBatch), make([]leveled.Sum, largeBatch)
	selectors, seconds := make([]*tfhe.TRGSW, largeBatch), make([]*tfhe.TRGSW, largeBatch)
	for i := range bits {
		bits[i] = a.NewBit()
	}
	for i := range selectors {
		selectors[i], seconds[i], sums[i].Amplitude = a.NewSelector(), a.NewSelector(), 1
	}
	polynomial, other := a.NewPolynomial(), a.NewPolynomial()
	// Going through all the selectors keeps them out of the nearest cache, as in a real cycle.
	withEachSelector := func(run func(*tfhe.TRGSW)) func() {
		return func() {
			for _, selector := range selectors {
				run(selector)
			}
		}
	}
	var watch stopwatch
	bootstraps := watch.addBatches(func(n int) { a.Decide(bits[:n], sums[:n]) })
	lifts := watch.addBatches(func(n int) { a.Lift(selectors[:n], nil, bits[:n]) })
	pairs := watch.add(func() { a.Lift(selectors, seconds, bits[:largeBatch]) })
	cmuxes := watch.add(withEachSelector(func(s *tfhe.TRGSW) { a.CMux(bits[0], s, bits[1], bits[2]) }))
	polynomialCMuxes := watch.add(withEachSelector(func(s *tfhe.TRGSW) { a.CMuxPolynomial(polynomial, s, polynomial, other) }))
	linears := watch.add(withEachSelector(func(*tfhe.TRGSW) { a.Linear(bits[0], leveled.Sum{Scale: [2]int8{1, 1}}, bits[1], bits[2]) }))
	pack := watch.add(func() { a.Pack(polynomial, bits) })
	watch.run()

	lift := lifts.fit()
	// The difference of two times is easily disturbed, so it is kept within reason.
	second := (pairs.median() - lift.Of(largeBatch)) / largeBatch
	second = min(max(second, lift.Each/20), lift.Each/4)
	return Costs{schedule.Costs{
		Bootstrap: bootstraps.fit(), Lift: lift, Second: second,
		CMux: cmuxes.median() / largeBatch, PolynomialCMux: polynomialCMuxes.median() / largeBatch,
		Linear: linears.median() / largeBatch, Pack: pack.median(),
	}}
}

// A stopwatch times several pieces of work in turns. Where the machine is busy for a moment, that then spoils
// one time of each piece, which the median drops, and not all the times of one piece.
type stopwatch struct{ pieces []*timedWork }

// turns is the fewest that give a median, since a run waits for this measurement before its first cycle.
const turns = 3

type timedWork struct {
	do    func()
	times [turns]time.Duration
}

func (s *stopwatch) add(do func()) *timedWork {
	piece := &timedWork{do: do}
	s.pieces = append(s.pieces, piece)
	return piece
}

func (s *stopwatch) run() {
	for turn := range turns {
		for _, piece := range s.pieces {
			start := time.Now()
			piece.do()
			piece.times[turn] = time.Since(start)
		}
	}
}

func (w *timedWork) median() time.Duration { return slices.Sorted(slices.Values(w.times[:]))[turns/2] }

// timedBatches are batches of one kind, in three sizes.
type timedBatches struct{ alone, small, large *timedWork }

func (s *stopwatch) addBatches(do func(size int)) timedBatches {
	ofSize := func(size int) *timedWork { return s.add(func() { do(size) }) }
	return timedBatches{alone: ofSize(1), small: ofSize(smallBatch), large: ofSize(largeBatch)}
}

// fit draws a line through the times of the small and the large batch. One alone waits for memory, and lies above it.
func (b timedBatches) fit() schedule.Batch {
	alone, small, large := b.alone.median(), b.small.median(), b.large.median()
	// On a disturbed machine the slope could be anything, so the fixed part is kept between none and half of the large batch.
	each := (large - small) / (largeBatch - smallBatch)
	each = min(max(each, large/(2*largeBatch)), large/largeBatch)
	return schedule.Batch{Fixed: large - largeBatch*each, Each: each, Least: min(alone, small)}
}
