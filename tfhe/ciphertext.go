package tfhe

import "github.com/vsp/vsp/tfhe/internal/kernel"

// Phases that encode bits.
const (
	ParityTrue  = 0.5   // false is 0
	QuarterTrue = 0.25  // false is 0
	GateTrue    = 0.125 // false is -GateTrue
)

// A TLWE encrypts one point of the torus under the ring key.
type TLWE struct {
	// The mask is that of a TRLWE of whose body only the constant coefficient is kept.
	mask []float64
	body float64
}

// NewTLWE returns a trivial (noiseless, public) encryption of 0.
func NewTLWE(p Parameters) *TLWE { return &TLWE{mask: kernel.Aligned[float64](rank * p.degree)} }

// Set copies a.
func (c *TLWE) Set(a *TLWE) {
	sameSize(c.mask, a.mask)
	copy(c.mask, a.mask)
	c.body = a.body
}

// SetConstant makes c a trivial encryption of phase.
func (c *TLWE) SetConstant(phase float64) {
	clear(c.mask)
	c.body = kernel.Reduce(phase)
}

// AddConstant adds to the phase.
func (c *TLWE) AddConstant(phase float64) { c.body = kernel.Reduce(c.body + phase) }

// Combine sets c to ca*a + cb*b + constant. b may be nil, for zero.
func (c *TLWE) Combine(ca int, a *TLWE, cb int, b *TLWE, constant float64) {
	if b == nil {
		cb, b = 0, a
	}
	combine(c.mask, float64(ca), a.mask, float64(cb), b.mask)
	c.body = kernel.Reduce(float64(ca)*a.body + float64(cb)*b.body + constant)
}

// Extract sets c to coefficient j of a, adding no noise.
func (c *TLWE) Extract(a *TRLWE, j int) {
	sameSize(c.mask, a.mask())
	c.body = a.poly(rank)[j]
	for i := range rank {
		rotate(c.poly(i), a.poly(i), -j)
	}
}

func (c *TLWE) poly(i int) []float64 { return part(c.mask, i, rank) }

// A TRLWE encrypts a polynomial of N points of the torus, modulo X^N+1.
type TRLWE struct{ data []float64 }

// NewTRLWE returns a trivial (noiseless, public) encryption of zeros.
func NewTRLWE(p Parameters) *TRLWE { return &TRLWE{kernel.Aligned[float64](columns * p.degree)} }

// Set copies a.
func (c *TRLWE) Set(a *TRLWE) {
	sameSize(c.data, a.data)
	copy(c.data, a.data)
}

// SetBits makes c a trivial encryption of up to N bits in parity encoding, followed by zeros.
func (c *TRLWE) SetBits(bits []bool) { c.setBits(bits, ParityTrue) }

// SetQuarters is [TRLWE.SetBits] in quarter encoding.
func (c *TRLWE) SetQuarters(bits []bool) { c.setBits(bits, QuarterTrue) }

func (c *TRLWE) setBits(bits []bool, truePhase float64) {
	clear(c.data)
	body := c.poly(rank)
	for i, bit := range bits {
		body[i] = truePhase * float64(number(bit))
	}
}

// Add sets c to a + b.
func (c *TRLWE) Add(a, b *TRLWE) { combine(c.data, 1, a.data, 1, b.data) }

// Sub sets c to a - b.
func (c *TRLWE) Sub(a, b *TRLWE) { combine(c.data, 1, a.data, -1, b.data) }

// Rotate sets c to a times X^j, for any j: coefficient i moves to i+j, and changes its sign
// when it wraps around.
func (c *TRLWE) Rotate(a *TRLWE, j int) {
	sameSize(c.data, a.data)
	for i := range columns {
		rotate(c.poly(i), a.poly(i), j)
	}
}

func (c *TRLWE) poly(i int) []float64 { return part(c.data, i, columns) }
func (c *TRLWE) mask() []float64      { return c.data[:len(c.data)/columns*rank] }

// A TRGSW encrypts a bit in the form that selects between other ciphertexts.
// Only [Evaluator.CircuitBootstrap] gives it a value, and it has no stored form.
type TRGSW struct {
	maskRows, bodyRows kernel.Spectra
	units              []*TLWE // the constant coefficients of the body rows: bit/base^(l+1)
	base               int
}

// NewTRGSW allocates a selector for use with the evaluators of key.
func NewTRGSW(key *EvaluationKey) *TRGSW {
	g := key.params.selector
	c := &TRGSW{
		maskRows: key.plan.NewSpectra(rank * g.levels * columns),
		bodyRows: key.plan.NewSpectra(g.levels * columns),
		base:     g.base,
	}
	for range g.levels {
		c.units = append(c.units, NewTLWE(key.params))
	}
	return c
}

// Set copies a, which belongs to the same key.
func (c *TRGSW) Set(a *TRGSW) {
	for level, unit := range c.units {
		unit.Set(a.units[level])
	}
	c.maskRows.Set(a.maskRows)
	c.bodyRows.Set(a.bodyRows)
}

// SetSelector sets c to the bit of sel in parity encoding, for the cost of a copy.
func (c *TLWE) SetSelector(sel *TRGSW) { c.Combine(sel.base/2, sel.units[0], 0, nil, 0) }

// SetSelectorQuarter is [TLWE.SetSelector] in quarter encoding, with up to four times the variance.
func (c *TLWE) SetSelectorQuarter(sel *TRGSW) {
	units := sel.base * sel.base / 4 // of the second level
	c.Combine(units/sel.base, sel.units[0], units%sel.base, sel.units[1], 0)
}

// rotate sets dst, which may be src, to src times X^j.
func rotate(dst, src []float64, j int) {
	n := len(dst)
	shift := j & (n - 1)
	if &dst[0] == &src[0] {
		var wrapped [maxDegree]float64
		copy(wrapped[:], src[n-shift:])
		copy(dst[shift:], src)
		copy(dst[:shift], wrapped[:])
	} else {
		copy(dst[shift:], src)
		copy(dst[:shift], src[n-shift:])
	}
	negated := dst[:shift]
	if j&n != 0 {
		negated = dst[shift:]
	}
	combine(negated, -1, negated, 0, negated)
}

func combine(dst []float64, ca float64, a []float64, cb float64, b []float64) {
	sameSize(dst, a)
	sameSize(dst, b)
	kernel.Best().Combine(dst, ca, a, cb, b)
}

const mixedParameters = "tfhe: ciphertexts of different parameters"

func sameSize(a, b []float64) {
	if len(a) != len(b) {
		panic(mixedParameters)
	}
}

// part returns the i-th of count equal parts.
func part[T float64 | uint64 | uint32](s []T, i, count int) []T {
	n := len(s) / count
	return s[i*n : (i+1)*n]
}

func number(bit bool) uint64 {
	if bit {
		return 1
	}
	return 0
}

func torusOf64(x uint64) float64 { return float64(int64(x)) * 0x1p-64 }
func torusOf32(x uint32) float64 { return float64(int32(x)) * 0x1p-32 }
