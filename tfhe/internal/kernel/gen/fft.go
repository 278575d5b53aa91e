package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Below the outermost stage all butterflies have radix 4, and all but the last work in place.
// The last is inside the vectors, so it transposes them, and never undoes that: the order of a
// spectrum's points does not matter. One butterfly to a loop is deliberate. Two in a row make a
// dependency chain that is too long for the processor to overlap iterations.

// A twiddles function gives w^power, for powers 1 to 3.
type twiddles func(power int) chunk

// A sink takes one part (0 for real, 1 for imaginary) of a butterfly's output as soon as it exists.
// Stores that are spread among the arithmetic like this cost much less than a run of them.
type sink func(output, part int, v vector)

func (m machine) storeTo(places func(int) Mem) sink {
	return func(output, part int, v vector) { VMOVUPD(v, places(output).Offset(part*m.vectorSize())) }
}

// cross puts out a+b and a-b.
func (m machine) cross(a, b vector, put sink, part, sumTo, differenceTo int) {
	sum, difference := m.add(a, b), m.sub(a, b)
	put(sumTo, part, sum)
	put(differenceTo, part, difference)
}

// butterfly evaluates x(0) + x(1)·X + x(2)·X² + x(3)·X³ at w, -w, iw and -iw.
func (m machine) butterfly(x func(int) chunk, w twiddles, put sink) {
	x1, x3, x2 := m.times(x(1), w(1)), m.times(x(3), w(3)), m.times(x(2), w(2))
	c, d := m.sumAndDifference(x1, x3)
	a, b := m.sumAndDifference(x(0), x2)
	m.cross(a.re, c.re, put, 0, 0, 1)
	m.cross(a.im, c.im, put, 1, 0, 1)
	m.cross(b.re, d.im, put, 0, 3, 2)
	m.cross(b.im, d.re, put, 1, 2, 3)
}

// inverseButterfly undoes butterfly, but for a factor of 4.
func (m machine) inverseButterfly(y func(int) chunk, w twiddles, put sink) {
	a, c := m.sumAndDifference(y(0), y(1))
	b, id := m.sumAndDifference(y(2), y(3))
	var x [4]chunk
	x[1].re, x[3].re = m.add(c.re, id.im), m.sub(c.re, id.im)
	x[1].im, x[3].im = m.sub(c.im, id.re), m.add(c.im, id.re)
	x[0], x[2] = m.sumAndDifference(a, b)
	for _, i := range []int{0, 1, 3, 2} {
		if i > 0 {
			x[i] = m.timesConjugate(x[i], w(i))
		}
		put(i, 0, x[i].re)
		put(i, 1, x[i].im)
	}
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

func (m machine) loadFrom(places func(int) Mem) func(int) chunk {
	return func(i int) chunk { return m.loadChunk(places(i)) }
}

// A butterflyFunc emits a butterfly in either direction.
type butterflyFunc func(func(int) chunk, twiddles, sink)

// widePass runs a butterfly on all of work, in blocks of four times quarter bytes.
func (m machine) widePass(table, quarter reg.Register, butterfly butterflyFunc) {
	p, left := base("work"), bytesOf(length("work"))
	places := quarters(p, quarter)
	SHRQ(U8(2), left)
	Label("block")
	shared := m.sharedTwiddles(at(table))
	w := [4]chunk{1: shared(1), 2: shared(2), 3: shared(3)}
	loop("wide", copyOf(quarter), unroll*m.chunkSize(), func() {
		for step := range unroll {
			place := func(i int) Mem { return places[i].Offset(step * m.chunkSize()) }
			butterfly(m.loadFrom(place), func(power int) chunk { return w[power] }, m.storeTo(place))
		}
		advance(p, unroll*m.chunkSize())
	})
	LEAQ(places[3], p)
	advance(table, 6*m.elementSize())
	SUBQ(quarter, left)
	JG(LabelRef("block"))
}

// unroll is the number of butterflies in the body of a loop.
const unroll = 2

// groups runs body on each group of four chunks of work, with that many bytes of the table.
func (m machine) groups(label string, table reg.Register, bytes int, body func(work func(int) Mem, table Mem)) {
	work := base("work")
	loop(label, length("work"), unroll*4*m.chunkSize()/8, func() {
		for step := range unroll {
			body(func(i int) Mem { return at(work).Offset((4*step + i) * m.chunkSize()) }, at(table).Offset(step*bytes))
		}
		advance(work, unroll*4*m.chunkSize())
		advance(table, unroll*bytes)
	})
}

// narrowPass runs a butterfly on blocks of four chunks.
func (m machine) narrowPass(table reg.Register, butterfly butterflyFunc) {
	m.groups("narrow", table, 6*m.elementSize(), func(work func(int) Mem, table Mem) {
		butterfly(m.loadFrom(work), m.sharedTwiddles(table), m.storeTo(work))
	})
}

// lanePass runs body on each group of four chunks of work, and their places in the spectrum.
func (m machine) lanePass(body func(work, spectrum func(int) Mem, w twiddles)) {
	spectrum, stride := base("spectrum"), bytesOf(integer("stride"))
	places := quarters(spectrum, stride)
	m.groups("lanes", base("byLane"), 3*m.chunkSize(), func(work func(int) Mem, table Mem) {
		body(work, func(i int) Mem { return places[i] }, m.laneTwiddles(table))
		LEAQ(at(spectrum).Idx(stride, 4), spectrum)
	})
}

const transformSignature = "func(work, spectrum []float64, stride int, shared, byLane []float64)"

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
	table, quarter := base("shared"), m.widestQuarter()
	Label("pass")
	m.widePass(table, quarter, m.butterfly)
	SHRQ(U8(2), quarter)
	CMPQ(quarter, I32(m.chunkSize()))
	JG(LabelRef("pass"))
	m.narrowPass(table, m.butterfly)
	m.lanePass(func(work, spectrum func(int) Mem, w twiddles) {
		var x [2][4]vector
		for part := range x {
			for i := range 4 {
				x[part][i] = m.load(work(i).Offset(part * m.vectorSize()))
			}
			x[part] = m.transpose(x[part])
		}
		m.butterfly(func(i int) chunk { return chunk{x[0][i], x[1][i]} }, w, m.storeTo(spectrum))
	})
	finish()
}

func (m machine) inverse() {
	m.function("inverse", transformSignature, "transforms a spectrum into folded work.")
	m.lanePass(func(work, spectrum func(int) Mem, w twiddles) {
		var x [2][4]vector
		m.inverseButterfly(m.loadFrom(spectrum), w, func(i, part int, v vector) { x[part][i] = v })
		for part := range x {
			for i, v := range m.transpose(x[part]) {
				m.storeTo(work)(i, part, v)
			}
		}
	})
	table := base("shared")
	m.narrowPass(table, m.inverseButterfly)
	quarter, widest := copyOf(I32(4*m.chunkSize())), m.widestQuarter()
	Label("pass")
	m.widePass(table, quarter, m.inverseButterfly)
	SHLQ(U8(2), quarter)
	CMPQ(quarter, widest)
	JLE(LabelRef("pass"))
	finish()
}
