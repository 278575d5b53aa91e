package front

import (
	"math/bits"

	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// binaryOps gives each operator's operation on signed numbers, but Shr for both right shifts.
var binaryOps = map[string]ssa.Op{
	"+": ssa.Add, "-": ssa.Sub, "*": ssa.Mul, "/": ssa.Div, "%": ssa.Rem,
	"&": ssa.And, "|": ssa.Or, "^": ssa.Xor, "<<": ssa.Shl, ">>": ssa.Shr,
	"==": ssa.Eq, "!=": ssa.Ne, "<": ssa.Lt, "<=": ssa.Le, ">": ssa.Lt, ">=": ssa.Le,
}

var unsignedOps = map[ssa.Op]ssa.Op{ssa.Div: ssa.DivU, ssa.Rem: ssa.RemU, ssa.Lt: ssa.LtU, ssa.Le: ssa.LeU}

// binary applies an operator to two values.
func (l *lowerer) binary(operator string, x, y operand, where cc.Token) operand {
	op := binaryOps[operator]
	left, right := x.typ, y.typ
	if operator == ">" || operator == ">=" || op == ssa.Add && y.typ.kind == kindPointer {
		x, y = y, x
	}
	pointers := x.typ.kind == kindPointer && y.typ.kind == kindPointer
	switch {
	case x.typ.isInteger() && y.typ.isInteger():
		if op == ssa.Shl || op == ssa.Shr {
			return l.shift(op, l.convert(x, x.typ.promoted()), y.lo)
		}
		t := commonType(x.typ, y.typ)
		return l.arithmetic(op, l.convert(x, t), l.convert(y, t))
	case (op == ssa.Add || op == ssa.Sub) && x.typ.kind == kindPointer && y.typ.isInteger():
		return operand{typ: x.typ, lo: l.op(op, x.lo, l.opConst(ssa.Mul, y.lo, l.stride(x.typ, where)))}
	case op == ssa.Sub && pointers && alike(x.typ.elem, y.typ.elem):
		return operand{typ: intType, lo: l.exactQuotient(l.op(ssa.Sub, x.lo, y.lo), l.stride(x.typ, where))}
	case op.IsCompare() && pointers && related(x.typ.elem, y.typ.elem),
		op.IsCompare() && x.typ.kind == kindPointer && y.isNull(),
		op.IsCompare() && y.typ.kind == kindPointer && x.isNull():
		return l.arithmetic(op, l.convert(x, uintType), l.convert(y, uintType))
	}
	panic(l.errorf(where, "'%s' cannot be applied to '%v' and '%v'", where.SrcStr(), left, right))
}

func (l *lowerer) stride(pointer *ctype, where node) int {
	if !pointer.elem.complete() && pointer.elem.kind != kindVoid || pointer.elem.size() == 0 {
		l.fail(where, "the size of '%v' is not known", pointer.elem)
	}
	return pointer.elem.size()
}

// exactQuotient divides without a remainder: by shifting, and multiplying by the inverse of the odd factor.
func (l *lowerer) exactQuotient(x *ssa.Value, divisor int) *ssa.Value {
	twos := bits.TrailingZeros(uint(divisor))
	odd := uint16(divisor >> twos)
	inverse := odd
	for range 3 {
		inverse *= 2 - odd*inverse
	}
	return l.opConst(ssa.Mul, l.opConst(ssa.Sar, x, twos), int(inverse))
}

// arithmetic applies anything but a shift to two values of the same promoted type.
func (l *lowerer) arithmetic(op ssa.Op, x, y operand) operand {
	if unsigned, ok := unsignedOps[op]; ok && x.typ.unsigned {
		op = unsigned
	}
	switch {
	case x.hi != nil && op.IsCompare():
		return operand{typ: intType, lo: l.compareLong(op, x, y)}
	case x.hi != nil:
		return l.arithmeticLong(op, x, y)
	case op.IsCompare():
		return operand{typ: intType, lo: l.op(op, x.lo, y.lo)}
	}
	return operand{typ: x.typ, lo: l.op(op, x.lo, y.lo)}
}

// shift shifts a promoted value. Shr keeps the sign of a signed one.
func (l *lowerer) shift(op ssa.Op, x operand, count *ssa.Value) operand {
	if op == ssa.Shr && !x.typ.unsigned {
		op = ssa.Sar
	}
	if x.hi != nil {
		return l.shiftLong(op, x, count)
	}
	return operand{typ: x.typ, lo: l.op(op, x.lo, count)}
}
