package tfhe

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestParametersRoundTripAndRefuseAnyChange(t *testing.T) {
	for _, p := range []Parameters{defaultSet, firstSet, insecureSet} {
		data, err := p.MarshalBinary()
		require.NoError(t, err)
		require.Len(t, data, ParametersSize)
		var got Parameters
		require.NoError(t, got.UnmarshalBinary(data))
		require.True(t, got == p)
		for i := range data {
			changed := slices.Clone(data)
			changed[i]++
			require.EqualError(t, got.UnmarshalBinary(changed), "unknown encryption parameters")
			require.Error(t, got.UnmarshalBinary(data[:i]))
		}
	}
}

// roundTrip checks the size, that encoding is stable, and that wrong sizes are refused.
func roundTrip[T interface{ Append([]byte) []byte }](t *testing.T, p Parameters, value T, size int, decode func(Parameters, []byte) (T, error)) T {
	t.Helper()
	data := value.Append([]byte("prefix"))
	require.Equal(t, "prefix", string(data[:6]))
	data = data[6:]
	require.Equal(t, size, len(data))
	got, err := decode(p, data)
	require.NoError(t, err)
	require.True(t, bytes.Equal(data, got.Append(nil)))
	for _, bad := range [][]byte{nil, data[1:], append(data, 0)} {
		_, err = decode(p, bad)
		require.ErrorContains(t, err, "bytes, want")
		_, err = decode(Parameters{}, bad)
		require.ErrorContains(t, err, "has no parameters")
	}
	return got
}

func TestEverythingWorksAfterStorage(t *testing.T) {
	onBothSets(t, func(t *testing.T, k keys, _ *Evaluator) {
		p, bits := k.params, randomBits(k.params.degree)
		secret := roundTrip(t, p, k.SecretKey, p.SecretKeySize(), DecodeSecretKey)
		stored := roundTrip(t, p, k.stored, p.BootstrapKeySize(), DecodeBootstrapKey)
		seeded := roundTrip(t, p, k.Encrypt(bits), p.SeededTRLWESize(), DecodeSeededTRLWE)
		ring := roundTrip(t, p, seeded.Expand(), p.TRLWESize(), DecodeTRLWE)
		require.Equal(t, bits, secret.DecryptBits(ring))

		c := roundTrip(t, p, secret.EncryptPhase(GateTrue), p.TLWESize(), DecodeTLWE)
		NewEvaluator(stored.Expand()).Gates(GateCall{Gate: Nand, Dst: c, A: c, B: c})
		require.InDelta(t, -GateTrue, secret.Phase(c), 0.05)
	})
}

func TestStoredKeyFitsItsBudget(t *testing.T) {
	require.LessOrEqual(t, DefaultParameters().BootstrapKeySize(), 40<<20)
}

func TestDamagedSecretKeyIsRefused(t *testing.T) {
	k := insecureKeys()
	for _, damage := range []func([]byte){
		func(data []byte) { data[len(data)-1] = 2 },
		func(data []byte) { data[3], data[5] = 1, 1 },
	} {
		data := k.Append(nil)
		damage(data)
		_, err := DecodeSecretKey(k.params, data)
		require.EqualError(t, err, "secret key is damaged")
	}
}

// Any bytes of the right length are a key or a ciphertext, and computing on them ends normally.
func FuzzArbitraryPayloads(f *testing.F) {
	for _, pattern := range []string{"\x00", "\xff", "\x00\x00\x00\x80", "arbitrary"} {
		f.Add([]byte(pattern))
	}
	p := InsecureParameters()
	f.Fuzz(func(t *testing.T, pattern []byte) {
		if len(pattern) == 0 {
			return
		}
		fill := func(size int) []byte { return bytes.Repeat(pattern, size/len(pattern)+1)[:size] }
		stored, err := DecodeBootstrapKey(p, fill(p.BootstrapKeySize()))
		require.NoError(t, err)
		c, err := DecodeTLWE(p, fill(p.TLWESize()))
		require.NoError(t, err)
		e := NewEvaluator(stored.Expand())
		sel := NewTRGSW(e.key)
		e.CircuitBootstrap([]*TRGSW{sel}, []*TLWE{c})
		e.CMux(c, sel, NewTLWE(p), c)
		for _, x := range c.mask {
			require.InDelta(t, 0, x, 0.5)
		}
	})
}
