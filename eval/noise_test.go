package eval

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval/internal/engine"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/tfhe"
)

// noisy computes on bare phases, and draws the errors that a noise model predicts. That tests the mapper's
// analysis and the engine's refreshing over far more cycles than ciphertexts allow.
type noisy struct {
	leveled.Noise
	*rand.Rand
	worst float64 // error at a decision, as a part of its margin
}

const noisyDegree = 64

type noisyPolynomial [noisyDegree]float64

func (n *noisy) draw(variance float64) float64 { return n.NormFloat64() * math.Sqrt(variance) }

func (n *noisy) observe(phase, step, margin float64) {
	n.worst = max(n.worst, math.Abs(math.Remainder(phase, step))/margin)
}

func (*noisy) Linear(dst *float64, sum leveled.Sum, a, b *float64) {
	result := float64(sum.Offset) / 8
	for i, arg := range [2]*float64{a, b} {
		if arg != nil {
			result += float64(sum.Scale[i]) * *arg
		}
	}
	*dst = math.Remainder(result, 1)
}

func (n *noisy) Decide(bits []*float64, sums []leveled.Sum) {
	for i, sum := range sums {
		margin := float64(sum.Margin) / 8
		phase := math.Remainder(*bits[i]+n.draw(n.BootstrapInput), 1)
		n.observe(phase-margin, 2*margin, margin)
		*bits[i] = (float64(sum.After)+math.Copysign(float64(sum.Amplitude), phase))/8 + n.draw(n.Bootstrap)
	}
}

func isSet(phase float64) bool { return math.Abs(math.Remainder(phase, 1)) > 0.25 }

func (n *noisy) Lift(dst []*bool, src []*float64) {
	for i := range dst {
		phase := *src[i] + n.draw(n.LiftInput)
		n.observe(phase, 0.5, 0.25)
		*dst[i] = isSet(phase)
	}
}

func (n *noisy) Lower(dst *float64, src *bool) {
	if *dst = n.draw(n.Noise.Lower); *src {
		*dst += 0.5
	}
}

func (*noisy) CopySelector(dst, src *bool) { *dst = *src }

func (n *noisy) CMux(dst *float64, sel *bool, high, low *float64) {
	if *sel {
		low = high
	}
	*dst = *low + n.draw(n.Product)
}

func (n *noisy) CMuxPolynomial(dst *noisyPolynomial, sel *bool, high, low *noisyPolynomial) {
	for i := range dst {
		n.CMux(&dst[i], sel, &high[i], &low[i])
	}
}

func (*noisy) Add(dst, a, b *noisyPolynomial) {
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}

func (*noisy) Rotate(dst, a *noisyPolynomial, by int) {
	for i, phase := range *a {
		if (i+by)&noisyDegree != 0 {
			phase = -phase
		}
		dst[(i+by)&(noisyDegree-1)] = phase
	}
}

func (*noisy) Extract(dst *float64, a *noisyPolynomial, at int) { *dst = a[at] }

func (*noisy) Pack(dst *noisyPolynomial, bits []*float64) {
	*dst = noisyPolynomial{}
	for i, bit := range bits {
		if bit != nil {
			dst[i*noisyDegree/len(bits)] = *bit
		}
	}
}

func (*noisy) NewBit() *float64                { return new(float64) }
func (*noisy) NewSelector() *bool              { return new(bool) }
func (*noisy) NewPolynomial() *noisyPolynomial { return new(noisyPolynomial) }
func (*noisy) RingDegree() int                 { return noisyDegree }

func noiseless(bits []bool) *noisyPolynomial {
	var p noisyPolynomial
	for i, phase := range *engine.NewPhases(bits) {
		p[i] = float64(phase) / 8
	}
	return &p
}

// worstError runs a design under a model whose CMux is so noisy that an unrefreshed loop soon fails.
// It returns the largest error at any decision, or in the final state, as a part of its margin.
func worstError(t *testing.T, design *Design, in *Packet, mapping Mapping, tamper func(*leveled.Program)) float64 {
	t.Helper()
	params := tfhe.DefaultParameters()
	model := target(params, 1)
	model.RingDegree, model.Effort, model.Noise.Product = noisyDegree, 0.02, 0x1p-23
	program, err := compile(design, params, Options{Mapping: mapping, Threads: 1}, model)
	require.NoError(t, err)
	tamper(program.cycle.Program)
	arithmetic := &noisy{Noise: model.Noise, Rand: rand.New(rand.NewPCG(5, 5))}
	machine := start(program, initialSnapshot(design, in, noisyDegree, noiseless, noiseless),
		func() engine.Arithmetic[float64, bool, noisyPolynomial] { return arithmetic })
	want, err := NewSimulator(design, in)
	require.NoError(t, err)
	for range 4000 {
		machine.Step()
		want.Step()
	}
	got := result(design, machine.Snapshot(), noisyDegree, func(row *noisyPolynomial, coefficient int) bool {
		arithmetic.observe(row[coefficient], 0.5, 0.25)
		return isSet(row[coefficient])
	})
	if arithmetic.worst < safeError {
		require.Equal(t, want.Result(), got)
	}
	return arithmetic.worst
}

// A margin is 8 to 9 standard deviations of the worst allowed noise; this is 5 of them.
const safeError = 0.6

func TestSimulatedNoiseStaysWithinItsMargins(t *testing.T) {
	for seed := range uint64(24) {
		design, in := randomDesign(seed, 25)
		require.Less(t, worstError(t, design, in, Leveled+Mapping(seed%4/3), func(*leveled.Program) {}), safeError, seed)
	}
}

func TestOnlyTheSweepKeepsAMemoryAlive(t *testing.T) {
	design, in := memoryDesign(7, 1)
	require.Less(t, worstError(t, design, in, Leveled, func(*leveled.Program) {}), safeError)
	require.Greater(t, worstError(t, design, in, Leveled, func(p *leveled.Program) { p.Wear[0].Growth = 0 }), safeError)
}
