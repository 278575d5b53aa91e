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
	factor, root := m.broadcast(address("factor")), m.constant(math.Sqrt2/2)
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
				if rounded[i] = x[i]; levels > 0 {
					rounded[i] = m.round(x[i])
				}
				if digit[i] = rounded[i]; level > 0 {
					digit[i] = previous[i]
					VFNMADD213PD(rounded[i], factor, digit[i])
				}
			}
			previous = rounded
			t := chunk{m.sub(digit[1], digit[3]), m.add(digit[1], digit[3])}
			u, v := zip(m.sumAndDifference(chunk{digit[0], digit[2]}, chunk{m.mul(t.re, root), m.mul(t.im, root)}))
			first, second, step := m.halves(out, quarter)
			m.storeChunk(u, first)
			m.storeChunk(v, second)
			advance(out, step)
		}
		advance(p, m.vectorSize())
	})
	finish()
}

func (m machine) unfold() {
	m.function("unfold", "func(poly, work []float64)", "undoes the outermost stage, and adds the result to poly on the torus.")
	p, parts, quarter := polynomial()
	work, root, one := base("work"), m.constant(math.Sqrt2/2), m.constant(1)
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
