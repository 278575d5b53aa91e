//go:build long

package eval

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

// wordNoise returns the measured variance of the errors in a run of RAM words.
func wordNoise(t *testing.T, k keys, state *State, firstWord, words int) float64 {
	bits, err := state.RAMBits("ram", 16*firstWord, 16*words)
	require.NoError(t, err)
	return meanSquare(k, bits)
}

// A 512-byte RAM runs at the default parameters until the sweep has gone round it twice.
func TestRAMNoiseAgreesWithTheModel(t *testing.T) {
	const words, lastRow, sampleEvery = 256, 192, 25 // the last row has the rewritten word, and so gets most noise
	k := defaultKeys()
	design, in := memoryDesign(8, 1)
	program, err := Compile(design, k.secret.Parameters(), Options{Mapping: Leveled})
	require.NoError(t, err)
	want, err := NewSimulator(design, in)
	require.NoError(t, err)
	wear, machine := program.cycle.Program.Wear[0], encryptedMachine(t, program, k, in)
	period := int(1 / wear.Rate())
	var rewritten, oldest float64
	var rewrittenSamples, oldestSamples int
	for machine.Cycles() < 2*period {
		machine.Step()
		want.Step()
		cycle := machine.Cycles()
		if cycle%sampleEvery != 0 {
			continue
		}
		state := machine.State()
		got, err := state.Decrypt(k.secret)
		require.NoError(t, err)
		require.Equal(t, want.Result(), got)
		rewritten, rewrittenSamples = rewritten+wordNoise(t, k, state, words-1, 1), rewrittenSamples+1
		// The words just ahead of the sweep have waited longest. At first they started with no noise to speak of.
		ahead := int(float64(cycle)*wear.Rate()*words)%words + 2
		if cycle > period && ahead >= lastRow && ahead+4 < words {
			oldest, oldestSamples = oldest+wordNoise(t, k, state, ahead, 4), oldestSamples+1
		}
		if cycle == period/2/sampleEvery*sampleEvery {
			growth := wordNoise(t, k, state, lastRow, words-lastRow-1) / float64(cycle)
			t.Logf("growth in a cycle: measured 2^%.1f, bound 2^%.1f", math.Log2(growth), math.Log2(wear.Growth))
			require.Less(t, growth, wear.Growth)
			require.Greater(t, growth, wear.Growth/8)
		}
	}
	rewritten, oldest = rewritten/float64(rewrittenSamples), oldest/float64(oldestSamples)
	t.Logf("after %d cycles, a word rewritten in each: measured 2^%.1f, bound 2^%.1f", 2*period, math.Log2(rewritten), math.Log2(wear.Base))
	t.Logf("an untouched word, just before its refresh: measured 2^%.1f, bound 2^%.1f", math.Log2(oldest), math.Log2(wear.Limit))
	require.Less(t, rewritten, wear.Base)
	require.Greater(t, rewritten, wear.Base/8)
	require.Less(t, oldest, wear.Limit)
	require.Greater(t, oldest, wear.Limit/8)
}
