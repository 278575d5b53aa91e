package tfhe

import (
	"math"

	"github.com/vsp/vsp/tfhe/internal/kernel"
)

// CircuitBootstrap turns each bit src[i], in parity encoding, into the selector dst[i].
func (e *Evaluator) CircuitBootstrap(dst []*TRGSW, src []*TLWE) {
	if len(dst) != len(src) {
		panic("tfhe: slices of a batch differ in length")
	}
	// Coefficient l of a rotated table is ∓unit(l)/2.
	g := e.params.selector
	clear(e.table)
	for level := range g.levels {
		value := -g.unit(level) / 2
		for i := level; i < len(e.table); i += 1 << tableBits {
			e.table[i] = value
		}
	}
	for len(src) > 0 {
		count := nextBatch(len(src), BatchSize)
		for item := range count {
			e.load(item, src[item], ParityTrue/2)
			e.selectors[item] = dst[item]
		}
		e.rotateFine(count)
		dst, src = dst[count:], src[count:]
	}
}

// rotateFine turns the loaded items into their selectors.
func (e *Evaluator) rotateFine(count int) {
	all := share{owner: e, to: count, fine: true}
	e.open(all)
	defer e.collect()
	e.switchKeys(count)
	for item := range count {
		e.start(item, tableBits)
	}
	e.finish(all)
}

// isolateUnits sets dst.units[l], and e.rows[l] as a constant polynomial, to bit·unit(l).
//
// A trace for each level would take log N automorphisms each. Packing quarters of all the values
// into one polynomial shares those, and two doubling splits then part the values again.
func (e *Evaluator) isolateUnits(dst *TRGSW, acc *TRLWE) {
	var quarters [1 << tableBits]*TLWE
	for level, unit := range dst.units {
		unit.Extract(acc, level)
		unit.AddConstant(e.params.selector.unit(level) / 2)
		quarters[level] = e.values[level]
		combine(quarters[level].mask, 0.25, unit.mask, 0, unit.mask)
		quarters[level].body = unit.body / 4
	}
	e.Pack(e.rows[0], quarters[:])
	var rows [1 << tableBits]*TRLWE
	copy(rows[:len(dst.units)], e.rows[:])
	e.split(rows[0], rows[1], 1)
	e.split(rows[0], rows[2], 0)
	e.split(rows[1], rows[3], 0)
}

// switchScheme takes e.rows as the body rows of dst, and multiplies them by -key[i] for its mask rows.
func (e *Evaluator) switchScheme(dst *TRGSW) {
	store := func(matrix kernel.Spectra, row int, c *TRLWE) {
		for column := range columns {
			e.fft.Forward(matrix, row*columns+column, c.poly(column))
		}
	}
	levels, out := e.params.selector.levels, e.difference
	for level, row := range e.rows[:levels] {
		store(dst.bodyRows, level, row)
		e.decompose(row.mask(), e.params.ringSwitch)
		for i := range rank {
			clear(out.data)
			copy(out.poly(i), row.poly(rank))
			e.fft.Multiply(e.product, e.digits, 0, e.key.ringSwitch[e.params.logDegree()+i], false)
			e.addProduct(out.data)
			store(dst.maskRows, i*levels+level, out)
		}
	}
}

// CMux sets dst to a1 if sel is true, and to a0 otherwise, in any encoding.
// Between constants, [TLWE.SetSelector] is much cheaper.
func (e *Evaluator) CMux(dst *TLWE, sel *TRGSW, a0, a1 *TLWE) {
	g, difference := e.params.selector, e.bit
	difference.Combine(1, a1, -1, a0, 0)
	e.decompose(difference.mask, g)
	e.fft.Multiply(e.product, e.digits, 0, sel.maskRows, false)
	// The body is a single number, so its digits scale rows without a transform.
	rest, sum := difference.body, a0
	for _, unit := range sel.units {
		rest *= float64(g.base)
		digit := math.RoundToEven(rest)
		dst.Combine(1, sum, int(digit), unit, 0)
		rest, sum = rest-digit, dst
	}
	e.addProduct(dst.mask)
	dst.AddConstant(e.fft.Constant(e.product, rank))
}

// CMuxTRLWE sets dst to a1 if sel is true, and to a0 otherwise.
func (e *Evaluator) CMuxTRLWE(dst *TRLWE, sel *TRGSW, a0, a1 *TRLWE) {
	e.difference.Sub(a1, a0)
	e.multiply(sel, e.difference)
	dst.Set(a0)
	e.addProduct(dst.data)
}

// ExternalProduct sets dst to a if sel is true, and to zero otherwise.
func (e *Evaluator) ExternalProduct(dst *TRLWE, sel *TRGSW, a *TRLWE) {
	sameSize(dst.data, a.data)
	e.multiply(sel, a)
	clear(dst.data)
	e.addProduct(dst.data)
}

// multiply leaves sel times a in e.product.
func (e *Evaluator) multiply(sel *TRGSW, a *TRLWE) {
	sameSize(a.data, e.difference.data)
	e.decompose(a.data, e.params.selector)
	e.fft.Multiply(e.product, e.digits, 0, sel.maskRows, false)
	e.fft.Multiply(e.product, e.digits, rank*e.params.selector.levels, sel.bodyRows, true)
}
