package tfhe

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/tfhe/internal/kernel"
	"github.com/vsp/vsp/tfhe/internal/random"
)

// A meter measures the mean square of errors.
type meter struct {
	sum          float64
	count, draws int
}

// add records one independent draw. The coefficients of a polynomial count as one draw too,
// because a binary key makes their errors move together.
func (m *meter) add(errors ...float64) {
	for _, x := range errors {
		m.sum += kernel.Reduce(x) * kernel.Reduce(x)
	}
	m.count += len(errors)
	m.draws++
}

func (m *meter) variance() float64 { return m.sum / float64(m.count) }

// slack is the factor that chance moves the variance by, less than once in 10^8 times.
func (m *meter) slack() float64 { return math.Exp(6 * math.Sqrt(2/float64(m.draws))) }

// check holds the variance below the published bound, and above half the model for this very key.
func (m *meter) check(t *testing.T, k keys, name string, predict func(Noise) float64) {
	t.Helper()
	traits := keyTraits{weight(k.small), weight(k.ring), func(float64) float64 { return 1 }}
	bound, model := predict(k.params.Noise()), predict(k.params.noiseFor(traits))
	t.Logf("%-16s log2 variance %.2f, model %.2f, bound %.2f", name, math.Log2(m.variance()), math.Log2(model), math.Log2(bound))
	assert.LessOrEqual(t, model, bound, name)
	assert.LessOrEqual(t, m.variance(), model*m.slack(), name)
	// The first block of a rotation meets a trivial ciphertext, and adds almost nothing.
	traits.smallWeight = weight(k.small[blockSize:])
	least := predict(k.params.noiseFor(traits))
	assert.GreaterOrEqual(t, m.variance(), least/2/m.slack(), name)
}

func TestNoiseOfEncryptionAndStorage(t *testing.T) {
	onBothSets(t, func(t *testing.T, k keys, _ *Evaluator) {
		var fresh, storage meter
		for range 1024 * effort {
			c := k.EncryptPhase(0)
			fresh.add(k.Phase(c))
			stored, err := DecodeTLWE(k.params, c.Append(nil))
			require.NoError(t, err)
			storage.add(k.Phase(stored) - k.Phase(c))
		}
		fresh.check(t, k, "fresh", func(n Noise) float64 { return n.Fresh })
		storage.check(t, k, "storage", func(n Noise) float64 { return n.Storage })
	})
}

func TestNoiseOfSwitchingKeyAndModulus(t *testing.T) {
	onEverySet(t, func(t *testing.T, k keys, e *Evaluator) {
		var coarse, circuit meter
		switched := func(item, spare int) float64 {
			body := e.small[item][len(k.small)]
			e.centre(item, spare)
			phase := torusOf32(e.small[item][len(k.small)])
			e.small[item][len(k.small)] = body
			for i, bit := range k.small {
				phase -= float64(bit) * float64(e.power(item, i, spare)) / float64(2*k.params.degree)
			}
			return phase
		}
		for range 64 * effort {
			for item := range BatchSize {
				e.load(item, k.EncryptPhase(0), 0)
			}
			e.switchKeys(BatchSize)
			for item := range BatchSize {
				coarse.add(switched(item, 0))
				circuit.add(switched(item, tableBits))
			}
		}
		coarse.check(t, k, "bootstrap input", func(n Noise) float64 { return n.BootstrapInput })
		circuit.check(t, k, "circuit input", func(n Noise) float64 { return n.CircuitInput })
	})
}

// The errors in a key-switching key are few, and fixed, so their energy differs from key to key.
func TestTheBoundOnTheKeySwitchHoldsForEveryKey(t *testing.T) {
	for _, p := range []Parameters{defaultSet, firstSet} {
		secret, rows := random.Secret(), float64(p.smallRows())
		highest := 0.0
		for range 100 * effort {
			energy := 0.0
			for range p.smallRows() {
				energy += square(float64(secret.Gaussian(p.smallSigma*0x1p32)) / (p.smallSigma * 0x1p32))
			}
			highest = max(highest, energy/rows)
		}
		require.Greater(t, highest, 1.01, "the mean would be no bound")
		worst := keyTraits{200, 0, func(float64) float64 { return highest }}
		require.Less(t, p.noiseFor(worst).BootstrapInput, p.Noise().BootstrapInput)
	}
}

func TestNoiseOfBootstrap(t *testing.T) {
	onBothSets(t, func(t *testing.T, k keys, e *Evaluator) {
		var m meter
		items, amplitudes := make([]*TLWE, BatchSize), make([]float64, BatchSize)
		for range 32 * effort {
			for i := range items {
				items[i], amplitudes[i] = k.EncryptPhase(GateTrue), GateTrue
			}
			e.Bootstrap(items, items, amplitudes)
			for _, c := range items {
				m.add(k.errorOf(c, GateTrue))
			}
		}
		m.check(t, k, "bootstrap", func(n Noise) float64 { return n.Bootstrap })
	})
}

