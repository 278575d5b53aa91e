package front

import (
	"cmp"
	"slices"

	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// maxChain is how many cases are tested one after another; more are first halved by a comparison.
const maxChain = 4

type switchCases struct {
	value     operand
	ranges    []caseRange
	otherwise *ssa.Block
	latest    *ssa.Block // of the last label
}

type caseRange struct {
	low, high int64
	block     *ssa.Block
}

func (l *lowerer) switchStatement(n *cc.SelectionStatement) {
	x := l.value(n.ExpressionList)
	if !x.typ.isInteger() {
		l.fail(n.ExpressionList, "an integer is needed here, not '%v'", x.typ)
	}
	defer func(breakTo *ssa.Block, cases *switchCases) { l.breakTo, l.cases = breakTo, cases }(l.breakTo, l.cases)
	cases := &switchCases{value: l.convert(x, x.typ.promoted())}
	head, exit := l.block, l.fn.NewBlock()
	l.block, l.breakTo, l.cases = l.fn.NewBlock(), exit, cases
	l.statement(n.Statement)
	l.block.JumpTo(exit)

	cases.otherwise = cmp.Or(cases.otherwise, exit)
	l.block = head
	l.dispatch(cases.merged())
	l.block = exit
}

func (l *lowerer) caseLabel(n *cc.LabeledStatement) {
	cases := l.cases
	if cases == nil {
		l.fail(n, "'%s' is outside any switch", n.Token.SrcStr())
	}
	// Labels in a row share a block, so that their ranges can merge.
	if l.block != cases.latest || len(l.block.Values) > 0 {
		l.continueAt(l.fn.NewBlock())
		cases.latest = l.block
	}
	if n.Case == cc.LabeledStatementDefault {
		if cases.otherwise != nil {
			l.fail(n, "the switch has two defaults")
		}
		cases.otherwise = l.block
		return
	}
	bound := func(e cc.ExpressionNode) int64 {
		number, _ := l.constant(cases.value.typ, l.integerConstant(e)).number()
		return number
	}
	r := caseRange{low: bound(n.ConstantExpression), block: l.block}
	r.high = r.low
	if n.Case == cc.LabeledStatementRange {
		r.high = bound(n.ConstantExpression2)
	}
	if r.high < r.low {
		l.fail(n, "the range is empty")
	}
	if slices.ContainsFunc(cases.ranges, func(old caseRange) bool { return old.low <= r.high && r.low <= old.high }) {
		l.fail(n.ConstantExpression, "the switch already has a case for this value")
	}
	cases.ranges = append(cases.ranges, r)
}

// merged sorts the ranges, and joins neighbours that lead to the same place.
func (c *switchCases) merged() []caseRange {
	slices.SortFunc(c.ranges, func(a, b caseRange) int { return cmp.Compare(a.low, b.low) })
	var merged []caseRange
	for _, r := range c.ranges {
		last := len(merged) - 1
		switch {
		case r.block == c.otherwise:
		case last >= 0 && merged[last].block == r.block && merged[last].high+1 == r.low:
			merged[last].high = r.high
		default:
			merged = append(merged, r)
		}
	}
	return merged
}

// dispatch searches the ranges. A table of jumps would have to take up RAM, since loads cannot read ROM.
func (l *lowerer) dispatch(ranges []caseRange) {
	x := l.cases.value
	test := func(op ssa.Op, x operand, n int64, yes *ssa.Block) {
		no := l.fn.NewBlock()
		l.branchOn(l.arithmetic(op, x, l.constant(x.typ, n)), yes, no)
		l.block = no
	}
	if len(ranges) > maxChain && !l.small {
		half, lower := len(ranges)/2, l.fn.NewBlock()
		test(ssa.Lt, x, ranges[half].low, lower)
		l.dispatch(ranges[half:])
		l.block = lower
		l.dispatch(ranges[:half])
		return
	}
	for _, r := range ranges {
		if r.low == r.high {
			test(ssa.Eq, x, r.low, r.block)
			continue
		}
		distance := l.arithmetic(ssa.Sub, l.convert(x, x.wide()), l.constant(x.wide(), r.low))
		test(ssa.Le, distance, r.high-r.low, r.block)
	}
	l.block.JumpTo(l.cases.otherwise)
}
