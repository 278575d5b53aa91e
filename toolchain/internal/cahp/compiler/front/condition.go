package front

import (
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/syntax"
)

// branch ends the current block with a test of n.
func (l *lowerer) branch(n syntax.Expr, yes, no *ssa.Block) {
	defer l.descend()()
	n = unparenthesized(n)
	logical, ok := n.(*syntax.Binary)
	if !ok || !logical.Op.Is("&&") && !logical.Op.Is("||") {
		l.branchOn(l.scalar(n), yes, no)
		l.block.Hint = l.hint(n)
		l.endsAt(n)
		return
	}
	next := l.fn.NewBlock()
	if logical.Op.Is("&&") {
		l.branch(logical.X, next, no)
	} else {
		l.branch(logical.X, yes, next)
	}
	l.block = next
	l.branch(logical.Y, yes, no)
}

// hint returns the chance that a test holds, if __builtin_expect gives one, and else 0.
func (l *lowerer) hint(n syntax.Expr) float64 {
	call, ok := n.(*syntax.Call)
	if !ok || calleeName(call) != "__builtin_expect" {
		return 0
	}
	if expected, _ := l.tryIntegerConstant(call.Args[1]); expected != 0 {
		return 63.0 / 64
	}
	return 1.0 / 64
}

func (l *lowerer) branchOn(x operand, yes, no *ssa.Block) {
	l.block.BranchTo(ssa.Ne, l.anyBits(x), l.fn.Const(0), yes, no)
}

// logical gives the value of && or ||. The left side decides alone if its truth is that of decisive.
func (l *lowerer) logical(left, right syntax.Expr, decisive int) operand {
	first := l.truth(l.scalar(left))
	switch {
	case first.Is(decisive):
		l.unevaluated(right)
		return word(intType, first)
	case first.Op == ssa.Const:
		return word(intType, l.truth(l.scalar(right)))
	}
	rest, join := l.fn.NewBlock(), l.fn.NewBlock()
	l.block.BranchTo([]ssa.Op{ssa.Eq, ssa.Ne}[decisive], first, l.fn.Const(0), join, rest)
	l.block = rest
	second := l.truth(l.scalar(right))
	l.continueAt(join)
	return word(intType, join.NewPhi(l.fn.Const(decisive), second))
}

func (l *lowerer) conditional(n *syntax.Conditional) operand {
	test := l.scalar(n.Test)
	// In GNU's "a ?: b" the test is also the first arm.
	arm := func(e syntax.Expr, evaluate func(syntax.Expr) operand) operand {
		if e == nil {
			return test
		}
		return evaluate(e)
	}
	decider := l.anyBits(test)
	if decider.Op == ssa.Const {
		taken, skipped := n.Then, n.Else
		if decider.Is(0) {
			taken, skipped = skipped, taken
		}
		x := arm(taken, l.value)
		return l.asArm(x, l.armType(x, arm(skipped, l.unevaluatedValue), n.Op))
	}

	ends := []*ssa.Block{l.fn.NewBlock(), l.fn.NewBlock()}
	l.branchOn(word(intType, decider), ends[0], ends[1])
	var arms [2]operand
	for i, e := range []syntax.Expr{n.Then, n.Else} {
		l.block = ends[i]
		arms[i] = arm(e, l.value)
		ends[i] = l.block
	}
	t, join := l.armType(arms[0], arms[1], n.Op), l.fn.NewBlock()
	for i := range arms {
		l.block = ends[i]
		arms[i] = l.asArm(arms[i], t)
		l.continueAt(join)
	}
	if t.isFloating() {
		l.refuseFloat(n.Op)
	}
	x, y := arms[0], arms[1]
	result := operand{typ: t}
	if x.addr != nil {
		result.addr = join.NewPhi(x.addr, y.addr)
	}
	for i := range x.words {
		result.words = append(result.words, join.NewPhi(x.words[i], y.words[i]))
	}
	return result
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
	l.at = where
	switch {
	case a.isNumber() && b.isNumber():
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
	panic(where.Pos().Errorf("the arms of '?:' have the types '%v' and '%v', which do not mix", a, b))
}
