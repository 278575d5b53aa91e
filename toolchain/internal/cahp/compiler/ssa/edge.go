package ssa

import (
	"cmp"
	"slices"
)

// JumpTo ends b, which has no successors, with a jump. The caller extends the phis of the target.
func (b *Block) JumpTo(target *Block) {
	b.Kind, b.Controls = Jump, nil
	b.AddEdge(target)
}

// BranchTo ends b, which has no successors, with a branch on x cond y.
func (b *Block) BranchTo(cond Op, x, y *Value, yes, no *Block) {
	if yes == no {
		b.JumpTo(yes)
		return
	}
	b.Kind, b.Cond, b.Hint, b.Controls = Branch, cond, 0, []*Value{x, y}
	b.AddEdge(yes)
	b.AddEdge(no)
}

// AddEdge appends a successor to b. The caller extends its phis.
func (b *Block) AddEdge(succ *Block) {
	b.Succs = append(b.Succs, succ)
	succ.Preds = append(succ.Preds, b)
}

// PredIndex returns the position of pred among b's predecessors, and so among the arguments of its phis.
func (b *Block) PredIndex(pred *Block) int { return slices.Index(b.Preds, pred) }

// RemovePred forgets that pred leads to b.
func (b *Block) RemovePred(pred *Block) {
	i := b.PredIndex(pred)
	b.Preds = slices.Delete(b.Preds, i, i+1)
	for _, phi := range b.Phis() {
		phi.Args = slices.Delete(phi.Args, i, i+1)
	}
}

// Decide turns a branch into a jump to Succs[taken].
func (b *Block) Decide(taken int) {
	b.Succs[1-taken].RemovePred(b)
	b.Kind, b.Controls, b.Succs = Jump, nil, []*Block{b.Succs[taken]}
}

// Redirect moves the edge from b to old so that it leads to target. The caller extends target's phis.
func (b *Block) Redirect(old, target *Block) {
	old.RemovePred(b)
	b.Succs[slices.Index(b.Succs, old)] = target
	target.Preds = append(target.Preds, b)
}

// SplitEdge puts an empty block between b and succ.
func (b *Block) SplitEdge(succ *Block) *Block {
	middle := b.Func.NewBlock()
	middle.Kind, middle.Preds, middle.Succs = Jump, []*Block{b}, []*Block{succ}
	middle.Line = b.Line
	b.Succs[slices.Index(b.Succs, succ)] = middle
	succ.Preds[succ.PredIndex(b)] = middle
	return middle
}

// SplitAt moves b.Values[i:] and the end of b to a new block. The caller gives b a new end.
func (b *Block) SplitAt(i int) *Block {
	rest := b.Func.NewBlock()
	rest.Absorb(b, i)
	return rest
}

// Absorb moves from.Values[i:] to the end of b, which takes over from's end and successors in place of its own.
func (b *Block) Absorb(from *Block, i int) {
	for _, v := range from.Values[i:] {
		v.Block = b
	}
	b.Values = append(b.Values, from.Values[i:]...)
	b.Kind, b.Cond, b.Hint, b.Controls, b.Succs = from.Kind, from.Cond, from.Hint, from.Controls, from.Succs
	b.Line = cmp.Or(from.Line, b.Line)
	for _, succ := range b.Succs {
		succ.Preds[succ.PredIndex(from)] = b
	}
	from.Values, from.Kind, from.Controls, from.Succs = from.Values[:i:i], Return, nil, nil
}

// Funnel routes the edges from some of b's predecessors through one new block.
func (b *Block) Funnel(preds []*Block) *Block {
	funnel := b.Func.NewBlock()
	funnel.Line = b.Line
	phis := b.Phis()
	merged := make([]*Value, len(phis))
	for i, phi := range phis {
		var args []*Value
		for _, pred := range preds {
			args = append(args, phi.Args[b.PredIndex(pred)])
		}
		merged[i] = args[0]
		if slices.ContainsFunc(args, func(arg *Value) bool { return arg != args[0] }) {
			merged[i] = funnel.NewPhi(args...)
		}
	}
	for _, pred := range preds {
		pred.Redirect(b, funnel)
	}
	funnel.JumpTo(b)
	for i, phi := range phis {
		phi.Args = append(phi.Args, merged[i])
	}
	return funnel
}

// Order removes unreachable blocks and sorts the others in reverse postorder.
func (f *Func) Order() {
	seen := make([]bool, f.blocks)
	order := make([]*Block, 0, len(f.Blocks))
	var visit func(*Block)
	visit = func(b *Block) {
		seen[b.ID] = true
		for _, succ := range slices.Backward(b.Succs) {
			if !seen[succ.ID] {
				visit(succ)
			}
		}
		order = append(order, b)
	}
	visit(f.Blocks[0])
	for _, b := range f.Blocks {
		for _, succ := range b.Succs {
			if !seen[b.ID] && seen[succ.ID] {
				succ.RemovePred(b)
			}
		}
	}
	slices.Reverse(order)
	f.Blocks = order
}
