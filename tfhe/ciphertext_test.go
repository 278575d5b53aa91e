package tfhe

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCombineActsOnPhases(t *testing.T) {
	k := insecureKeys()
	a, b, c := k.EncryptPhase(0.1), k.EncryptPhase(-0.3), NewTLWE(k.params)
	c.Set(a)
	c.Combine(3, c, -2, b, 0.25)
	require.InDelta(t, 0.15, k.Phase(c), 1e-8)
	c.Combine(-1, a, 7, nil, 0)
	require.InDelta(t, -0.1, k.Phase(c), 1e-8)
	for _, phase := range []float64{0, ParityTrue, -ParityTrue, 2.75} {
		c.SetConstant(phase)
		require.Zero(t, k.errorOf(c, phase))
	}
	c.SetConstant(ParityTrue)
	require.True(t, k.Decrypt(c))
}

func TestTrivialBitsAddAsXor(t *testing.T) {
	k := insecureKeys()
	c := k.Encrypt(randomBits(9)).Expand()
	c.SetBits([]bool{true, true, false})
	c.Add(c, k.Encrypt([]bool{true, false, true}).Expand())
	require.Equal(t, []bool{false, true, true, false, false}, k.DecryptBits(c)[:5])
}

func TestRotateAndExtractAreNegacyclic(t *testing.T) {
	k := insecureKeys()
	n := k.params.degree
	ramp := k.Encrypt(nil).Expand()
	for i := range n {
		ramp.poly(rank)[i] += float64(i+1) / 1000
	}
	c, bit := NewTRLWE(k.params), NewTLWE(k.params)
	for _, j := range []int{0, 1, 17, n - 1, n, n + 5, 2 * n, 5*n + 3, -1, -n, -n - 9} {
		c.Rotate(ramp, j)
		phases := k.Phases(c)
		for i := range n {
			to, want := ((i+j)%(2*n)+2*n)%(2*n), float64(i+1)/1000
			if to >= n {
				to, want = to-n, -want
			}
			bit.Extract(c, to)
			require.InDelta(t, want, phases[to], 1e-8)
			require.InDelta(t, want, k.Phase(bit), 1e-8)
		}
		c.Rotate(c, -j)
		c.Sub(c, ramp)
		require.InDeltaSlice(t, make([]float64, n), k.Phases(c), 1e-12)
	}
}

func TestMixingParametersPanics(t *testing.T) {
	small, large := NewTLWE(InsecureParameters()), NewTLWE(DefaultParameters())
	e := NewEvaluator(insecureKeys().expanded)
	for _, misuse := range []func(){
		func() { small.Set(large) },
		func() { small.Combine(1, small, 1, large, 0) },
		func() { small.Extract(NewTRLWE(DefaultParameters()), 0) },
		func() { insecureKeys().Phase(large) },
		func() { e.Bootstrap([]*TLWE{small}, []*TLWE{large}, []float64{GateTrue}) },
	} {
		require.PanicsWithValue(t, "tfhe: ciphertexts of different parameters", misuse)
	}
}
