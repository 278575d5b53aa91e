package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Below the outermost stage all butterflies have radix 4. Passes work in place on blocks of 64
// points or more. The tail does two radix-4 stages on 16 points in registers, with a transposition
// between them that it never undoes: the order of a spectrum's points does not matter.

// A twiddles function gives w^power, for powers 1 to 3.
type twiddles func(power int) chunk

// butterfly evaluates x(0) + x(1)·X + x(2)·X² + x(3)·X³ at w, -w, iw and -iw.
func (m machine) butterfly(x func(int) chunk, w twiddles) (y [4]chunk) {
	c, d := m.sumAndDifference(m.times(x(1), w(1)), m.times(x(3), w(3)))
	t := m.times(x(2), w(2))
	a, b := m.sumAndDifference(x(0), t)
	y[0], y[1] = m.sumAndDifference(a, c)
	y[2].re, y[3].re = m.sub(b.re, d.im), m.add(b.re, d.im)
	y[2].im, y[3].im = m.add(b.im, d.re), m.sub(b.im, d.re)
	return y
}

// inverseButterfly undoes butterfly, but for a factor of 4.
func (m machine) inverseButterfly(y func(int) chunk, w twiddles, put func(int, chunk)) {
	a, c := m.sumAndDifference(y(0), y(1))
	b, id := m.sumAndDifference(y(2), y(3))
	var x1, x3 chunk
	x1.re, x3.re = m.add(c.re, id.im), m.sub(c.re, id.im)
	x1.im, x3.im = m.sub(c.im, id.re), m.add(c.im, id.re)
	x0, x2 := m.sumAndDifference(a, b)
	put(0, x0)
	put(1, m.timesConjugate(x1, w(1)))
	put(3, m.timesConjugate(x3, w(3)))
	put(2, m.timesConjugate(x2, w(2)))
}

// sharedTwiddles reads six elements, each for a whole vector.
func (m machine) sharedTwiddles(table Mem) twiddles {
	return func(power int) chunk {
		from := table.Offset(2 * (power - 1) * m.elementSize())
		return chunk{m.broadcastElement(from), m.broadcastElement(from.Offset(m.elementSize()))}
	}
}

// laneTwiddles reads three chunks.
func (m machine) laneTwiddles(table Mem) twiddles {
	return func(power int) chunk { return m.loadChunk(table.Offset((power - 1) * m.chunkSize())) }
}

func (m machine) transposeChunks(x [4]chunk) [4]chunk {
	re := m.transpose([4]vector{x[0].re, x[1].re, x[2].re, x[3].re})
	im := m.transpose([4]vector{x[0].im, x[1].im, x[2].im, x[3].im})
	for i := range x {
		x[i] = chunk{re[i], im[i]}
	}
	return x
}

// pass runs a butterfly on all of work, in blocks of four times quarter bytes.
func (m machine) pass(table, quarter reg.Register, butterfly func(places [4]Mem, w twiddles)) {
	p, left := base("work"), bytesOf(length("work"))
	places := quarters(p, quarter)
	SHRQ(U8(2), left)
	Label("block")
	shared := m.sharedTwiddles(at(table))
	w := [4]chunk{1: shared(1), 2: shared(2), 3: shared(3)}
	loop("butterfly", copyOf(quarter), m.chunkSize(), func() {
		butterfly(places, func(power int) chunk { return w[power] })
		advance(p, m.chunkSize())
	})
	LEAQ(places[3], p)
	advance(table, 6*m.elementSize())
	SUBQ(quarter, left)
	JG(LabelRef("block"))
}

// tail runs body on each group of four chunks of work, and their places in the spectrum.
func (m machine) tail(body func(work func(int) Mem, spectrum [4]Mem, shared, byLane twiddles)) {
	work, spectrum, stride := base("work"), base("spectrum"), bytesOf(integer("stride"))
	shared, byLane, places := base("shared"), base("byLane"), quarters(spectrum, stride)
	loop("tail", length("work"), 4*m.chunkSize()/8, func() {
		body(func(i int) Mem { return at(work).Offset(i * m.chunkSize()) }, places,
			m.sharedTwiddles(at(shared)), m.laneTwiddles(at(byLane)))
		advance(work, 4*m.chunkSize())
		advance(shared, 6*m.elementSize())
		advance(byLane, 3*m.chunkSize())
		LEAQ(at(spectrum).Idx(stride, 4), spectrum)
	})
}

const transformSignature = "func(work, spectrum []float64, stride int, passes, shared, byLane []float64)"

// widestQuarter returns a quarter of the size of a half of work, in bytes.
func (m machine) widestQuarter() reg.Register {
	quarter := length("work")
	if m.wide() {
		SHLQ(U8(1), quarter)
	}
	return quarter
}

func (m machine) forward() {
	m.function("forward", transformSignature, "transforms folded work into a spectrum.")
	table, quarter := base("passes"), m.widestQuarter()
	Label("pass")
	m.pass(table, quarter, func(places [4]Mem, w twiddles) {
		for i, y := range m.butterfly(func(i int) chunk { return m.loadChunk(places[i]) }, w) {
			m.storeChunk(y, places[i])
		}
	})
	SHRQ(U8(2), quarter)
	CMPQ(quarter, I32(m.chunkSize()))
	JG(LabelRef("pass"))

	m.tail(func(work func(int) Mem, spectrum [4]Mem, shared, byLane twiddles) {
		x := m.transposeChunks(m.butterfly(func(i int) chunk { return m.loadChunk(work(i)) }, shared))
		for i, y := range m.butterfly(func(i int) chunk { return x[i] }, byLane) {
			m.storeChunk(y, spectrum[i])
		}
	})
	finish()
}

func (m machine) inverse() {
	m.function("inverse", transformSignature, "transforms a spectrum into folded work.")
	m.tail(func(work func(int) Mem, spectrum [4]Mem, shared, byLane twiddles) {
		var x [4]chunk
		m.inverseButterfly(func(i int) chunk { return m.loadChunk(spectrum[i]) }, byLane, func(i int, c chunk) { x[i] = c })
		x = m.transposeChunks(x)
		m.inverseButterfly(func(i int) chunk { return x[i] }, shared, func(i int, c chunk) { m.storeChunk(c, work(i)) })
	})

	table, quarter, widest := base("passes"), copyOf(I32(4*m.chunkSize())), m.widestQuarter()
	Label("pass")
	m.pass(table, quarter, func(places [4]Mem, w twiddles) {
		m.inverseButterfly(func(i int) chunk { return m.loadChunk(places[i]) }, w, func(i int, c chunk) { m.storeChunk(c, places[i]) })
	})
	SHLQ(U8(2), quarter)
	CMPQ(quarter, widest)
	JLE(LabelRef("pass"))
	finish()
}
