package synth

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/internal/circuits"
	"github.com/vsp/vsp/synth/netlist"
)

// checkPasses runs each pass three times on a random circuit, under settings that the seed picks.
// Where the circuit has no state, the comparison is exhaustive.
func checkPasses(t *testing.T, seed uint64, changed map[string]bool) {
	shape := circuits.Shape{Inputs: 4 + int(seed%9), Outputs: 1 + int(seed%7), Gates: 20 + int(seed%11)*15}
	if seed%2 == 1 {
		shape.Flops, shape.Memories = int(seed%13), int(seed%3)
	}
	n := circuits.Random(seed, shape)
	for p := range pass(len(passes)) {
		s := newSynthesis(netlist.New(""), Options{KeepState: seed%5 == 0})
		s.netlist, s.optimizer.MaxWork, s.optimizer.Heat = n, 1<<40, float64(seed%3)/4
		before := Measure(n)
		s.optimizer.MaxDepth, s.optimizer.Lenient = before.Depth, seed%4 != 0
		s.run(p, p, p)
		require.Empty(t, circuits.Differ(n, s.netlist, 64), "%s on seed %d", passes[p].name, seed)
		require.Empty(t, circuits.NewPath(n, s.netlist), "%s on seed %d", passes[p].name, seed)
		if !s.optimizer.Lenient && (p == rewrite || p == resubstitute || p == balance) {
			require.LessOrEqual(t, s.depth, before.Depth, "%s on seed %d", passes[p].name, seed)
		}
		if s.bootstraps < before.Bootstraps || s.depth < before.Depth {
			changed[passes[p].name] = true
		}
	}
}

func TestEveryPassKeepsTheFunctionAndFindsSomething(t *testing.T) {
	changed := map[string]bool{}
	for seed := range uint64(150) {
		checkPasses(t, seed, changed)
	}
	require.Len(t, changed, len(passes))
}

func TestAnyEffortGivesAnAmountOfWork(t *testing.T) {
	n := circuits.Random(1, circuits.Shape{Inputs: 8, Outputs: 8, Gates: 50})
	work := func(effort float64) int64 {
		return newSynthesis(n, Options{Effort: effort}).optimizer.MaxWork
	}
	for _, effort := range []float64{0, -1, math.NaN()} {
		require.Equal(t, work(1), work(effort))
	}
	require.Greater(t, work(math.Inf(1)), work(1000))
}

func FuzzPasses(f *testing.F) {
	f.Add(uint64(1000))
	f.Fuzz(func(t *testing.T, seed uint64) { checkPasses(t, seed, map[string]bool{}) })
}
