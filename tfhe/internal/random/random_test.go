package random

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

func countingSeed() (seed Seed) {
	for i := range seed {
		seed[i] = byte(i)
	}
	return seed
}

// The values are from `openssl enc -aes-256-ctr` with the key 000102…1f and the IV 0000000000000102 0…0.
func TestStreamIsAESInCounterMode(t *testing.T) {
	want := map[int]uint64{0: 0xd7a73b2c0695c04, 1: 0x769daf52f8732641, 512: 0xe46418fd8e5e7d31, 1024: 0x7dba40b52548ab54}
	stream := countingSeed().Stream(0x102)
	for i := range 1025 {
		if got := stream.Uint64(); want[i] != 0 {
			require.Equal(t, want[i], got, i)
		}
	}
}

func TestSecretStreamsDiffer(t *testing.T) {
	first, second := Secret(), Secret()
	require.NotEqual(t, first.Uint64(), second.Uint64())
}

func TestGaussianFollowsTheNormalDistribution(t *testing.T) {
	const sigma, draws = 17000, 1 << 20
	stream := countingSeed().Stream(0)
	var below [17]float64 // -4 sigma to +4 sigma, in halves
	odd := 0.0
	for range draws {
		x := stream.Gaussian(sigma)
		odd += float64(x & 1)
		for i := range below {
			if x < int64(i-8)*sigma/2 {
				below[i]++
			}
		}
	}
	require.InDelta(t, draws/2, odd, 2*math.Sqrt(draws))
	for i, count := range below {
		p := math.Erfc(float64(8-i)/2/math.Sqrt2) / 2
		require.InDelta(t, p*draws, count, 4*math.Sqrt(draws*p*(1-p)), "below %g sigma", float64(i-8)/2)
	}
}
