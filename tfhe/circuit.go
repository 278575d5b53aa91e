package tfhe

import (
	"math"
	"math/bits"
)

// CircuitBootstrap turns each bit src[i], in parity encoding, into the selector dst[i].
//
// It follows Wang et al., "Circuit Bootstrapping: Faster and Smaller" (Eurocrypt 2024): one blind rotation
// gives all levels of the selector, a trace isolates them, and a scheme switch makes the other rows.
func (e *Evaluator) CircuitBootstrap(dst []*TRGSW, src []*TLWE) {
	e.CircuitBootstrapPairs(dst, nil, src)
}

// CircuitBootstrapPairs makes two selectors from one blind rotation. src[i] is the sum of a bit u in parity
// encoding and a bit v in quarter encoding. first[i] becomes u, and second[i] becomes u XOR v.
// The margin for noise is 1/8, half that of a single bit.
//
// Where second[i] is nil, or second itself is, src[i] is a single bit as for [Evaluator.CircuitBootstrap].
func (e *Evaluator) CircuitBootstrapPairs(first, second []*TRGSW, src []*TLWE) {
	if len(first) != len(src) || second != nil && len(second) != len(src) {
		panic("tfhe: slices of a batch differ in length")
	}
	// Coefficient l of a rotated table is -unit(l)/2 in the lower half of the torus, and +unit(l)/2 in the upper.
	// Coefficient N/2+l is the same for a phase that is a quarter further on:
	//
	//	u v   phase  half   and a quarter on
	//	0 0   1/8    lower  lower
	//	0 1   3/8    lower  upper
	//	1 0   5/8    upper  upper
	//	1 1   7/8    upper  lower
	g := e.params.selector
	clear(e.table)
	for level := range g.levels {
		value := -g.unit(level) / 2
		for i := level; i < len(e.table); i += tableSize {
			e.table[i] = value
		}
	}
	for done := 0; done < len(src); {
		count := nextBatch(len(src)-done, BatchSize)
		for item := range count {
			i, offset := done+item, ParityTrue/2
			e.selectors[item] = [2]*TRGSW{first[i]}
			if second != nil && second[i] != nil {
				e.selectors[item][1], offset = second[i], QuarterTrue/2
			}
			e.load(item, src[i], offset)
		}
		e.rotateBatch(count, selectorRotation, func(int) {})
		done += count
	}
}

// makeSelectors turns a rotated accumulator into one selector, or into two.
func (e *Evaluator) makeSelectors(pair [2]*TRGSW, acc *TRLWE) {
	selectors := pair[:]
	if pair[1] == nil {
		selectors = pair[:1]
	}
	e.isolateUnits(selectors, acc)
	for i, selector := range selectors {
		e.switchScheme(selector, e.rows[i*tableSize:])
	}
}

// isolateUnits sets units[l] of each selector, and the next of e.rows as a constant polynomial, to bit·unit(l).
//
// A trace for each level would take log N automorphisms each. Packing all the values into one polynomial
// shares those. Splits then part the values again, and each doubles them, so they are divided beforehand.
func (e *Evaluator) isolateUnits(selectors []*TRGSW, acc *TRLWE) {
	count := len(selectors) * tableSize
	for i, selector := range selectors {
		for level, unit := range selector.units {
			unit.Extract(acc, i*e.params.degree/2+level)
			unit.AddConstant(e.params.selector.unit(level) / 2)
			value := e.values[i*tableSize+level]
			combine(value.mask, 1/float64(count), unit.mask, 0, unit.mask)
			value.body = unit.body / float64(count)
		}
	}
	e.Pack(e.rows[0], e.values[:count])
	for parted := 1; parted < count; parted *= 2 {
		key := bits.TrailingZeros(uint(count/parted)) - 1
		for i := range parted {
			e.split(e.rows[i], e.rows[parted+i], key)
		}
	}
}

// switchScheme takes the first of rows as the body rows of dst, and multiplies them by -key[i] for its mask rows.
//
// The products stay in the Fourier domain, so the mask rows are not reduced to the torus. That adds about as much
// rounding error to a CMux as these products themselves do, which is under a millionth of its variance.
func (e *Evaluator) switchScheme(dst *TRGSW, rows []*TRLWE) {
	levels := e.params.selector.levels
	dst.maskRows.Clear()
	for level, row := range rows[:levels] {
		for column := range columns {
			e.fft.Forward(dst.bodyRows, level*columns+column, row.poly(column))
		}
		e.decompose(row.mask(), e.params.ringSwitch)
		for i := range rank {
			slot := (i*levels + level) * columns
			e.fft.Forward(dst.maskRows, slot+i, row.poly(rank))
			e.fft.MultiplyInto(dst.maskRows, slot, e.digits, 0, e.key.ringSwitch[e.params.logDegree()+i], true)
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
