package opt

import (
	"slices"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// sink delays computations: into the one branch that needs them, and, for those that update a phi,
// to the last moment in their block, when the old value is dead and its register is free.
func sink(_ *optimizer, f *ssa.Func) bool {
	flow := f.Analyze()
	needed := make([]*ssa.Block, f.NumValues()) // dominates every use
	updates := make([]bool, f.NumValues())
	need := func(v *ssa.Value, b *ssa.Block) {
		if needed[v.ID] != nil {
			b = flow.CommonDominator(b, needed[v.ID])
		}
		needed[v.ID] = b
	}
	for _, b := range f.Blocks {
		for _, phi := range b.Phis() {
			for i, arg := range phi.Args {
				need(arg, b.Preds[i])
				updates[arg.ID] = updates[arg.ID] || slices.Contains(arg.Args, phi)
			}
		}
		for _, control := range b.Controls {
			need(control, b)
		}
	}
	for _, b := range slices.Backward(f.Blocks) {
		for i := len(b.Values) - 1; i >= 0 && b.Values[i].Op != ssa.Phi; i-- {
			v, to := b.Values[i], needed[b.Values[i].ID]
			for to != nil && to != b && flow.LoopOf(to) != flow.LoopOf(b) {
				to = flow.Idom(to)
			}
			switch {
			case !v.Op.IsPure() || to == nil:
			case to != b && (len(to.Preds) == 1 || updates[v.ID]):
				b.Values = slices.Delete(b.Values, i, i+1)
				v.Block, to.Values = to, slices.Insert(to.Values, len(to.Phis()), v)
				if updates[v.ID] {
					delay(v)
				}
			case updates[v.ID]:
				delay(v)
			}
			for _, arg := range v.Args {
				need(arg, v.Block)
			}
		}
	}
	return true
}

// delay moves v past the uses of its first argument that precede its own first use.
func delay(v *ssa.Value) {
	values := v.Block.Values
	from := slices.Index(values, v)
	to := from
	readsOld := func(arg *ssa.Value) bool {
		return arg.Op == ssa.Phi && slices.Contains(v.Args, arg) || plusLeaf(arg) && arg.Args[0] == v.Args[0]
	}
	for i := from + 1; i < len(values) && !slices.Contains(values[i].Args, v); i++ {
		if slices.ContainsFunc(values[i].Args, readsOld) || values[i].Op == ssa.Result && to == i-1 {
			to = i
		}
	}
	copy(values[from:], values[from+1:to+1])
	values[to] = v
}
