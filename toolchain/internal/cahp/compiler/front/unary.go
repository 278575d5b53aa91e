package front

import (
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/syntax"
)

func (l *lowerer) unary(n *syntax.Unary) operand {
	switch n.Op.Text {
	case "++", "--":
		_, after := l.step(n.X, n.Op)
		return after
	case "&":
		x := l.expression(n.X)
		if !x.lvalue && x.typ.isFloating() {
			l.refuse(n, noFloat)
		}
		if !x.lvalue || x.bits.width > 0 {
			l.fail(n, "this has no address")
		}
		return word(pointerTo(x.typ), x.addr)
	case "*":
		return l.dereference(l.value(n.X), n)
	case "!":
		return word(intType, l.opConst(ssa.Eq, l.anyBits(l.scalar(n.X)), 0))
	}
	return l.sign(n)
}

// sign applies +, - or ~.
func (l *lowerer) sign(n *syntax.Unary) operand {
	x := l.value(n.X)
	if !x.typ.isNumber() || x.typ.isFloating() && n.Op.Is("~") {
		l.fail(n, "'%s' cannot be applied to '%v'", n.Op.Text, x.typ)
	}
	x = l.convert(x, x.typ.promoted())
	switch {
	case n.Op.Is("+"):
		return x
	case n.Op.Is("~"):
		return l.arithmetic(ssa.Xor, x, l.constant(x.typ, -1))
	case x.typ.isFloating():
		return realConstant(x.typ, -x.real)
	}
	return l.arithmetic(ssa.Sub, l.constant(x.typ, 0), x)
}

// measure applies sizeof or _Alignof. As in GCC, void and functions count as one byte.
func (l *lowerer) measure(n *syntax.Measure) operand {
	x := l.typeOf(n.X)
	switch {
	case x.bits.width > 0:
		l.fail(n, "a bit-field has no size in bytes")
	case !x.typ.complete() && x.typ.kind != kindVoid && x.typ.kind != kindFunction:
		l.fail(n, "the size of '%v' is not known", x.typ)
	case n.Alignment:
		return l.constant(uintType, int64(x.typ.align()))
	}
	return l.constant(uintType, int64(x.typ.size()))
}

// step applies ++ or --.
func (l *lowerer) step(n syntax.Expr, operator syntax.Token) (before, after operand) {
	object := l.modifiable(n)
	before = l.load(object)
	after = l.binary(operator.Text[:1], before, l.constant(intType, 1), operator)
	return before, l.store(object, l.convert(after, object.typ))
}

func (l *lowerer) dereference(pointer operand, where node) operand {
	if pointer.typ.kind != kindPointer {
		l.fail(where, "a pointer is needed here, not '%v'", pointer.typ)
	}
	return operand{typ: pointer.typ.elem, addr: pointer.low(), lvalue: true}
}

func (l *lowerer) index(n *syntax.Index) operand {
	x := l.value(n.X)
	y := l.value(n.Index)
	if x.typ.kind != kindPointer && y.typ.kind != kindPointer {
		l.fail(n.Op, "'%v' is neither an array nor a pointer", x.typ)
	}
	return l.dereference(l.binary("+", x, y, n.Op), n)
}

func (l *lowerer) memberOf(n *syntax.Member) operand {
	if n.Op.Is("->") {
		return l.selectMember(l.dereference(l.value(n.X), n.Op), n.Name)
	}
	return l.selectMember(l.expression(n.X), n.Name)
}

func (l *lowerer) memberPath(t *ctype, name syntax.Token) []int {
	if t.kind == kindPointer && t.elem.kind == kindRecord {
		l.fail(name, "'%v' is a pointer; reach its members with '->'", t)
	}
	var path []int
	if t.kind == kindRecord {
		path = t.record.find(name.Text)
	}
	if path == nil {
		l.fail(name, "'%v' has no member '%s'", t, name.Text)
	}
	return path
}

func (l *lowerer) selectMember(x operand, name syntax.Token) operand {
	for _, index := range l.memberPath(x.typ, name) {
		f := x.typ.record.fields[index]
		x = operand{typ: f.typ.qualified(x.typ.constant, x.typ.volatile), addr: l.offset(x.addr, f.offset), bits: f.bits, lvalue: x.lvalue}
	}
	return x
}

func (l *lowerer) compoundLiteral(n *syntax.CompoundLiteral) operand {
	t := l.typeName(n.Type)
	if l.static {
		t, parts := l.staticInitializer(t, n.Init)
		data := newData(t, parts)
		return operand{typ: t, addr: l.fn.Addr(l.anonymous(data), 0), lvalue: true, literal: data}
	}
	t, parts := l.initializer(t, n.Init)
	slot := l.fn.NewSlot(t.size())
	l.fill(slot, t, parts)
	return operand{typ: t, addr: l.fn.Local(slot, 0), lvalue: true}
}
