package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The outermost stage of the FFT has radix 2 and the twiddle (1+i)/√2. It reads the four quarters
// of a polynomial as the parts of two complex numbers. AVX2 keeps the two halves of the result one
// after the other; AVX-512 interleaves them, number by number.

// polynomial returns the quarters of the parameter poly, and their size in bytes.
func polynomial() (p reg.Register, parts [4]Mem, quarter reg.Register) {
	p, quarter = base("poly"), length("poly")
	SHLQ(U8(1), quarter)
	return p, quarters(p, quarter), quarter
}

// halves returns where the two results of an outermost butterfly are, and the distance to the next.
func (m machine) halves(work, quarter reg.Register) (first, second Mem, step int) {
	if m.wide() {
		return at(work), at(work).Offset(m.chunkSize()), 2 * m.chunkSize()
	}
	return at(work), at(work).Idx(quarter, 2), m.chunkSize()
}

// The twiddle's parts are 1/√2, which lies nearly halfway between two float64s. A product passes
// this stage twice forward and once back, so taking a different neighbour each way cancels most of the error.
var (
	foldRoot   = math.Sqrt2 / 2
	unfoldRoot = math.Nextafter(foldRoot, 0)
)

func (m machine) fold(levels int) {
	doc := fmt.Sprintf("does the outermost stage on %d digits of poly in base factor, each into N numbers of work.", levels)
	if levels == 0 {
		doc = "does the outermost stage on poly times factor."
	}
	m.function(fmt.Sprint("fold", levels), "func(work, poly []float64, factor float64)", doc)
	p, parts, quarter := polynomial()
	work := []reg.Register{base("work")}
	for len(work) < levels {
		next := GP64()
		LEAQ(at(work[len(work)-1]).Idx(quarter, 4), next)
		work = append(work, next)
	}
	factor, root := m.broadcast(address("factor")), m.constant(foldRoot)
	zip := func(a, b chunk) (chunk, chunk) { return a, b }
	if m.wide() {
		zip = m.permutation(0x0b030a0209010800, 0x0f070e060d050c04)
	}
	loop("loop", copyOf(quarter), m.vectorSize(), func() {
		// Digit l is round(x·base^(l+1)) - base·round(x·base^l), so no level waits for another.
		var x, previous [4]vector
		for i := range x {
			x[i] = m.load(parts[i])
		}
		for level, out := range work {
			var digit, rounded [4]vector
			for i := range x {
				x[i] = m.mul(x[i], factor)
			}
			for i := range x {
				rounded[i] = x[i]
				if levels > 0 {
					rounded[i] = m.round(x[i])
				}
				digit[i] = rounded[i]
				if level > 0 {
					digit[i] = previous[i]
					VFNMADD213PD(rounded[i], factor, digit[i])
				}
			}
			previous = rounded
			t := chunk{m.sub(digit[1], digit[3]), m.add(digit[1], digit[3])}
			var u, v chunk
			u.re, v.re = m.plusAndMinus(digit[0], root, t.re)
			u.im, v.im = m.plusAndMinus(digit[2], root, t.im)
			u, v = zip(u, v)
			first, second, step := m.halves(out, quarter)
			m.storeChunk(u, first)
			m.storeChunk(v, second)
			advance(out, step)
		}
		advance(p, m.vectorSize())
	})
	finish()
}

// plusAndMinus returns a + b·c and a - b·c, the second in the register of c.
func (m machine) plusAndMinus(a, b, c vector) (sum, difference vector) {
	sum = m.load(a)
	VFMADD231PD(b, c, sum)
	VFNMADD213PD(a, b, c)
	return sum, c
}

func (m machine) unfold() {
	m.function("unfold", "func(poly, work []float64)", "undoes the outermost stage, and adds the result to poly on the torus.")
	p, parts, quarter := polynomial()
	work, root, one := base("work"), m.constant(unfoldRoot), m.constant(1)
	unzip := func(a, b chunk) (chunk, chunk) { return a, b }
	if m.wide() {
		unzip = m.permutation(0x0e0c0a0806040200, 0x0f0d0b0907050301)
	}
	loop("loop", copyOf(quarter), m.vectorSize(), func() {
		first, second, step := m.halves(work, quarter)
		sum, d := m.sumAndDifference(unzip(m.loadChunk(first), m.loadChunk(second)))
		// Multiplying by one moves additions to the FMA units, which have little else to do here.
		for i, x := range []vector{sum.re, m.add(d.re, d.im), sum.im, m.sub(d.im, d.re)} {
			VFMADD213PD(parts[i], []vector{one, root}[i%2], x)
			VFNMADD231PD(m.round(x), one, x)
			VMOVUPD(x, parts[i])
		}
		advance(work, step)
		advance(p, m.vectorSize())
	})
	finish()
}
