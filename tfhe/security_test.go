package tfhe

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/tfhe/internal/random"
)

// curve128 is the least log2 variance at which tfhe-rs rates a uniform binary key as 128-bit.
func curve128(dimension, logModulus int) float64 {
	return max(5.35186-0.0513936*float64(dimension), 4-2*float64(logModulus))
}

func TestDefaultParametersAreOnPublishedPoints(t *testing.T) {
	p := DefaultParameters()
	require.GreaterOrEqual(t, 2*math.Log2(p.ringSigma), curve128(rank*p.degree, 64))

	// ParamsBinary of tfhe-go v0.6.1, modulo 2^32.
	require.Equal(t, 687, p.smallDimension)
	require.Equal(t, 3, blockSize)
	require.GreaterOrEqual(t, p.smallSigma, 0.00002120846893069971872305794214)

	require.False(t, p.Insecure())
	require.True(t, InsecureParameters().Insecure())
	require.True(t, Parameters{}.Insecure())
}

func TestKeysHaveTheDistributionThatSecurityAssumes(t *testing.T) {
	const count = 16
	p := DefaultParameters()
	var choices [1 << blockSize]float64
	var ones float64
	seen := map[string]bool{}
	for range count {
		k := NewSecretKey(p)
		seen[string(k.Append(nil))] = true
		for block := range slices.Chunk(k.small, blockSize) {
			choices[block[0]|block[1]<<1|block[2]<<2]++
		}
		require.Len(t, k.ring, 2048)
		for _, bit := range k.ring {
			ones += float64(bit)
		}
	}
	require.Len(t, seen, count)
	require.InDelta(t, count*1024, ones, 6*math.Sqrt(count*2048./4))
	require.Equal(t, float64(count*229), choices[0]+choices[1]+choices[2]+choices[4])
	for _, choice := range []int{0, 1, 2, 4} {
		require.InDelta(t, count*229./4, choices[choice], 6*math.Sqrt(count*229*3./16))
	}
}

// schoolbookPhase subtracts mask·key from a body exactly, without the FFT.
func (k keys) schoolbookPhase(body []uint64, masks *random.Stream) []uint64 {
	phase, n := slices.Clone(body), len(body)
	for row := range rank {
		key := k.poly(row)
		for i := range n {
			a := masks.Uint64()
			for j, bit := range key[:n-i] {
				phase[i+j] -= a * bit
			}
			for j, bit := range key[n-i:] {
				phase[j] += a * bit
			}
		}
	}
	return phase
}

func TestStoredKeyCarriesTheStatedNoise(t *testing.T) {
	k := defaultKeys()
	p := k.params
	requireSigma := func(m meter, sigma float64) {
		t.Helper()
		require.InDelta(t, 0, math.Log(m.variance()/(sigma*sigma)), math.Log(m.slack()))
	}

	var rotation meter
	firstErrors := map[[2]uint64]bool{}
	for bit := 0; bit < p.smallDimension; bit += 40 {
		row := p.rotationRow(bit, bit/40%2, rank)
		phase := k.schoolbookPhase(k.stored.body(row), k.stored.seed.Stream(uint64(row)))
		phase[0] -= k.small[bit] * p.rotation.exactUnit(bit/40%2)
		for _, x := range phase {
			rotation.add(torusOf64(x))
		}
		firstErrors[[2]uint64(phase)] = true
	}
	requireSigma(rotation, p.ringSigma)
	require.Len(t, firstErrors, rotation.count/p.degree)

	// Consecutive levels encrypt one message, scaled by the base, so the message cancels.
	var ringSwitch meter
	for key := range p.ringSwitches() {
		row := p.ringSwitchRow(key, key%rank, 0)
		coarse := k.schoolbookPhase(k.stored.body(row), k.stored.seed.Stream(uint64(row)))
		fine := k.schoolbookPhase(k.stored.body(row+1), k.stored.seed.Stream(uint64(row+1)))
		for i := range fine {
			ringSwitch.add(torusOf64(fine[i]*uint64(p.ringSwitch.base)-coarse[i]) / float64(p.ringSwitch.base))
		}
	}
	requireSigma(ringSwitch, p.ringSigma)

	var keySwitch meter
	masks := k.stored.keySwitchMasks()
	for row, phase := range k.stored.smallBodies {
		for _, bit := range k.small {
			phase -= uint32(bit * masks.Uint64())
		}
		levels := p.keySwitch.levels
		keySwitch.add(torusOf32(phase) - float64(k.extracted(row/levels))*p.keySwitch.unit(row%levels))
	}
	requireSigma(keySwitch, p.smallSigma)
}

func TestEncryptionIsRandomisedAndNeedsTheKey(t *testing.T) {
	k, other := defaultKeys(), NewSecretKey(DefaultParameters())
	first, second := k.Encrypt(nil), k.Encrypt(nil)
	require.NotEqual(t, first.seed, second.seed)
	require.NotEqual(t, k.stored.seed, first.seed)

	var m meter
	for _, phase := range other.Phases(first.Expand()) {
		m.add(phase)
	}
	require.InEpsilon(t, 1./12, m.variance(), 0.2) // uniform
}

func TestPrintingAKeyDoesNotRevealIt(t *testing.T) {
	require.Equal(t, "secret key (128-bit)", fmt.Sprint(defaultKeys().SecretKey))
}
