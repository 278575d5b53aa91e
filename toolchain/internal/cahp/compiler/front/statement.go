package front

import (
	"path/filepath"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
	"github.com/vsp/vsp/toolchain/internal/cahp/debuginfo"
)

// body is the state of the function that is being translated.
type body struct {
	signature *ctype
	isMain    bool
	result    *ssa.Value // where to put a large record that is returned
	labels    map[string]*label

	breakTo, continueTo *ssa.Block
	cases               *switchCases
	within              []node // the statement expressions around the current statement
}

type label struct {
	block   *ssa.Block
	defined bool
	within  []node
	jumps   []jump
}

type jump struct {
	where  node
	within []node
}

// checkJumps refuses a goto into an expression, whose earlier operands it would skip.
func (l *lowerer) checkJumps(target *label) {
	for _, j := range target.jumps {
		if n := len(target.within); n > 0 && !slices.Contains(j.within, target.within[n-1]) {
			l.fail(j.where, "a goto cannot lead into an expression")
		}
	}
}

func (l *lowerer) statementExpression(n *cc.CompoundStatement) operand {
	if l.fn.Sym == nil {
		l.fail(n, "statements are allowed only within a function")
	}
	defer l.enterScope()()
	defer func(within []node, cases *switchCases) { l.within, l.cases = within, cases }(l.within, l.cases)
	l.within, l.cases = append(slices.Clone(l.within), n), nil
	return l.blockItems(n)
}

func (l *lowerer) label(name cc.Token) *label {
	if l.labels[name.SrcStr()] == nil {
		l.labels[name.SrcStr()] = &label{block: l.fn.NewBlock()}
	}
	return l.labels[name.SrcStr()]
}

// continueAt ends the current block with a jump to b, and goes on there.
func (l *lowerer) continueAt(b *ssa.Block) {
	l.block.JumpTo(b)
	l.block = b
}

// jump ends the current block; what follows is unreachable until a label.
func (l *lowerer) jump(to *ssa.Block) {
	l.block.JumpTo(to)
	l.block = l.fn.NewBlock()
}

func (l *lowerer) leave(kind ssa.Kind, words ...*ssa.Value) {
	l.block.Kind, l.block.Controls = kind, words
	l.block = l.fn.NewBlock()
}

// blockItems returns the value of a final expression, for GNU's statements within expressions.
func (l *lowerer) blockItems(n *cc.CompoundStatement) operand {
	last := operand{typ: voidType}
	for list := n.BlockItemList; list != nil; list = list.BlockItemList {
		last = operand{typ: voidType}
		switch item := list.BlockItem; {
		case item.Case == cc.BlockItemDecl:
			l.endsAt(item)
			l.declaration(item.Declaration)
		case item.Case == cc.BlockItemFuncDef:
			l.fail(item, "a function cannot be defined within another; is a '}' missing before this?")
		case item.Case == cc.BlockItemLabel:
			l.fail(item, "__label__ is not supported")
		case item.Statement.Case == cc.StatementExpr && item.Statement.ExpressionStatement.ExpressionList != nil:
			l.endsAt(item)
			last = l.value(item.Statement.ExpressionStatement.ExpressionList)
		default:
			l.statement(item.Statement)
		}
	}
	return last
}

// endsAt notes the line of the code with which the current block ends so far.
func (l *lowerer) endsAt(where node) {
	at := where.Position()
	if !l.unit.library && strings.HasPrefix(at.Filename, "<") {
		at = l.at.Position()
	}
	file := filepath.Base(at.Filename) // so that a build does not depend on the folder
	if l.unit.library {
		file = headerDir + "/" + file
	}
	l.block.Line = debuginfo.Line{File: file, Number: at.Line}
}

func (l *lowerer) statement(n *cc.Statement) {
	defer l.descend()()
	l.endsAt(n)
	switch n.Case {
	case cc.StatementLabeled:
		l.labeled(n.LabeledStatement)
	case cc.StatementCompound:
		defer l.enterScope()()
		l.blockItems(n.CompoundStatement)
	case cc.StatementExpr:
		l.discard(n.ExpressionStatement.ExpressionList)
	case cc.StatementSelection:
		defer l.enterScope()()
		if s := n.SelectionStatement; s.Case == cc.SelectionStatementSwitch {
			l.switchStatement(s)
		} else {
			l.ifStatement(s)
		}
	case cc.StatementIteration:
		defer l.enterScope()()
		l.loop(n.IterationStatement)
	case cc.StatementJump:
		l.jumpStatement(n.JumpStatement)
	default:
		l.fail(n, noAsm)
	}
}

