package front

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// value evaluates an expression, and reads the object that it names, if any.
func (l *lowerer) value(n cc.ExpressionNode) operand { return l.load(l.expression(n)) }

// scalar evaluates an expression that must give a number or a pointer.
func (l *lowerer) scalar(n cc.ExpressionNode) operand {
	x := l.value(n)
	if !x.typ.isScalar() {
		l.fail(n, "a number or a pointer is needed here, not '%v'", x.typ)
	}
	return x
}

// unevaluated translates an expression where control never goes.
func (l *lowerer) unevaluated(n cc.ExpressionNode) operand {
	defer func(block *ssa.Block, static bool) { l.block, l.static = block, static }(l.block, l.static)
	l.block, l.static = l.fn.NewBlock(), false
	return l.expression(n)
}

// tryIntegerConstant shares the one evaluator with everything else: an expression is constant if it leaves no code.
func (l *lowerer) tryIntegerConstant(n cc.ExpressionNode) (int64, bool) {
	defer func(block *ssa.Block) { l.block = block }(l.block)
	aside := l.fn.NewBlock()
	l.block = aside
	x := l.value(n)
	if !x.typ.isInteger() {
		l.fail(n, "an integer is needed here, not '%v'", x.typ)
	}
	number, ok := x.number()
	return number, ok && l.effectFree(aside)
}

func (l *lowerer) effectFree(since *ssa.Block) bool {
	return l.block == since && !slices.ContainsFunc(since.Values, func(v *ssa.Value) bool {
		return v.Op == ssa.Store || v.Op == ssa.Call
	})
}

func (l *lowerer) integerConstant(n cc.ExpressionNode) int64 {
	number, ok := l.tryIntegerConstant(n)
	if !ok {
		l.fail(n, "this must be a constant")
	}
	return number
}

func unparenthesized(n cc.ExpressionNode) cc.ExpressionNode {
	for {
		primary, ok := n.(*cc.PrimaryExpression)
		if !ok || primary.Case != cc.PrimaryExpressionExpr {
			return n
		}
		n = primary.ExpressionList
	}
}

func (l *lowerer) expression(n cc.ExpressionNode) operand {
	defer l.descend()()
	switch n := n.(type) {
	case *cc.PrimaryExpression:
		return l.primary(n)
	case *cc.PostfixExpression:
		return l.postfix(n)
	case *cc.UnaryExpression:
		return l.unary(n)
	case *cc.CastExpression:
		return l.cast(n)
	case *cc.MultiplicativeExpression:
		return l.infix(n.MultiplicativeExpression, n.Token, n.CastExpression)
	case *cc.AdditiveExpression:
		return l.infix(n.AdditiveExpression, n.Token, n.MultiplicativeExpression)
	case *cc.ShiftExpression:
		return l.infix(n.ShiftExpression, n.Token, n.AdditiveExpression)
	case *cc.RelationalExpression:
		return l.infix(n.RelationalExpression, n.Token, n.ShiftExpression)
	case *cc.EqualityExpression:
		return l.infix(n.EqualityExpression, n.Token, n.RelationalExpression)
	case *cc.AndExpression:
		return l.infix(n.AndExpression, n.Token, n.EqualityExpression)
	case *cc.ExclusiveOrExpression:
		return l.infix(n.ExclusiveOrExpression, n.Token, n.AndExpression)
	case *cc.InclusiveOrExpression:
		return l.infix(n.InclusiveOrExpression, n.Token, n.ExclusiveOrExpression)
	case *cc.LogicalAndExpression:
		return l.logical(n.LogicalAndExpression, n.InclusiveOrExpression, 0)
	case *cc.LogicalOrExpression:
		return l.logical(n.LogicalOrExpression, n.LogicalAndExpression, 1)
	case *cc.ConditionalExpression:
		return l.conditional(n)
	case *cc.AssignmentExpression:
		return l.assignment(n)
	case *cc.ConstantExpression:
		return l.expression(n.ConditionalExpression)
	case *cc.ExpressionList:
		var last operand
		for ; n != nil; n = n.ExpressionList {
			last = l.value(n.AssignmentExpression)
		}
		return last
	}
	panic(l.errorf(l.at, "an expression is missing"))
}

