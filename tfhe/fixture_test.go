package tfhe

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/vsp/vsp/tfhe/internal/kernel"
)

// keys is a secret key with all that derives from it.
type keys struct {
	*SecretKey
	stored   *BootstrapKey
	expanded *EvaluationKey
}

func newKeys(p Parameters) keys {
	secret := NewSecretKey(p)
	for !slices.Contains(secret.small[blockSize:], 1) { // a tiny key could leave the rotation idle
		secret = NewSecretKey(p)
	}
	stored := NewBootstrapKey(secret, nil)
	return keys{secret, stored, stored.Expand()}
}

var (
	defaultKeys  = sync.OnceValue(func() keys { return newKeys(DefaultParameters()) })
	firstKeys    = sync.OnceValue(func() keys { return newKeys(firstSet) })
	insecureKeys = sync.OnceValue(func() keys { return newKeys(InsecureParameters()) })
)

// onBothSets runs a test at the insecure and at the default parameters.
func onBothSets(t *testing.T, test func(t *testing.T, k keys, e *Evaluator)) {
	t.Run("insecure", func(t *testing.T) { test(t, insecureKeys(), NewEvaluator(insecureKeys().expanded)) })
	t.Run("default", func(t *testing.T) { test(t, defaultKeys(), NewEvaluator(defaultKeys().expanded)) })
}

// onEverySet adds the set of the first release.
func onEverySet(t *testing.T, test func(t *testing.T, k keys, e *Evaluator)) {
	onBothSets(t, test)
	t.Run("first", func(t *testing.T) { test(t, firstKeys(), NewEvaluator(firstKeys().expanded)) })
}

func randomBits(n int) []bool {
	source := rand.New(rand.NewPCG(uint64(n), 1))
	bits := make([]bool, n)
	for i := range bits {
		bits[i] = source.IntN(2) == 1
	}
	return bits
}

func parityPhase(bit bool) float64 { return ParityTrue * float64(number(bit)) }
func gatePhase(bit bool) float64   { return GateTrue * (2*float64(number(bit)) - 1) }

func (k keys) errorOf(c *TLWE, want float64) float64 { return kernel.Reduce(k.Phase(c) - want) }

// selectors circuit-bootstraps fresh encryptions of bits.
func (k keys) selectors(e *Evaluator, bits ...bool) []*TRGSW {
	src, dst := make([]*TLWE, len(bits)), make([]*TRGSW, len(bits))
	for i, bit := range bits {
		src[i], dst[i] = k.EncryptPhase(parityPhase(bit)), NewTRGSW(e.key)
	}
	e.CircuitBootstrap(dst, src)
	return dst
}

// pairs circuit-bootstraps fresh encryptions of two bits each.
func (k keys) pairs(e *Evaluator, bits ...[2]bool) (first, second []*TRGSW) {
	var src []*TLWE
	for _, pair := range bits {
		src = append(src, k.EncryptPhase(parityPhase(pair[0])+parityPhase(pair[1])/2))
		first, second = append(first, NewTRGSW(e.key)), append(second, NewTRGSW(e.key))
	}
	e.CircuitBootstrapPairs(first, second, src)
	return first, second
}