// discard evaluates an expression, if there is one, for its effects.
func (l *lowerer) discard(n cc.ExpressionNode) {
	if n != nil {
		l.value(n)
	}
}

func (l *lowerer) labeled(n *cc.LabeledStatement) {
	if n.Case == cc.LabeledStatementLabel {
		target := l.label(n.Token)
		if target.defined {
			l.fail(n, "the label '%s' is defined twice", n.Token.SrcStr())
		}
		target.defined, target.within = true, l.within
		l.checkJumps(target)
		l.continueAt(target.block)
	} else {
		l.caseLabel(n)
	}
	l.statement(n.Statement)
}

func (l *lowerer) ifStatement(n *cc.SelectionStatement) {
	yes, no, join := l.fn.NewBlock(), l.fn.NewBlock(), l.fn.NewBlock()
	l.branch(n.ExpressionList, yes, no)
	l.block = yes
	l.statement(n.Statement)
	l.block.JumpTo(join)
	l.block = no
	if n.Statement2 != nil {
		l.statement(n.Statement2)
	}
	l.continueAt(join)
}

func (l *lowerer) loop(n *cc.IterationStatement) {
	condition, step := n.ExpressionList, cc.ExpressionNode(nil)
	switch n.Case {
	case cc.IterationStatementFor:
		l.discard(n.ExpressionList)
		condition, step = n.ExpressionList2, n.ExpressionList3
	case cc.IterationStatementForDecl:
		l.declaration(n.Declaration)
		step = n.ExpressionList2
	}
	test, inside, next, exit := l.fn.NewBlock(), l.fn.NewBlock(), l.fn.NewBlock(), l.fn.NewBlock()
	if n.Case == cc.IterationStatementDo {
		l.jump(inside)
	}
	l.continueAt(test)
	l.endsAt(n)
	if condition == nil {
		l.block.JumpTo(inside)
	} else {
		l.branch(condition, inside, exit)
	}
	l.block = next
	l.discard(step)
	l.endsAt(n)
	l.block.JumpTo(test)

	defer func(breakTo, continueTo *ssa.Block) { l.breakTo, l.continueTo = breakTo, continueTo }(l.breakTo, l.continueTo)
	l.block, l.breakTo, l.continueTo = inside, exit, next
	l.statement(n.Statement)
	l.block.JumpTo(next)
	l.block = exit
}

func (l *lowerer) jumpStatement(n *cc.JumpStatement) {
	switch n.Case {
	case cc.JumpStatementGoto:
		target := l.label(n.Token2)
		target.jumps = append(target.jumps, jump{n.Token2, l.within})
		l.checkJumps(target)
		l.jump(target.block)
	case cc.JumpStatementBreak:
		if l.breakTo == nil {
			l.fail(n, "'break' is outside any loop or switch")
		}
		l.jump(l.breakTo)
	case cc.JumpStatementContinue:
		if l.continueTo == nil {
			l.fail(n, "'continue' is outside any loop")
		}
		l.jump(l.continueTo)
	case cc.JumpStatementReturn:
		l.returnStatement(n)
	default:
		l.fail(n, "a computed goto is not supported")
	}
}

func (l *lowerer) returnStatement(n *cc.JumpStatement) {
	t := l.signature.elem
	switch {
	case t.kind == kindVoid:
		if n.ExpressionList != nil && l.value(n.ExpressionList).typ.kind != kindVoid {
			l.fail(n.ExpressionList, "a void function cannot return a value")
		}
		l.returnNothing()
	case n.ExpressionList == nil:
		l.fail(n, "this function must return '%v'", t)
	default:
		x := l.assignable(l.value(n.ExpressionList), t, n.ExpressionList)
		if inWords(t) {
			l.leave(ssa.Return, l.toWords(x)...)
			return
		}
		l.store(operand{typ: t, addr: l.result}, x)
		l.leave(ssa.Return)
	}
}

func (l *lowerer) returnNothing() {
	if l.isMain {
		l.leave(ssa.Return, l.fn.Const(0))
	} else {
		l.leave(ssa.Return)
	}
}