func (l *lowerer) infix(left cc.ExpressionNode, operator cc.Token, right cc.ExpressionNode) operand {
	x := l.value(left)
	return l.binary(operator.SrcStr(), x, l.value(right), operator)
}

func (l *lowerer) primary(n *cc.PrimaryExpression) operand {
	switch n.Case {
	case cc.PrimaryExpressionIdent:
		return l.identifier(n.Token)
	case cc.PrimaryExpressionInt:
		return l.integer(n.Token)
	case cc.PrimaryExpressionChar:
		return l.character(n.Token)
	case cc.PrimaryExpressionString:
		return l.stringLiteral(n.Token)
	case cc.PrimaryExpressionExpr:
		return l.expression(n.ExpressionList)
	case cc.PrimaryExpressionStmt:
		return l.statementExpression(n.CompoundStatement)
	case cc.PrimaryExpressionGeneric:
		return l.generic(n.GenericSelection)
	case cc.PrimaryExpressionFloat:
		l.fail(n, noFloat)
	}
	panic(l.errorf(n, noWide))
}

func (l *lowerer) identifier(name cc.Token) operand {
	l.note(name)
	e := l.scope.lookup(name.SrcStr())
	switch {
	case e == nil:
		l.fail(name, "%s", undeclared(name.SrcStr()))
	case e.typedef:
		l.fail(name, "'%s' is a type, not a value", name.SrcStr())
	case e.slot != nil:
		return operand{typ: e.typ, addr: l.fn.Local(e.slot, 0), lvalue: true, fixed: e.fixed}
	case e.addr != nil:
		return operand{typ: e.typ, addr: e.addr, lvalue: true}
	case e.sym != nil:
		if e.sym.Place == "" {
			e.sym.Place = name.Position().String()
		}
		l.checkShape(e, name)
		return operand{typ: e.typ, addr: l.fn.Addr(e.sym, 0), lvalue: true, fixed: e.fixed}
	}
	return l.constant(e.typ, e.value)
}

func (l *lowerer) generic(n *cc.GenericSelection) operand {
	t := l.unevaluatedValue(n.AssignmentExpression).typ.unqualified()
	var chosen cc.ExpressionNode
	for list := n.GenericAssociationList; list != nil; list = list.GenericAssociationList {
		item := list.GenericAssociation
		if item.TypeName == nil && chosen == nil || item.TypeName != nil && compatible(l.typeName(item.TypeName), t) {
			chosen = item.AssignmentExpression
		}
	}
	if chosen == nil {
		l.fail(n, "_Generic has no case for '%v'", t)
	}
	return l.expression(chosen)
}

func (l *lowerer) cast(n *cc.CastExpression) operand {
	t, x := l.typeName(n.TypeName), l.value(n.CastExpression)
	switch {
	case t.kind == kindVoid:
		return operand{typ: voidType}
	case t.kind == kindRecord && t.record == x.typ.record:
		return x
	case !t.isScalar() || !x.typ.isScalar():
		l.fail(n, "'%v' cannot be converted to '%v'", x.typ, t)
	}
	return l.convert(x, t)
}

func (l *lowerer) assignment(n *cc.AssignmentExpression) operand {
	// The right side goes first, so that the address need not outlive a call there.
	value := l.value(n.AssignmentExpression)
	object := l.modifiable(n.UnaryExpression)
	if operator := n.Token.SrcStr(); operator != "=" {
		value = l.binary(operator[:len(operator)-1], l.load(object), value, n.Token)
	}
	return l.store(object, l.assignable(value, object.typ, n.AssignmentExpression))
}

func (l *lowerer) modifiable(n cc.ExpressionNode) operand {
	x := l.expression(n)
	switch {
	case !x.lvalue:
		l.fail(n, "this is not a variable, so it cannot be assigned")
	case x.typ.kind == kindArray || !x.typ.complete():
		l.fail(n, "an object of type '%v' cannot be assigned", x.typ)
	case x.typ.anyPart(isConstant):
		l.fail(n, "this is const, so it cannot be assigned")
	}
	return x
}
