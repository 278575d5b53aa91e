package opt

import (
	"slices"

	"github.com/vsp/vsp/toolchain/internal/compiler/ssa"
)

// numberValues replaces a computation with an equal one that dominates it.
func numberValues(_ *optimizer, f *ssa.Func) (changed bool) {
	type key struct {
		op   ssa.Op
		x, y int
	}
	flow := f.Analyze()
	seen := map[key][]*ssa.Value{}
	for _, b := range f.Blocks {
		for i, v := range b.Values {
			v.ResolveArgs()
			same := -1
			var earlier []*ssa.Value
			switch {
			case v.Op == ssa.Phi:
				earlier = b.Values[:i]
				same = slices.IndexFunc(earlier, func(w *ssa.Value) bool { return samePhi(v, w) })
			case v.Op.IsPure():
				k := key{v.Op, v.Args[0].ID, v.Args[len(v.Args)-1].ID}
				if v.Op.Commutes() && k.x > k.y {
					k.x, k.y = k.y, k.x
				}
				earlier = seen[k]
				if same = slices.IndexFunc(earlier, func(w *ssa.Value) bool { return flow.Dominates(w.Block, b) }); same < 0 {
					seen[k] = append(earlier, v)
				}
			}
			if same >= 0 {
				v.Replace(earlier[same])
				changed = true
			}
		}
	}
	return changed
}

// samePhi also recognizes two counters that start alike and step alike.
func samePhi(v, w *ssa.Value) bool {
	return w.Op == ssa.Phi && slices.EqualFunc(v.Args, w.Args, func(a, b *ssa.Value) bool {
		return a == b || a == v && b == w ||
			a.Op == ssa.Add && b.Op == ssa.Add && a.Args[0] == v && b.Args[0] == w && a.Args[1] == b.Args[1] && a.Args[1].Op == ssa.Const
	})
}
