package tfhe

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

// assisted repeats work on one evaluator, with others that assist it and each other, until they have had many shares.
func assisted(key *EvaluationKey, work func(*Evaluator)) {
	const enough = 20
	team := []*Evaluator{NewEvaluator(key), NewEvaluator(key), NewEvaluator(key)}
	var shares atomic.Int32
	var done atomic.Bool
	var group sync.WaitGroup
	defer group.Wait()
	defer done.Store(true)
	for _, e := range team[1:] {
		group.Go(func() {
			for turn := 0; !done.Load(); turn++ {
				if e.Assist(team[turn%len(team)]) {
					shares.Add(1)
				}
				runtime.Gosched()
			}
		})
	}
	for shares.Load() < enough {
		work(team[0])
	}
}

func TestAssistanceChangesNoBitOfAResult(t *testing.T) {
	onBothSets(t, func(t *testing.T, k keys, alone *Evaluator) {
		const count = 7
		src, amplitudes := freshBits(k, count), []float64{0.1, 0.2, 0.3, 0.4, 0.15, 0.25, 0.35}

		want := freshBits(k, count)
		alone.Bootstrap(want, src, amplitudes)
		assisted(k.expanded, func(e *Evaluator) {
			got := freshBits(k, count)
			e.Bootstrap(got, src, amplitudes)
			require.Equal(t, want, got)
		})

		lift := func(e *Evaluator) (selectors []*TRGSW) {
			for range count {
				selectors = append(selectors, NewTRGSW(k.expanded))
			}
			e.CircuitBootstrap(selectors, src)
			return selectors
		}
		selectors := lift(alone)
		assisted(k.expanded, func(e *Evaluator) { require.Equal(t, selectors, lift(e)) })
	})
}

func TestAnIdleEvaluatorNeedsNoAssistance(t *testing.T) {
	k := insecureKeys()
	e, other := NewEvaluator(k.expanded), NewEvaluator(k.expanded)
	k.selectors(other, true, false, true)
	require.False(t, e.Assist(other))
	require.Panics(t, func() { e.Assist(NewEvaluator(newKeys(k.params).expanded)) })
}