func TestNoiseOfPack(t *testing.T) {
	onBothSets(t, func(t *testing.T, k keys, e *Evaluator) {
		var kept, cleared meter
		c := NewTRLWE(k.params)
		for range 512 * effort {
			src := k.EncryptPhase(0.3)
			e.Pack(c, []*TLWE{src})
			phases := k.Phases(c)
			kept.add(phases[0] - k.Phase(src))
			cleared.add(phases[len(phases)/2]) // cleared first, so it collects the most
		}
		kept.check(t, k, "pack, kept", func(n Noise) float64 { return n.PackKept })
		cleared.check(t, k, "pack, cleared", func(n Noise) float64 { return n.PackCleared })
	})
}

func TestNoiseOfSelectors(t *testing.T) {
	const chain = 64
	onBothSets(t, func(t *testing.T, k keys, e *Evaluator) {
		var selector, product, point, mixed, repeated meter
		c, ring := NewTLWE(k.params), NewTRLWE(k.params)
		for range 4 * effort {
			// A true selector adds the most: the error of the digits as well as its own.
			first, second := k.pairs(e, slices.Repeat([][2]bool{{true, false}}, chain/4)...)
			selectors := slices.Concat(first, second, k.selectors(e, slices.Repeat([]bool{true}, chain/2)...))
			for _, sel := range selectors {
				c.SetSelector(sel)
				selector.add(k.errorOf(c, ParityTrue))
				e.ExternalProduct(ring, sel, k.Encrypt(nil).Expand())
				product.add(k.Phases(ring)...)

				other, same, different := k.EncryptPhase(0.3), k.EncryptPhase(0), k.EncryptPhase(0)
				e.CMux(c, sel, other, same)
				point.add(k.Phase(c))
				for _, next := range selectors {
					e.CMux(same, sel, other, same)
					e.CMux(different, next, other, different)
				}
				repeated.add(k.Phase(same))
				mixed.add(k.Phase(different))
			}
		}
		// These multiply two normal errors, which takes more draws to average.
		point.draws /= 2
		repeated.draws /= 2
		selector.check(t, k, "selector", func(n Noise) float64 { return n.Selector })
		product.check(t, k, "product", func(n Noise) float64 { return n.Product })
		point.check(t, k, "cmux", func(n Noise) float64 { return n.Product })
		mixed.check(t, k, "cmux chain", func(n Noise) float64 { return chain * n.Product })
		repeated.check(t, k, "one selector", func(n Noise) float64 { return chain * n.Product })
	})
}

// A memory is written by adding selector·Pack(new - old). What it leaves alone gains one product's
// noise a cycle; what it rewrites gains none, because the old error is subtracted.
func TestNoiseOfMemoryOverThousandsOfCycles(t *testing.T) {
	const cycles, words = 2048, 16
	onBothSets(t, func(t *testing.T, k keys, e *Evaluator) {
		var untouched, rewritten meter
		bits := make([]bool, 64)
		for i := range bits {
			bits[i] = true
		}
		c, delta := NewTLWE(k.params), NewTRLWE(k.params)
		for range effort {
			selectors, values := k.selectors(e, bits...), []*TLWE{k.EncryptPhase(0), k.EncryptPhase(ParityTrue)}
			memory := k.Encrypt(nil).Expand()
			before := make([]float64, k.params.degree)
			for cycle := range cycles {
				c.Extract(memory, 0)
				c.Combine(1, values[cycle%2], -1, c, 0)
				e.Pack(delta, []*TLWE{c})
				e.ExternalProduct(delta, selectors[cycle%len(selectors)], delta)
				memory.Add(memory, delta)
				c.Extract(memory, 0)
				rewritten.add(k.errorOf(c, parityPhase(cycle%2 == 1)))
				if (cycle+1)%(cycles/words) == 0 {
					now := k.Phases(memory)
					for i := range before {
						before[i] -= now[i]
					}
					untouched.add(before[1:]...)
					before = now
				}
			}
			for _, phase := range before[1:] {
				require.Less(t, math.Abs(phase), 8*math.Sqrt(cycles*k.params.Noise().Product))
			}
		}
		rewritten.draws, untouched.draws = len(bits)*effort, 2*untouched.draws
		rewritten.check(t, k, "rewritten", func(n Noise) float64 { return n.Product + n.PackKept })
		untouched.check(t, k, "untouched", func(n Noise) float64 { return cycles / words * (n.Product + n.PackCleared) })
	})
}

func TestGatesFailLessThanOnceIn2To64(t *testing.T) {
	for _, p := range []Parameters{defaultSet, firstSet, insecureSet} {
		n := p.Noise()
		input := 2*n.Bootstrap + n.Storage // the result of a Mux
		for name, failure := range map[string]float64{
			"and": FailureProbability(2*input+n.BootstrapInput, 1./8),
			"xor": FailureProbability(8*input+n.BootstrapInput, 1./4),
		} {
			t.Logf("%v, %s: 2^%.0f", p, name, math.Log2(failure))
			require.Less(t, 2*failure, 0x1p-64) // Mux bootstraps twice
		}
	}
}

func TestFailureProbabilityMatchesTheNormalTable(t *testing.T) {
	require.InEpsilon(t, 0.0455003, FailureProbability(9, 6), 1e-5)
	require.InEpsilon(t, 1.97318e-9, FailureProbability(1, 6), 1e-5)
	require.Zero(t, FailureProbability(0, 0.25))
}
