package front

import (
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// operand is what an expression gives: an object or a function at addr, or a scalar in lo and, if long, hi.
// A scalar narrower than a word is always extended to fill it.
type operand struct {
	typ    *ctype
	addr   *ssa.Value
	bits   bitField
	lvalue bool
	lo, hi *ssa.Value

	// As in GCC and Clang, these two count as constants.
	fixed   *int64    // the value of a const integer
	literal *ssa.Data // the content of a compound literal in a static initializer
}

func (l *lowerer) constant(t *ctype, n int64) operand {
	x := operand{typ: t, lo: l.fn.Const(int(int16(n)))}
	if t.kind == kindLong {
		x.hi = l.fn.Const(int(int16(n >> 16)))
	}
	return x
}

// number returns the value of a constant.
func (x operand) number() (int64, bool) {
	switch {
	case x.lo == nil || x.lo.Op != ssa.Const || x.hi != nil && x.hi.Op != ssa.Const:
		return 0, false
	case x.hi != nil && x.typ.unsigned:
		return int64(uint16(x.hi.Aux))<<16 | int64(uint16(x.lo.Aux)), true
	case x.hi != nil:
		return int64(x.hi.Aux)<<16 | int64(uint16(x.lo.Aux)), true
	case x.typ.unsigned:
		return int64(uint16(x.lo.Aux)), true
	}
	return int64(x.lo.Aux), true
}

func (x operand) isNull() bool {
	n, ok := x.number()
	return ok && n == 0 && (x.typ.isInteger() || x.typ.elem.kind == kindVoid)
}

func (x operand) words() []*ssa.Value {
	if x.hi != nil {
		return []*ssa.Value{x.lo, x.hi}
	}
	return []*ssa.Value{x.lo}
}

func (l *lowerer) op(op ssa.Op, x, y *ssa.Value) *ssa.Value { return l.block.Binary(op, x, y) }

func (l *lowerer) opConst(op ssa.Op, x *ssa.Value, n int) *ssa.Value {
	return l.op(op, x, l.fn.Const(n))
}

func (l *lowerer) offset(addr *ssa.Value, n int) *ssa.Value { return l.opConst(ssa.Add, addr, n) }

// temporary returns a new object in the frame.
func (l *lowerer) temporary(t *ctype) operand {
	return operand{typ: t.unqualified(), addr: l.fn.Local(l.fn.NewSlot(t.size()), 0)}
}

// load gives the value of x. Arrays and functions decay, and a record stays where it is.
func (l *lowerer) load(x operand) operand {
	switch {
	case x.addr == nil:
		return x
	case x.typ.kind == kindArray:
		return operand{typ: pointerTo(x.typ.elem), lo: x.addr}
	case x.typ.kind == kindFunction:
		return operand{typ: pointerTo(x.typ), lo: x.addr}
	case x.typ.kind == kindRecord:
		return operand{typ: x.typ, addr: x.addr, literal: x.literal}
	case x.fixed != nil:
		return l.constant(x.typ.unqualified(), *x.fixed)
	case x.typ.kind == kindVoid:
		return operand{typ: voidType}
	case x.bits.width > 0:
		return l.extractBits(l.load(x.unit()), x.typ, x.bits)
	}
	value := operand{typ: x.typ.unqualified(), lo: l.access(ssa.Load, x, 0)}
	if x.typ.kind == kindLong {
		value.hi = l.access(ssa.Load, x, 2)
	}
	return value
}

func (l *lowerer) access(op ssa.Op, object operand, offset int, stored ...*ssa.Value) *ssa.Value {
	width := ssa.Word
	if object.typ.size() == 1 {
		width = ssa.Byte
		if op == ssa.Load && !object.typ.unsigned {
			width = ssa.SignedByte
		}
	}
	v := l.block.Append(op, width, append([]*ssa.Value{l.offset(object.addr, offset)}, stored...)...)
	v.Volatile = object.typ.volatile
	return v
}

// store assigns a value of the object's own type, and returns what the object then holds.
func (l *lowerer) store(object, value operand) operand {
	switch {
	case object.typ.kind == kindRecord:
		l.copyRecord(object, value)
		return l.load(object)
	case object.bits.width > 0:
		l.storeBits(object, value)
		return l.extractBits(l.convert(value, object.unit().wide()), object.typ, bitField{0, object.bits.width})
	}
	for i, word := range value.words() {
		l.access(ssa.Store, object, 2*i, word)
	}
	return value
}

// unit returns the smallest unsigned object that holds a bit-field.
func (x operand) unit() operand {
	t := ctype{kind: kindInt, unsigned: true, volatile: x.typ.volatile}
	if x.typ.size() == 1 {
		t.kind = kindChar
	} else if x.bits.shift+x.bits.width > 16 {
		t.kind = kindLong
	}
	return operand{typ: &t, addr: x.addr}
}

// wide returns the unsigned type in which to compute with the bits of x.
func (x operand) wide() *ctype {
	if x.typ.kind == kindLong {
		return ulongType
	}
	return uintType
}

// extractBits gives a bit-field's value, already promoted.
func (l *lowerer) extractBits(unit operand, declared *ctype, bits bitField) operand {
	t := &ctype{kind: unit.wide().kind, unsigned: declared.unsigned}
	x := l.convert(unit, t)
	if declared.unsigned {
		x = l.shift(ssa.Shr, x, l.fn.Const(bits.shift))
		x = l.arithmetic(ssa.And, x, l.constant(t, 1<<bits.width-1))
	} else {
		x = l.shift(ssa.Shl, x, l.fn.Const(8*t.size()-bits.shift-bits.width))
		x = l.shift(ssa.Shr, x, l.fn.Const(8*t.size()-bits.width))
	}
	switch {
	case bits.width < 16 || bits.width == 16 && !declared.unsigned:
		return l.convert(x, intType)
	case bits.width == 16:
		return l.convert(x, uintType)
	}
	return x
}

func (l *lowerer) storeBits(object, value operand) {
	unit := object.unit()
	t, mask := unit.wide(), int64(1)<<object.bits.width-1
	fresh := l.arithmetic(ssa.And, l.convert(value, t), l.constant(t, mask))
	kept := l.arithmetic(ssa.And, l.convert(l.load(unit), t), l.constant(t, ^(mask<<object.bits.shift)))
	l.store(unit, l.arithmetic(ssa.Or, kept, l.shift(ssa.Shl, fresh, l.fn.Const(object.bits.shift))))
}

// convert changes a scalar to another scalar type.
func (l *lowerer) convert(x operand, t *ctype) operand {
	y := operand{typ: t.unqualified(), lo: x.lo}
	switch {
	case t.kind == kindBool && x.typ.kind != kindBool:
		y.lo = l.truth(x)
	case t.kind == kindChar && (x.typ.kind != kindChar || x.typ.unsigned != t.unsigned):
		switch {
		case t.unsigned:
			y.lo = l.opConst(ssa.And, x.lo, 0xff)
		case x.lo.Op == ssa.Const:
			y.lo = l.fn.Const(int(int8(x.lo.Aux)))
		default:
			y.lo = l.block.Append(ssa.Extend, 0, x.lo)
		}
	case t.kind != kindLong:
	case x.hi != nil:
		y.hi = x.hi
	case x.typ.unsigned:
		y.hi = l.fn.Const(0)
	default:
		y.hi = l.opConst(ssa.Sar, x.lo, 15)
	}
	return y
}

// anyBits returns a word that is zero exactly when the scalar x is.
func (l *lowerer) anyBits(x operand) *ssa.Value {
	if x.hi != nil {
		return l.op(ssa.Or, x.lo, x.hi)
	}
	return x.lo
}

// truth returns 0 if the scalar x is zero, and otherwise 1.
func (l *lowerer) truth(x operand) *ssa.Value { return l.opConst(ssa.Ne, l.anyBits(x), 0) }

// assignable converts a value as assignment does, or fails.
func (l *lowerer) assignable(x operand, t *ctype, where node) operand {
	from, to := x.typ, t.unqualified()
	switch {
	case to.kind == kindRecord && from.record == to.record && to.complete():
		return x
	case to.isInteger() && from.isInteger(),
		to.kind == kindBool && from.kind == kindPointer,
		to.kind == kindPointer && x.isNull(),
		to.kind == kindPointer && from.kind == kindPointer && related(to.elem, from.elem):
		return l.convert(x, to)
	case to.isScalar() && from.isScalar():
		l.fail(where, "'%v' does not become '%v' without a cast", from, to)
	}
	panic(l.errorf(where, "'%v' cannot be converted to '%v'", from, to))
}

// related reports whether pointers to a and to b mix without a cast. As in GCC, they may differ in sign and qualifiers.
func related(a, b *ctype) bool {
	return a.kind == kindVoid || b.kind == kindVoid || alike(a, b)
}

func alike(a, b *ctype) bool {
	switch {
	case a.isInteger() && b.isInteger():
		return a.size() == b.size() && (a.kind == kindBool) == (b.kind == kindBool)
	case a.kind != b.kind:
		return false
	case a.kind == kindPointer:
		return alike(a.elem, b.elem)
	case a.kind == kindArray:
		return alike(a.elem, b.elem) && (a.length == b.length || !a.complete() || !b.complete())
	}
	return compatible(a.unqualified(), b.unqualified())
}
