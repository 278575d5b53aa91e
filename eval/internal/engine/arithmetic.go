// Package engine runs a scheduled program cycle by cycle. One machine serves ciphertexts and plaintext,
// which differ only in their [Arithmetic].
package engine

import (
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/tfhe"
)

// Arithmetic is what one thread can do with bits B, selectors S and polynomials P.
// A destination comes first, and may be one of the arguments.
type Arithmetic[B, S, P any] interface {
	// Linear sets dst to the sum's Offset, plus a and b times its Scale. Either may be nil, a only if b is.
	Linear(dst *B, sum leveled.Sum, a, b *B)
	// Decide replaces each bit by its sum's After, plus or minus its Amplitude.
	Decide(bits []*B, sums []leveled.Sum)
	// Lift makes first[i] from src[i], and second[i] too unless that is nil: then src[i] is a [leveled.Pair].
	Lift(first, second []*S, src []*B)
	// Assist does a part of the Decide or Lift that another thread is in, if it can.
	Assist(busy Arithmetic[B, S, P]) bool
	Lower(dst *B, src *S, encoding leveled.Encoding)
	CopySelector(dst, src *S)
	CMux(dst *B, sel *S, high, low *B)
	CMuxPolynomial(dst *P, sel *S, high, low *P)
	Add(dst, a, b *P)
	Sub(dst, a, b *P)
	Rotate(dst, a *P, by int)
	Extract(dst *B, a *P, at int)
	// Pack spreads the bits evenly over dst. Their number is a power of two, and nil means 0.
	Pack(dst *P, bits []*B)

	NewBit() *B
	NewSelector() *S
	NewPolynomial() *P // of zeros
	RingDegree() int
}

// encrypted is the arithmetic of ciphertexts.
type encrypted struct {
	key        *tfhe.EvaluationKey
	evaluator  *tfhe.Evaluator
	amplitudes []float64
	zeros      *zeros
	high       *tfhe.TLWE   // an input of a CMux, plus a zero
	lifted     []*tfhe.TLWE // the inputs of a Lift, each plus a zero
}

// NewEncrypted returns the arithmetic for one thread.
func NewEncrypted(key *tfhe.EvaluationKey) Arithmetic[tfhe.TLWE, tfhe.TRGSW, tfhe.TRLWE] {
	evaluator := tfhe.NewEvaluator(key)
	return &encrypted{key: key, evaluator: evaluator, zeros: newZeros(key.Parameters(), evaluator), high: tfhe.NewTLWE(key.Parameters())}
}

func phase(e leveled.Eighths) float64 { return float64(e) / 8 }

func (*encrypted) Linear(dst *tfhe.TLWE, sum leveled.Sum, a, b *tfhe.TLWE) {
	if a == nil {
		dst.SetConstant(phase(sum.Offset))
		return
	}
	dst.Combine(int(sum.Scale[0]), a, int(sum.Scale[1]), b, phase(sum.Offset))
}

func (e *encrypted) Decide(bits []*tfhe.TLWE, sums []leveled.Sum) {
	e.amplitudes = e.amplitudes[:0]
	for i, sum := range sums {
		e.amplitudes = append(e.amplitudes, phase(sum.Amplitude))
		e.zeros.add(bits[i], bits[i])
	}
	e.evaluator.Bootstrap(bits, bits, e.amplitudes)
	for i, sum := range sums {
		bits[i].AddConstant(phase(sum.After))
	}
}

func (e *encrypted) Assist(busy Arithmetic[tfhe.TLWE, tfhe.TRGSW, tfhe.TRLWE]) bool {
	other, ok := busy.(*encrypted)
	return ok && e.evaluator.Assist(other.evaluator)
}

func (e *encrypted) Lift(first, second []*tfhe.TRGSW, src []*tfhe.TLWE) {
	for i, bit := range src {
		if i == len(e.lifted) {
			e.lifted = append(e.lifted, e.NewBit())
		}
		e.zeros.add(e.lifted[i], bit)
	}
	e.evaluator.CircuitBootstrapPairs(first, second, e.lifted[:len(src)])
}

func (*encrypted) Lower(dst *tfhe.TLWE, src *tfhe.TRGSW, encoding leveled.Encoding) {
	if encoding == leveled.Quarter {
		dst.SetSelectorQuarter(src)
	} else {
		dst.SetSelector(src)
	}
}

func (*encrypted) CopySelector(dst, src *tfhe.TRGSW) { dst.Set(src) }

func (e *encrypted) CMux(dst *tfhe.TLWE, sel *tfhe.TRGSW, high, low *tfhe.TLWE) {
	e.zeros.add(e.high, high)
	e.evaluator.CMux(dst, sel, low, e.high)
}

func (e *encrypted) CMuxPolynomial(dst *tfhe.TRLWE, sel *tfhe.TRGSW, high, low *tfhe.TRLWE) {
	e.evaluator.CMuxTRLWE(dst, sel, low, high)
}

func (*encrypted) Add(dst, a, b *tfhe.TRLWE)                     { dst.Add(a, b) }
func (*encrypted) Sub(dst, a, b *tfhe.TRLWE)                     { dst.Sub(a, b) }
func (*encrypted) Rotate(dst, a *tfhe.TRLWE, by int)             { dst.Rotate(a, by) }
func (*encrypted) Extract(dst *tfhe.TLWE, a *tfhe.TRLWE, at int) { dst.Extract(a, at) }
func (e *encrypted) Pack(dst *tfhe.TRLWE, bits []*tfhe.TLWE)     { e.evaluator.Pack(dst, bits) }
func (e *encrypted) NewBit() *tfhe.TLWE                          { return tfhe.NewTLWE(e.key.Parameters()) }
func (e *encrypted) NewSelector() *tfhe.TRGSW                    { return tfhe.NewTRGSW(e.key) }
func (e *encrypted) NewPolynomial() *tfhe.TRLWE                  { return tfhe.NewTRLWE(e.key.Parameters()) }
func (e *encrypted) RingDegree() int                             { return e.key.Parameters().RingDegree() }
