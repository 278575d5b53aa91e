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

func (m machine) subtractRows() {
	m.function("subtractRows", "func(acc, rows []uint32, digits []int32, ahead, pace int)",
		"does [Kernel.SubtractRows]. For each cache line of acc it prefetches pace more bytes of rows, from byte ahead on.")
	acc, low, digits, width := base("acc"), base("rows"), base("digits"), length("acc")
	SHLQ(U8(2), width)
	high, fetch := GP64(), integer("ahead")
	LEAQ(at(low).Idx(width, 4), high)
	ADDQ(low, fetch)
	first, second := quarters(low, width), quarters(high, width)
	var factors [switchRows]vector
	for r := range factors {
		factors[r] = m.emit(VPBROADCASTD, at(digits).Offset(4*r))
	}
	loop("line", copyOf(width), cacheLine, func() {
		loop("fetch", integer("pace"), cacheLine, func() {
			PREFETCHT0(at(fetch))
			advance(fetch, cacheLine)
		})
		for offset := 0; offset < cacheLine; offset += m.vectorSize() {
			sum := m.load(at(acc).Offset(offset))
			for r, row := range append(first[:], second[:]...) {
				sum = m.emit(VPSUBD, m.emit(VPMULLD, row.Offset(offset), factors[r]), sum)
			}
			VMOVUPD(sum, at(acc).Offset(offset))
		}
		advance(acc, cacheLine)
		advance(low, cacheLine)
		advance(high, cacheLine)
	})
	finish()
}
