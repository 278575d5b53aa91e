package front

import (
	"math/bits"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// A long is a pair of words from the start, so the optimizer sees each half by itself.

var longHelpers = map[ssa.Op]string{
	ssa.Mul: "__mul32", ssa.Div: "__div32", ssa.DivU: "__udiv32", ssa.Rem: "__rem32", ssa.RemU: "__urem32",
}

func (l *lowerer) arithmeticLong(op ssa.Op, x, y operand) operand {
	if _, constant := x.number(); constant && op.Commutes() {
		x, y = y, x
	}
	z := operand{typ: x.typ}
	switch op {
	case ssa.Add:
		z.lo, z.hi = l.op(op, x.lo, y.lo), l.op(op, x.hi, y.hi)
		z.hi = l.op(op, z.hi, l.op(ssa.LtU, z.lo, y.lo))
	case ssa.Sub:
		z.hi = l.op(op, l.op(op, x.hi, y.hi), l.op(ssa.LtU, x.lo, y.lo))
		z.lo = l.op(op, x.lo, y.lo)
	case ssa.And, ssa.Or, ssa.Xor:
		z.lo, z.hi = l.op(op, x.lo, y.lo), l.op(op, x.hi, y.hi)
	default:
		if quick, ok := l.byConstant(op, x, y); ok {
			return quick
		}
		words := l.callHelper(longHelpers[op], 2, x.lo, x.hi, y.lo, y.hi)
		z.lo, z.hi = words[0], words[1]
	}
	return z
}

// byConstant multiplies or divides without a call, where y allows it.
func (l *lowerer) byConstant(op ssa.Op, x, y operand) (operand, bool) {
	n, ok := y.number()
	if !ok {
		return x, false
	}
	m, known := x.number()
	ones, low := bits.OnesCount64(uint64(n)), bits.TrailingZeros64(uint64(n))
	switch {
	case op == ssa.Mul && (known || n == 0):
		return l.constant(x.typ, m*n), true
	case n == 0:
	case known && (op == ssa.Div || op == ssa.DivU):
		return l.constant(x.typ, m/n), true
	case known:
		return l.constant(x.typ, m%n), true
	case op == ssa.Mul && ones == 1:
		return l.shift(ssa.Shl, x, l.fn.Const(low)), true
	case op == ssa.Mul && ones == 2 && !l.small:
		high := l.shift(ssa.Shl, x, l.fn.Const(bits.Len64(uint64(n))-1))
		return l.arithmetic(ssa.Add, high, l.shift(ssa.Shl, x, l.fn.Const(low))), true
	case op == ssa.DivU && ones == 1:
		return l.shift(ssa.Shr, x, l.fn.Const(low)), true
	case op == ssa.RemU && ones == 1:
		return l.arithmetic(ssa.And, x, l.constant(x.typ, n-1)), true
	case ones == 1:
		// Division rounds towards zero, so a negative dividend is first raised by n-1.
		sign := l.opConst(ssa.Sar, x.hi, 15)
		bias := l.arithmetic(ssa.And, operand{typ: x.typ, lo: sign, hi: sign}, l.constant(x.typ, n-1))
		raised := l.arithmetic(ssa.Add, x, bias)
		if op == ssa.Div {
			return l.shift(ssa.Shr, raised, l.fn.Const(low)), true
		}
		return l.arithmetic(ssa.Sub, x, l.arithmetic(ssa.And, raised, l.constant(x.typ, -n))), true
	}
	return x, false
}

// shiftLong needs no branch, because a word shifted by 16 or more, or by a negative count, is zero.
func (l *lowerer) shiftLong(op ssa.Op, x operand, count *ssa.Value) operand {
	back, beyond := l.op(ssa.Sub, l.fn.Const(16), count), l.opConst(ssa.Add, count, -16)
	z := operand{typ: x.typ}
	switch {
	case count.Is(0):
		return x
	case op == ssa.Shl:
		z.hi = l.op(ssa.Or, l.op(ssa.Or, l.op(op, x.hi, count), l.op(ssa.Shr, x.lo, back)), l.op(op, x.lo, beyond))
		z.lo = l.op(op, x.lo, count)
	case count.Op == ssa.Const && count.Aux >= 16:
		z.lo, z.hi = l.op(op, x.hi, beyond), l.op(op, x.hi, count)
	case op == ssa.Shr || count.Op == ssa.Const:
		z.lo = l.op(ssa.Or, l.op(ssa.Or, l.op(ssa.Shr, x.lo, count), l.op(ssa.Shl, x.hi, back)), l.op(ssa.Shr, x.hi, beyond))
		z.hi = l.op(op, x.hi, count)
	default:
		sign := l.opConst(ssa.Sar, x.hi, 15)
		signs := operand{typ: x.typ, lo: sign, hi: sign}
		return l.arithmetic(ssa.Xor, l.shiftLong(ssa.Shr, l.arithmetic(ssa.Xor, x, signs), count), signs)
	}
	return z
}

func (l *lowerer) compareLong(op ssa.Op, x, y operand) *ssa.Value {
	// Equal high words leave the decision to the low ones, which have no sign.
	lowOp := op
	if unsigned, ok := unsignedOps[op]; ok {
		lowOp = unsigned
	}
	switch differ := l.op(ssa.Ne, x.hi, y.hi); {
	case differ.Is(0):
		return l.op(lowOp, x.lo, y.lo)
	case differ.Is(1), y.lo.Is(0) && lowOp == ssa.LtU, x.lo.Is(0) && lowOp == ssa.LeU:
		return l.op(op, x.hi, y.hi)
	case (op == ssa.Eq || op == ssa.Ne) && y.isNull():
		return l.opConst(op, l.anyBits(x), 0)
	}
	high, low, join := l.fn.NewBlock(), l.fn.NewBlock(), l.fn.NewBlock()
	l.block.BranchTo(ssa.Ne, x.hi, y.hi, high, low)
	high.JumpTo(join)
	low.JumpTo(join)
	l.block = join
	return join.NewPhi(high.Binary(op, x.hi, y.hi), low.Binary(lowOp, x.lo, y.lo))
}
