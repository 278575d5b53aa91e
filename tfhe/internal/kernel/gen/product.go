package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// A dot is three complex inner products with one vector. Their real sums stay apart, which gives
// the FMA units enough independent work.
type dot struct {
	// gauss trades the fourth real product of each term for an addition, by Gauss's
	// ad + bc = (a+b)(c+d) - ac - bd. That pays where adders work beside the FMA units.
	gauss bool
	sums  [columns]struct{ rr, ii, ri, ir, both vector }
}

// addTerms adds x times each of three chunks.
func (m machine) addTerms(d *dot, xAt Mem, chunkAt func(column int) Mem) {
	term := func(sum *vector, a, b vector) {
		if *sum == nil {
			*sum = m.mul(a, b)
		} else {
			VFMADD231PD(b, a, *sum)
		}
	}
	x := m.loadChunk(xAt)
	if d.gauss {
		both := m.add(x.re, x.im)
		for column := range d.sums {
			sum, y := &d.sums[column], m.loadChunk(chunkAt(column))
			term(&sum.rr, x.re, y.re)
			term(&sum.ii, x.im, y.im)
			term(&sum.both, both, m.add(y.re, y.im))
		}
		return
	}
	for column := range d.sums {
		sum, re := &d.sums[column], m.load(chunkAt(column))
		term(&sum.rr, x.re, re)
		term(&sum.ir, x.im, re)
		im := m.load(chunkAt(column).Offset(m.vectorSize()))
		term(&sum.ri, x.re, im)
		term(&sum.ii, x.im, im)
	}
}

func (m machine) results(d *dot) (results [columns]chunk) {
	for column, s := range d.sums {
		if d.gauss {
			results[column] = chunk{m.sub(s.rr, s.ii), m.sub(s.both, m.add(s.rr, s.ii))}
		} else {
			results[column] = chunk{m.sub(s.rr, s.ii), m.add(s.ri, s.ir)}
		}
	}
	return results
}

func (m machine) multiply() {
	m.function("multiply", "func(dst []float64, dstStride int, digits []float64, digitStride int, matrix []float64, rows, chunks, add int)",
		"multiplies at least two rows of digits by a matrix; see [Plan.Multiply].")
	dst, dstStride := base("dst"), bytesOf(integer("dstStride"))
	digits, digitStride := base("digits"), bytesOf(integer("digitStride"))
	matrix, add := base("matrix"), integer("add")
	loop("chunk", integer("chunks"), 1, func() {
		var d dot
		x, rows := copyOf(digits), integer("rows")
		row := func() {
			for line := 0; line < columns*m.chunkSize(); line += cacheLine {
				PREFETCHT0(at(matrix).Offset(matrixAhead + line))
			}
			m.addTerms(&d, at(x), func(column int) Mem { return at(matrix).Offset(column * m.chunkSize()) })
			advance(x, m.chunkSize())
			advance(matrix, columns*m.chunkSize())
		}
		row()
		advance(rows, -1)
		loop("row", rows, 1, row)
		sums := m.results(&d)
		TESTQ(add, add)
		JE(LabelRef("store"))
		for i, sum := range sums {
			VADDPD(at(dst).Offset(i*m.chunkSize()), sum.re, sum.re)
			VADDPD(at(dst).Offset(i*m.chunkSize()+m.vectorSize()), sum.im, sum.im)
		}
		Label("store")
		for i, sum := range sums {
			m.storeChunk(sum, at(dst).Offset(i*m.chunkSize()))
		}
		ADDQ(dstStride, dst)
		ADDQ(digitStride, digits)
	})
	finish()
}

// matrixAhead is how many bytes ahead of its use a matrix is prefetched.
const matrixAhead = 2048
