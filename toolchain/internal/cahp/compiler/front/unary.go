package front

import (
	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

func (l *lowerer) unary(n *cc.UnaryExpression) operand {
	switch n.Case {
	case cc.UnaryExpressionInc, cc.UnaryExpressionDec:
		_, after := l.step(n.UnaryExpression, n.Token)
		return after
	case cc.UnaryExpressionAddrof:
		x := l.expression(n.CastExpression)
		if !x.lvalue || x.bits.width > 0 {
			l.fail(n, "this has no address")
		}
		return operand{typ: pointerTo(x.typ), lo: x.addr}
	case cc.UnaryExpressionDeref:
		return l.dereference(l.value(n.CastExpression), n)
	case cc.UnaryExpressionNot:
		return operand{typ: intType, lo: l.opConst(ssa.Eq, l.anyBits(l.scalar(n.CastExpression)), 0)}
	case cc.UnaryExpressionPlus, cc.UnaryExpressionMinus, cc.UnaryExpressionCpl:
		return l.sign(n)
	case cc.UnaryExpressionSizeofExpr, cc.UnaryExpressionSizeofType:
		return l.constant(uintType, int64(l.measured(n).size()))
	case cc.UnaryExpressionAlignofExpr, cc.UnaryExpressionAlignofType:
		return l.constant(uintType, int64(l.measured(n).align()))
	case cc.UnaryExpressionLabelAddr:
		l.fail(n, "the address of a label is not supported")
	}
	panic(l.errorf(n, noFloat))
}

func (l *lowerer) sign(n *cc.UnaryExpression) operand {
	x := l.value(n.CastExpression)
	if !x.typ.isInteger() {
		l.fail(n, "'%s' cannot be applied to '%v'", n.Token.SrcStr(), x.typ)
	}
	x = l.convert(x, x.typ.promoted())
	switch n.Case {
	case cc.UnaryExpressionMinus:
		return l.arithmetic(ssa.Sub, l.constant(x.typ, 0), x)
	case cc.UnaryExpressionCpl:
		return l.arithmetic(ssa.Xor, x, l.constant(x.typ, -1))
	}
	return x
}

// measured returns the type that sizeof or _Alignof asks about.
func (l *lowerer) measured(n *cc.UnaryExpression) *ctype {
	var x operand
	if n.TypeName != nil {
		x.typ = l.typeName(n.TypeName)
	} else {
		x = l.unevaluated(n.UnaryExpression)
	}
	if x.bits.width > 0 {
		l.fail(n, "a bit-field has no size in bytes")
	}
	if !x.typ.complete() {
		l.fail(n, "the size of '%v' is not known", x.typ)
	}
	return x.typ
}

// step applies ++ or --.
func (l *lowerer) step(n cc.ExpressionNode, operator cc.Token) (before, after operand) {
	object := l.modifiable(n)
	before = l.load(object)
	after = l.binary(operator.SrcStr()[:1], before, l.constant(intType, 1), operator)
	return before, l.store(object, l.convert(after, object.typ))
}

func (l *lowerer) dereference(pointer operand, where node) operand {
	if pointer.typ.kind != kindPointer {
		l.fail(where, "a pointer is needed here, not '%v'", pointer.typ)
	}
	return operand{typ: pointer.typ.elem, addr: pointer.lo, lvalue: true}
}

func (l *lowerer) postfix(n *cc.PostfixExpression) operand {
	switch n.Case {
	case cc.PostfixExpressionIndex:
		x := l.value(n.PostfixExpression)
		y := l.value(n.ExpressionList)
		if x.typ.kind != kindPointer && y.typ.kind != kindPointer {
			l.fail(n.Token, "'%v' is neither an array nor a pointer", x.typ)
		}
		return l.dereference(l.binary("+", x, y, n.Token), n)
	case cc.PostfixExpressionCall:
		return l.call(n)
	case cc.PostfixExpressionSelect:
		return l.selectMember(l.expression(n.PostfixExpression), n.Token2)
	case cc.PostfixExpressionPSelect:
		return l.selectMember(l.dereference(l.value(n.PostfixExpression), n.Token), n.Token2)
	case cc.PostfixExpressionInc, cc.PostfixExpressionDec:
		before, _ := l.step(n.PostfixExpression, n.Token)
		return before
	case cc.PostfixExpressionComplit:
		return l.compoundLiteral(n)
	}
	panic(l.errorf(n, "an expression is missing"))
}

func (l *lowerer) memberPath(t *ctype, name cc.Token) []int {
	if t.kind == kindPointer && t.elem.kind == kindRecord {
		l.fail(name, "'%v' is a pointer; reach its members with '->'", t)
	}
	var path []int
	if t.kind == kindRecord {
		path = t.record.find(name.SrcStr())
	}
	if path == nil {
		l.fail(name, "'%v' has no member '%s'", t, name.SrcStr())
	}
	return path
}

func (l *lowerer) selectMember(x operand, name cc.Token) operand {
	for _, index := range l.memberPath(x.typ, name) {
		f := x.typ.record.fields[index]
		x = operand{typ: f.typ.qualified(x.typ.constant, x.typ.volatile), addr: l.offset(x.addr, f.offset), bits: f.bits, lvalue: x.lvalue}
	}
	return x
}

func (l *lowerer) compoundLiteral(n *cc.PostfixExpression) operand {
	t := l.typeName(n.TypeName)
	init := &cc.Initializer{Case: cc.InitializerInitList, Token: n.Token3, InitializerList: n.InitializerList}
	if l.static {
		t, parts := l.staticInitializer(t, init)
		data := newData(t, parts)
		return operand{typ: t, addr: l.fn.Addr(l.anonymous(data), 0), lvalue: true, literal: data}
	}
	t, parts := l.initializer(t, init)
	slot := l.fn.NewSlot(t.size())
	l.fill(slot, t, parts)
	return operand{typ: t, addr: l.fn.Local(slot, 0), lvalue: true}
}
