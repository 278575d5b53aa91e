package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

func (m machine) combine() {
	m.function("combine", "func(dst []float64, ca float64, a []float64, cb float64, b []float64)",
		"does [Kernel.Combine] on a positive, even number of vectors.")
	dst, a, b := base("dst"), base("a"), base("b")
	ca, cb, offset := m.broadcast(address("ca")), m.broadcast(address("cb")), copyOf(I32(0))
	loop("loop", length("dst"), 2*m.lanes, func() {
		for i := range 2 {
			x := m.mul(ca, at(a).Idx(offset, 1).Offset(i*m.vectorSize()))
			VFMADD231PD(at(b).Idx(offset, 1).Offset(i*m.vectorSize()), cb, x)
			VMOVUPD(m.sub(x, m.round(x)), at(dst).Idx(offset, 1).Offset(i*m.vectorSize()))
		}
		advance(offset, 2*m.vectorSize())
	})
	finish()
}

// rowsAhead is how many bytes ahead of its use a row is prefetched.
const rowsAhead = 512

func (m machine) subtractRows() {
	m.function("subtractRows", "func(accs, rows []uint32, stream int, digits []int32)",
		"subtracts eight rows, stream numbers apart, times eight digits for each item, from accumulators that are interleaved by vector.")
	acc, low, stream := base("accs"), base("rows"), integer("stream")
	SHLQ(U8(2), stream)
	high, end := GP64(), GP64()
	LEAQ(at(low).Idx(stream, 4), high)
	LEAQ(at(acc).Idx(length("accs"), 4), end)
	first, second := quarters(low, stream), quarters(high, stream)
	Label("vector")
	var rows []vector
	for _, place := range append(first[:], second[:]...) {
		rows = append(rows, m.load(place))
		PREFETCHT0(place.Offset(rowsAhead))
	}
	digits := base("digits")
	loop("item", length("digits"), switchRows, func() {
		sum := m.load(at(acc))
		for r, row := range rows {
			digit := m.emit(VPBROADCASTD, at(digits).Offset(4*r))
			sum = m.emit(VPSUBD, m.emit(VPMULLD, row, digit), sum)
		}
		VMOVUPD(sum, at(acc))
		advance(acc, m.vectorSize())
		advance(digits, 4*switchRows)
	})
	advance(low, m.vectorSize())
	advance(high, m.vectorSize())
	CMPQ(end, acc)
	JG(LabelRef("vector"))
	finish()
}
