package kernel

import (
	"encoding/binary"
	"math"
)

// Operands come in the order of Go's assembler, which is the reverse of Intel's manual.
// As there, src1 is the operand next to the destination and src2 the one that may be in memory.

type semantic = func(*machine, []operand)

func integerOp(f func(dst, src int64) int64) semantic {
	return func(m *machine, o []operand) {
		m.flags = f(m.get(o[1]), m.get(o[0]))
		m.set(o[1], m.flags)
	}
}

func jump(taken func(flags int64) bool) semantic {
	return func(m *machine, o []operand) {
		if taken(m.flags) {
			m.next = int(o[0].value)
		}
	}
}

// laneOp computes each lane of the destination and clears those above it.
func laneOp(f func(i int, dst, src1, src2 *vector, immediate int) uint64) semantic {
	return func(m *machine, o []operand) {
		immediate := 0
		if o[0].kind == '$' {
			immediate, o = int(o[0].value), o[1:]
		}
		to := o[len(o)-1]
		m.src1, m.src2 = m.getVector(o[len(o)-2], to.lanes()), m.getVector(o[0], to.lanes())
		var result vector
		for i := range to.lanes() {
			result[i] = f(i, &m.vectors[to.value], &m.src1, &m.src2, immediate)
		}
		m.vectors[to.value] = result
	}
}

func floatOp(f func(dst, src1, src2 float64) float64) semantic {
	return laneOp(func(i int, dst, a, b *vector, _ int) uint64 {
		return math.Float64bits(f(math.Float64frombits(dst[i]), math.Float64frombits(a[i]), math.Float64frombits(b[i])))
	})
}

func wordOp(f func(src1, src2 uint32) uint32) semantic {
	return laneOp(func(i int, _, a, b *vector, _ int) uint64 {
		return uint64(f(uint32(a[i]>>32), uint32(b[i]>>32)))<<32 | uint64(f(uint32(a[i]), uint32(b[i])))
	})
}

// broadcast repeats that many lanes.
func broadcast(lanes int) semantic {
	return func(m *machine, o []operand) {
		var result vector
		source := m.getVector(o[0], lanes)
		for i := range o[1].lanes() {
			result[i] = source[i%lanes]
		}
		m.vectors[o[1].value] = result
	}
}

func either(second bool, a, b *vector) *vector {
	if second {
		return b
	}
	return a
}

var roundLanes = laneOp(func(i int, _, _, b *vector, mode int) uint64 {
	if mode&^8 != 0 {
		panic("only rounding to the nearest integer is interpreted")
	}
	return math.Float64bits(math.RoundToEven(math.Float64frombits(b[i])))
})

var moveLanes = laneOp(func(i int, _, _, b *vector, _ int) uint64 { return b[i] })

var semantics = map[string]semantic{
	"MOVQ":  func(m *machine, o []operand) { m.set(o[1], m.get(o[0])) },
	"LEAQ":  func(m *machine, o []operand) { m.set(o[1], m.address(o[0])) },
	"CMPQ":  func(m *machine, o []operand) { m.flags = m.get(o[0]) - m.get(o[1]) },
	"TESTQ": func(m *machine, o []operand) { m.flags = m.get(o[0]) & m.get(o[1]) },
	"ADDQ":  integerOp(func(d, s int64) int64 { return d + s }),
	"SUBQ":  integerOp(func(d, s int64) int64 { return d - s }),
	"IMULQ": integerOp(func(d, s int64) int64 { return d * s }),
	"ANDQ":  integerOp(func(d, s int64) int64 { return d & s }),
	"SHLQ":  integerOp(func(d, s int64) int64 { return d << s }),
	"SHRQ":  integerOp(func(d, s int64) int64 { return int64(uint64(d) >> s) }),
	"JE":    jump(func(f int64) bool { return f == 0 }),
	"JG":    jump(func(f int64) bool { return f > 0 }),
	"JGE":   jump(func(f int64) bool { return f >= 0 }),
	"JLE":   jump(func(f int64) bool { return f <= 0 }),

	"PREFETCHT0": func(*machine, []operand) {},
	"VZEROUPPER": func(*machine, []operand) {}, // only ever before RET

	"VMOVQ": func(m *machine, o []operand) { m.vectors[o[1].value] = vector{uint64(m.get(o[0]))} },
	"VMOVUPD": func(m *machine, o []operand) {
		if o[1].kind != 'M' {
			moveLanes(m, o)
			return
		}
		data := m.memory(o[1], 8*o[0].lanes())
		for i := range o[0].lanes() {
			binary.LittleEndian.PutUint64(data[8*i:], m.vectors[o[0].value][i])
		}
	},
	"VBROADCASTSD":    broadcast(1),
	"VBROADCASTF32X4": broadcast(2),
	"VPBROADCASTD": func(m *machine, o []operand) {
		var result vector
		for i := range o[1].lanes() {
			result[i] = uint64(binary.LittleEndian.Uint32(m.memory(o[0], 4))) * (1<<32 + 1)
		}
		m.vectors[o[1].value] = result
	},

	"VADDPD":       floatOp(func(_, a, b float64) float64 { return a + b }),
	"VSUBPD":       floatOp(func(_, a, b float64) float64 { return a - b }),
	"VMULPD":       floatOp(func(_, a, b float64) float64 { return a * b }),
	"VFMADD231PD":  floatOp(func(d, a, b float64) float64 { return math.FMA(a, b, d) }),
	"VFNMADD231PD": floatOp(func(d, a, b float64) float64 { return math.FMA(-a, b, d) }),
	"VFMADD213PD":  floatOp(func(d, a, b float64) float64 { return math.FMA(a, d, b) }),
	"VFMSUB213PD":  floatOp(func(d, a, b float64) float64 { return math.FMA(a, d, -b) }),
	"VFNMADD213PD": floatOp(func(d, a, b float64) float64 { return math.FMA(-a, d, b) }),
	"VROUNDPD":     roundLanes,
	"VRNDSCALEPD":  roundLanes,
	"VPMULLD":      wordOp(func(a, b uint32) uint32 { return a * b }),
	"VPSUBD":       wordOp(func(a, b uint32) uint32 { return a - b }),

	"VUNPCKLPD": laneOp(func(i int, _, a, b *vector, _ int) uint64 { return either(i%2 == 1, a, b)[i&^1] }),
	"VUNPCKHPD": laneOp(func(i int, _, a, b *vector, _ int) uint64 { return either(i%2 == 1, a, b)[i|1] }),
	"VINSERTF128": laneOp(func(i int, _, a, b *vector, half int) uint64 {
		if i/2 == half {
			return b[i%2]
		}
		return a[i]
	}),
	"VPERM2F128": laneOp(func(i int, _, a, b *vector, selector int) uint64 {
		field := selector >> (i / 2 * 4)
		return either(field&2 != 0, a, b)[field&1*2+i%2]
	}),
	"VSHUFF64X2": laneOp(func(i int, _, a, b *vector, selector int) uint64 {
		return either(i >= 4, a, b)[selector>>(i/2*2)&3*2+i%2]
	}),
	"VPERMT2PD": laneOp(func(i int, dst, index, b *vector, _ int) uint64 {
		return either(index[i]&8 != 0, dst, b)[index[i]&7]
	}),
	"VPMOVZXBQ": laneOp(func(i int, _, _, b *vector, _ int) uint64 { return b[0] >> (8 * i) & 0xff }),
}
