package front

import (
	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// branch ends the current block with a test of n.
func (l *lowerer) branch(n cc.ExpressionNode, yes, no *ssa.Block) {
	defer l.descend()()
	switch n := unparenthesized(n).(type) {
	case *cc.LogicalAndExpression:
		next := l.fn.NewBlock()
		l.branch(n.LogicalAndExpression, next, no)
		l.block = next
		l.branch(n.InclusiveOrExpression, yes, no)
	case *cc.LogicalOrExpression:
		next := l.fn.NewBlock()
		l.branch(n.LogicalOrExpression, yes, next)
		l.block = next
		l.branch(n.LogicalAndExpression, yes, no)
	default:
		l.branchOn(l.scalar(n), yes, no)
		l.block.Hint = l.hint(n)
		l.endsAt(n)
	}
}

// hint returns the chance that a test holds, if __builtin_expect gives one, and else 0.
func (l *lowerer) hint(n cc.ExpressionNode) float64 {
	call, ok := n.(*cc.PostfixExpression)
	if !ok || call.Case != cc.PostfixExpressionCall || calleeName(call) != "__builtin_expect" {
		return 0
	}
	if expected, _ := l.tryIntegerConstant(call.ArgumentExpressionList.ArgumentExpressionList.AssignmentExpression); expected != 0 {
		return 63.0 / 64
	}
	return 1.0 / 64
}

func (l *lowerer) branchOn(x operand, yes, no *ssa.Block) {
	l.block.BranchTo(ssa.Ne, l.anyBits(x), l.fn.Const(0), yes, no)
}

func (l *lowerer) unevaluatedValue(n cc.ExpressionNode) operand {
	x := l.unevaluated(n)
	defer func(block *ssa.Block) { l.block = block }(l.block)
	l.block = l.fn.NewBlock()
	return l.load(x)
}

// logical gives the value of && or ||. The left side decides alone if its truth is that of decisive.
func (l *lowerer) logical(left, right cc.ExpressionNode, decisive int) operand {
	first := l.truth(l.scalar(left))
	switch {
	case first.Is(decisive):
		l.unevaluated(right)
		return operand{typ: intType, lo: first}
	case first.Op == ssa.Const:
		return operand{typ: intType, lo: l.truth(l.scalar(right))}
	}
	rest, join := l.fn.NewBlock(), l.fn.NewBlock()
	l.block.BranchTo([]ssa.Op{ssa.Eq, ssa.Ne}[decisive], first, l.fn.Const(0), join, rest)
	l.block = rest
	second := l.truth(l.scalar(right))
	l.continueAt(join)
	return operand{typ: intType, lo: join.NewPhi(l.fn.Const(decisive), second)}
}

func (l *lowerer) conditional(n *cc.ConditionalExpression) operand {
	test := l.scalar(n.LogicalOrExpression)
	// In GNU's "a ?: b" the test is also the first arm.
	arm := func(e cc.ExpressionNode, evaluate func(cc.ExpressionNode) operand) operand {
		if e == nil {
			return test
		}
		return evaluate(e)
	}
	if number, constant := test.number(); constant {
		taken, skipped := n.ExpressionList, n.ConditionalExpression
		if number == 0 {
			taken, skipped = skipped, taken
		}
		x := arm(taken, l.value)
		return l.asArm(x, l.armType(x, arm(skipped, l.unevaluatedValue), n.Token))
	}

	ends := []*ssa.Block{l.fn.NewBlock(), l.fn.NewBlock()}
	l.branchOn(test, ends[0], ends[1])
	var arms [2]operand
	for i, e := range []cc.ExpressionNode{n.ExpressionList, n.ConditionalExpression} {
		l.block = ends[i]
		arms[i] = arm(e, l.value)
		ends[i] = l.block
	}
	t, join := l.armType(arms[0], arms[1], n.Token), l.fn.NewBlock()
	for i := range arms {
		l.block = ends[i]
		arms[i] = l.asArm(arms[i], t)
		l.continueAt(join)
	}
	merge := func(a, b *ssa.Value) *ssa.Value {
		if a == nil {
			return nil
		}
		return join.NewPhi(a, b)
	}
	x, y := arms[0], arms[1]
	return operand{typ: t, addr: merge(x.addr, y.addr), lo: merge(x.lo, y.lo), hi: merge(x.hi, y.hi)}
}

func (l *lowerer) asArm(x operand, t *ctype) operand {
	switch t.kind {
	case kindVoid:
		return operand{typ: t}
	case kindRecord:
		return x
	}
	return l.convert(x, t)
}

func (l *lowerer) armType(x, y operand, where node) *ctype {
	a, b := x.typ, y.typ
	switch {
	case a.isInteger() && b.isInteger():
		return commonType(a, b)
	case a.kind == kindVoid || b.kind == kindVoid:
		return voidType
	case a.kind == kindRecord && a.record == b.record:
		return a.qualified(false, b.volatile)
	case a.kind == kindPointer && y.isNull():
		return a
	case b.kind == kindPointer && x.isNull():
		return b
	case a.kind == kindPointer && b.kind == kindPointer && related(a.elem, b.elem):
		if b.elem.kind == kindVoid {
			a, b = b, a
		}
		return pointerTo(a.elem.qualified(b.elem.constant, b.elem.volatile))
	}
	panic(l.errorf(where, "the arms of '?:' have the types '%v' and '%v', which do not mix", a, b))
}
