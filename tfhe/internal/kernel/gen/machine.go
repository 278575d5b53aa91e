package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A machine emits instructions for one kernel. Its arithmetic returns a new register.
type machine struct {
	suffix       string // of the names of its routines
	architecture string
	lanes        int  // float64s in a vector
	gauss        bool // whether a rotation multiplies in Gauss's way; see dot
}

type vector = reg.VecVirtual

// A chunk is a vector of complex numbers.
type chunk struct{ re, im vector }

func (m machine) wide() bool      { return m.lanes == 8 }
func (m machine) vectorSize() int { return 8 * m.lanes }
func (m machine) chunkSize() int  { return 2 * m.vectorSize() }

// elementSize is the size of a quarter of a vector, the unit of the FFT's shuffles.
func (m machine) elementSize() int { return m.vectorSize() / 4 }

func (m machine) function(name, signature, doc string) {
	name += m.suffix
	TEXT(name, NOSPLIT, signature)
	Doc(name + " " + doc)
}

func finish() {
	VZEROUPPER()
	RET()
}

func base(name string) reg.Register    { return Load(Param(name).Base(), GP64()) }
func length(name string) reg.Register  { return Load(Param(name).Len(), GP64()) }
func integer(name string) reg.Register { return Load(Param(name), GP64()) }
func at(r reg.Register) Mem            { return Mem{Base: r} }
func advance(r reg.Register, by int)   { ADDQ(I32(by), r) }

func copyOf(r Op) reg.Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

// bytesOf converts a count of float64s in place.
func bytesOf(count reg.Register) reg.Register {
	SHLQ(U8(3), count)
	return count
}

// address returns the place of a parameter that is read again and again, to save a register.
func address(name string) Mem {
	parameter, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return parameter.Addr
}

// loop runs body at least once, and takes step off counter until that reaches zero.
func loop(label string, counter Op, step int, body func()) {
	Label(label)
	body()
	SUBQ(I32(step), counter)
	JG(LabelRef(label))
}

// quarters addresses four places that are step bytes apart.
func quarters(p, step reg.Register) [4]Mem {
	triple := GP64()
	LEAQ(Mem{Base: step, Index: step, Scale: 2}, triple)
	return [4]Mem{at(p), at(p).Idx(step, 1), at(p).Idx(step, 2), at(p).Idx(triple, 1)}
}

func (m machine) newVector() vector {
	if m.wide() {
		return ZMM()
	}
	return YMM()
}

// emit appends a new destination to the operands of an instruction.
func (m machine) emit(instruction func(...Op), operands ...Op) vector {
	v := m.newVector()
	instruction(append(operands, v)...)
	return v
}

func (m machine) load(from Op) vector       { return m.emit(VMOVUPD, from) }
func (m machine) broadcast(from Mem) vector { return m.emit(VBROADCASTSD, from) }
func (m machine) add(a vector, b Op) vector { return m.emit(VADDPD, b, a) }
func (m machine) sub(a vector, b Op) vector { return m.emit(VSUBPD, b, a) }
func (m machine) mul(a vector, b Op) vector { return m.emit(VMULPD, b, a) }

func (m machine) constant(x float64) vector {
	bits, low := GP64(), XMM()
	MOVQ(U64(math.Float64bits(x)), bits)
	VMOVQ(bits, low)
	return m.emit(VBROADCASTSD, low)
}

// round goes to the nearest integer, ties to even.
func (m machine) round(x vector) vector {
	if m.wide() {
		return m.emit(VRNDSCALEPD, U8(8), x)
	}
	v := m.newVector()
	VROUNDPD(U8(8), x, v)
	return v
}

func (m machine) broadcastElement(from Mem) vector {
	if m.wide() {
		return m.emit(VBROADCASTF32X4, from)
	}
	return m.broadcast(from)
}

func (m machine) loadChunk(from Mem) chunk {
	return chunk{m.load(from), m.load(from.Offset(m.vectorSize()))}
}

func (m machine) storeChunk(x chunk, to Mem) {
	VMOVUPD(x.re, to)
	VMOVUPD(x.im, to.Offset(m.vectorSize()))
}

// sumAndDifference returns a+b and a-b.
func (m machine) sumAndDifference(a, b chunk) (sum, difference chunk) {
	sum.re, difference.re = m.add(a.re, b.re), m.sub(a.re, b.re)
	sum.im, difference.im = m.add(a.im, b.im), m.sub(a.im, b.im)
	return sum, difference
}

func (m machine) times(x, w chunk) chunk {
	p := chunk{m.mul(x.re, w.re), m.mul(x.re, w.im)}
	VFNMADD231PD(x.im, w.im, p.re)
	VFMADD231PD(x.im, w.re, p.im)
	return p
}

func (m machine) timesConjugate(x, w chunk) chunk {
	p := chunk{m.mul(x.im, w.im), m.mul(x.im, w.re)}
	VFMADD231PD(x.re, w.re, p.re)
	VFNMADD231PD(x.re, w.im, p.im)
	return p
}

// transpose treats four vectors as a 4×4 matrix of elements.
func (m machine) transpose(x [4]vector) [4]vector {
	if m.wide() {
		shuffle := func(selector U8, a, b vector) vector { return m.emit(VSHUFF64X2, selector, b, a) }
		a, b := shuffle(0x44, x[0], x[1]), shuffle(0xee, x[0], x[1])
		c, d := shuffle(0x44, x[2], x[3]), shuffle(0xee, x[2], x[3])
		return [4]vector{shuffle(0x88, a, c), shuffle(0xdd, a, c), shuffle(0x88, b, d), shuffle(0xdd, b, d)}
	}
	halves := func(a, b vector) (low, high vector) {
		low, high = m.newVector(), m.newVector()
		VINSERTF128(U8(1), b.AsX(), a, low)
		VPERM2F128(U8(0x31), b, a, high)
		return low, high
	}
	a, b := m.emit(VUNPCKLPD, x[1], x[0]), m.emit(VUNPCKHPD, x[1], x[0])
	c, d := m.emit(VUNPCKLPD, x[3], x[2]), m.emit(VUNPCKHPD, x[3], x[2])
	x[0], x[2] = halves(a, c)
	x[1], x[3] = halves(b, d)
	return x
}

// permutation returns a function that deals the sixteen numbers of two AVX-512 vectors into two
// others, in the order given by the bytes of first and second.
func (m machine) permutation(first, second uint64) func(a, b chunk) (chunk, chunk) {
	var indices [2]vector
	for i, order := range []uint64{first, second} {
		bytes, low := GP64(), XMM()
		MOVQ(U64(order), bytes)
		VMOVQ(bytes, low)
		indices[i] = m.emit(VPMOVZXBQ, low)
	}
	pick := func(index, a, b vector) vector {
		v := m.load(a)
		VPERMT2PD(b, index, v)
		return v
	}
	return func(a, b chunk) (chunk, chunk) {
		return chunk{pick(indices[0], a.re, b.re), pick(indices[0], a.im, b.im)},
			chunk{pick(indices[1], a.re, b.re), pick(indices[1], a.im, b.im)}
	}
}
