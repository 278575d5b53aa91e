package ssa

import (
	"errors"
	"fmt"
	"slices"
)

// Check returns the first rule of the form that f breaks. It orders the blocks, as Order does.
func (f *Func) Check() error {
	for _, b := range f.Blocks {
		if err := b.checkEdges(); err != nil {
			return fmt.Errorf("%s: %v: %w", f.Sym.Name, b, err)
		}
	}
	c := checker{flow: f.Analyze(), position: map[*Value]int{}}
	for _, b := range f.Blocks {
		for i, v := range b.Values {
			c.position[v] = i
		}
	}
	for _, b := range f.Blocks {
		for i, v := range b.Values {
			if err := c.value(b, i); err != nil {
				return fmt.Errorf("%s: %v: %s: %w", f.Sym.Name, b, v.definition(), err)
			}
		}
		for _, control := range b.Controls {
			if !c.available(control, b, len(b.Values)) {
				return fmt.Errorf("%s: %v: %v does not dominate its use", f.Sym.Name, b, control)
			}
		}
	}
	return nil
}

func (b *Block) checkEdges() error {
	switch {
	case len(b.Succs) != [...]int{Jump: 1, Branch: 2, Return: 0, Halt: 0}[b.Kind]:
		return errors.New("wrong number of successors")
	case b.Kind == Branch && (len(b.Controls) != 2 || !b.Cond.IsCompare() || b.Succs[0] == b.Succs[1]):
		return errors.New("malformed branch")
	case b == b.Func.Blocks[0] && len(b.Preds) > 0:
		return errors.New("the entry has a predecessor")
	}
	for _, succ := range b.Succs {
		if succ.PredIndex(b) < 0 {
			return fmt.Errorf("missing among the predecessors of %v", succ)
		}
	}
	for i, pred := range b.Preds {
		if !slices.Contains(pred.Succs, b) || b.PredIndex(pred) != i {
			return fmt.Errorf("stale predecessor %v", pred)
		}
	}
	return nil
}

type checker struct {
	flow     *Flow
	position map[*Value]int
}

func (c *checker) value(b *Block, i int) error {
	v := b.Values[i]
	switch {
	case v.Block != b || v.Op.IsLeaf() || v.Op == Copy:
		return errors.New("does not belong in this block")
	case v.Op == Param && b != b.Func.Blocks[0]:
		return errors.New("a parameter outside the entry")
	case v.Op == Phi && (len(v.Args) != len(b.Preds) || i > 0 && b.Values[i-1].Op != Phi):
		return errors.New("malformed phi")
	case (v.Op.IsBinary() || v.Op == Store) && len(v.Args) != 2:
		return errors.New("wrong number of arguments")
	case v.Op == Result && (i == 0 || v.Args[0].Op != Call || b.Values[i-1] != v.Args[0] && b.Values[i-1].Op != Result):
		return errors.New("apart from its call")
	}
	for n, arg := range v.Args {
		at, before := b, i
		if v.Op == Phi {
			at, before = b.Preds[n], len(b.Preds[n].Values)
		}
		if !c.available(arg, at, before) {
			return fmt.Errorf("%v does not dominate its use", arg)
		}
		if arg.Op == Store || arg.Op == Call && v.Op != Result {
			return fmt.Errorf("%v gives no value", arg)
		}
	}
	return nil
}

func (c *checker) available(v *Value, b *Block, before int) bool {
	if v.Op.IsLeaf() {
		return b.Func.leaves[leaf{v.Aux, v.Sym, v.Slot}] == v
	}
	position, placed := c.position[v]
	if v.Block == b {
		return placed && position < before
	}
	return placed && c.flow.Dominates(v.Block, b)
}
