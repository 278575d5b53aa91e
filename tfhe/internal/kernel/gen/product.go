package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A dot is three complex inner products with one vector. Their twelve real sums stay apart,
// which gives the FMA units enough independent work.
type dot [3]struct{ rr, ii, ri, ir vector }

// addTerms adds x times each of three consecutive chunks.
func (m machine) addTerms(d *dot, xAt, chunks Mem) {
	x := m.loadChunk(xAt)
	term := func(sum *vector, a vector, b Op) {
		if *sum == nil {
			*sum = m.mul(a, b)
		} else {
			VFMADD231PD(b, a, *sum)
		}
	}
	// Reading half of the operands twice from memory balances loads against instructions.
	for i := range d {
		re := chunks.Offset(i * m.chunkSize())
		term(&d[i].rr, x.re, re)
		term(&d[i].ir, x.im, re)
	}
	for i := range d {
		im := m.load(chunks.Offset(i*m.chunkSize() + m.vectorSize()))
		term(&d[i].ri, x.re, im)
		term(&d[i].ii, x.im, im)
	}
}

func (m machine) results(d *dot) (sums [3]chunk) {
	for i, s := range d {
		sums[i] = chunk{m.sub(s.rr, s.ii), m.add(s.ri, s.ir)}
	}
	return sums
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
			m.addTerms(&d, at(x), at(matrix))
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

// monomial computes X^power - 1 for one chunk, as a root for the chunk times one for each lane.
func (m machine) monomial(power Mem, exponent, roots reg.Register, byLane Mem, one vector) chunk {
	index := GP64()
	MOVQ(power, index)
	IMULQ(exponent, index)
	ANDQ(address("rootMask"), index)
	root := chunk{m.broadcast(at(roots).Idx(index, 1)), m.broadcast(at(roots).Idx(index, 1).Offset(8))}
	lane := m.loadChunk(byLane)
	im := m.mul(root.re, lane.im)
	VFMSUB213PD(one, lane.re, root.re)
	VFMADD231PD(root.im, lane.re, im)
	VFNMADD231PD(root.im, lane.im, root.re)
	return chunk{root.re, im}
}

// weigh returns Σ sums[bit]·factors[bit].
func (m machine) weigh(sums [blockSize]chunk, factors Mem) chunk {
	total := m.times(sums[0], m.loadChunk(factors))
	for bit := 1; bit < blockSize; bit++ {
		f := m.loadChunk(factors.Offset(bit * m.chunkSize()))
		VFMADD231PD(sums[bit].re, f.re, total.re)
		VFMADD231PD(sums[bit].re, f.im, total.im)
		VFNMADD231PD(sums[bit].im, f.im, total.re)
		VFMADD231PD(sums[bit].im, f.re, total.im)
	}
	return total
}

func (m machine) rotate(levels int) {
	m.function(fmt.Sprint("rotate", levels),
		"func(spectra []float64, stride int, key0, key1 []float64, stream int, powers []int, byLane, roots []float64, rootMask int, exponents []int, share int, scratch []float64)",
		fmt.Sprintf("does [Transformer.RotateBlock] with %d of the key's levels. Each item prefetches share bytes of each column.", levels))
	keys := []reg.Register{base("key0")}
	if levels == 2 {
		keys = append(keys, base("key1"))
	}
	spectra, roots, exponents, scratch := base("spectra"), base("roots"), base("exponents"), base("scratch")
	factors, saved := at(scratch), at(scratch).Offset(blockSize*m.chunkSize())
	chunksLeft, exponent := AllocLocal(8), GP64()
	MOVQ(length("exponents"), chunksLeft)
	keyChunk, columnSize := columns*blockSize*m.chunkSize(), bytesOf(integer("stream"))
	inColumn := func(key reg.Register, column int) Mem {
		if column == 0 {
			return at(key)
		}
		return at(key).Idx(columnSize, uint8(column))
	}

	loop("chunk", chunksLeft, 1, func() {
		MOVQ(at(exponents), exponent)
		digits, powers, byLane, fetched := copyOf(spectra), base("powers"), base("byLane"), copyOf(I32(0))
		loop("item", length("powers"), blockSize, func() {
			one := m.load(saved.Offset(2 * m.chunkSize()))
			for bit := range blockSize {
				factor := m.monomial(at(powers).Offset(8*bit), exponent, roots, at(byLane).Offset(bit*m.chunkSize()), one)
				m.storeChunk(factor, factors.Offset(bit*m.chunkSize()))
			}
			// The items share the work of fetching a later chunk of the key.
			CMPQ(fetched, I32(keyChunk))
			JGE(LabelRef("fetched"))
			loop("fetch", integer("share"), cacheLine, func() {
				for _, key := range keys {
					line := GP64()
					LEAQ(at(key).Idx(fetched, 1).Offset(4*keyChunk), line)
					for column := range columns {
						PREFETCHT0(inColumn(line, column))
					}
				}
				advance(fetched, cacheLine)
			})
			Label("fetched")
			for column := range columns {
				var d dot
				for level, key := range keys {
					for row := range columns {
						x := at(digits).Offset((level*columns + row) * m.chunkSize())
						m.addTerms(&d, x, inColumn(key, column).Offset(row*blockSize*m.chunkSize()))
						for line := 0; row == column && line < m.chunkSize(); line += cacheLine {
							PREFETCHT0(x.Offset(2*levels*columns*m.chunkSize() + line)) // two items on
						}
					}
				}
				// The results replace digits, which the last column still needs.
				out := saved
				if column == columns-1 {
					out = at(digits)
				}
				m.storeChunk(m.weigh(m.results(&d), factors), out.Offset(column*m.chunkSize()))
			}
			for column := range columns - 1 {
				m.storeChunk(m.loadChunk(saved.Offset(column*m.chunkSize())), at(digits).Offset(column*m.chunkSize()))
			}
			advance(digits, levels*columns*m.chunkSize())
			advance(powers, 8*blockSize)
			advance(byLane, blockSize*m.chunkSize())
		})
		for _, key := range keys {
			advance(key, keyChunk)
		}
		advance(exponents, 8)
		LEAQ(at(spectra).Idx(integer("stride"), 8), spectra)
	})
	finish()
}
