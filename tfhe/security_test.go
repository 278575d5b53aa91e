package tfhe

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/tfhe/internal/random"
)

// An estimate is a row of the table in docs/cryptography.md: log2 of the cheapest attack on a key, by the stock
// lattice estimator and by the model that counts the blocks.
type estimate struct {
	dimension     int
	sigma         float64
	stock, blocks float64
}

func TestEverySetIsWorthWhatItClaims(t *testing.T) {
	small := []estimate{{687, 2.1208e-5, 121.9, 116.8}, {720, 4.24e-5, 134.9, 128.6}}
	// On a uniform key the second model reads 2.4 bits under the first.
	ring := []estimate{{2048, 9.2e-16, 128.9, 128.9 - 2.4}, {2048, 2.845e-15, 133.1, 133.1 - 2.4}}
	worth := func(table []estimate, dimension int, sigma float64) (bits float64) {
		for _, row := range table {
			if dimension >= row.dimension && sigma >= row.sigma {
				bits = max(bits, min(row.stock, row.blocks))
			}
		}
		return bits
	}
	require.Equal(t, 3, blockSize)
	names := map[string]bool{}
	for _, p := range knownSets {
		bits := min(worth(small, p.smallDimension, p.smallSigma), worth(ring, rank*p.degree, p.ringSigma))
		require.GreaterOrEqual(t, math.Round(bits), float64(p.SecurityBits()), p.name)
		require.Equal(t, bits == 0, p.Insecure(), p.name)
		require.Equal(t, bits >= 128, strings.Contains(p.String(), "128"), p.name)
		names[p.String()] = true
	}
	require.Len(t, names, len(knownSets))
	require.Equal(t, 128, DefaultParameters().SecurityBits())
	require.True(t, InsecureParameters().Insecure())
	require.True(t, Parameters{}.Insecure())
}

func TestHeavyKeysAreDrawnAgain(t *testing.T) {
	p := insecureSet
	p.maxSmallWeight, p.maxRingWeight = 1, rank*p.degree/2
	for range 20 {
		k := NewSecretKey(p)
		require.LessOrEqual(t, weight(k.small), float64(p.maxSmallWeight))
		require.LessOrEqual(t, weight(k.ring), float64(p.maxRingWeight))
	}
	// At the default parameters that leaves out so few keys that an attack gains under a hundredth of a bit.
	p = defaultSet
	blocks, bits := float64(p.blocks()), float64(rank*p.degree)
	small := FailureProbability(blocks*3/16, float64(p.maxSmallWeight)-blocks*3/4) / 2
	ring := FailureProbability(bits/4, float64(p.maxRingWeight)-bits/2) / 2
	require.Less(t, -math.Log2(1-small-ring), 0.01)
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
	require.Equal(t, float64(count*240), choices[0]+choices[1]+choices[2]+choices[4])
	for _, choice := range []int{0, 1, 2, 4} {
		require.InDelta(t, count*240./4, choices[choice], 6*math.Sqrt(count*240*3./16))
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
