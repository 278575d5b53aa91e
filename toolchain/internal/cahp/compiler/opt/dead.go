package opt

import (
	"regexp"
	"slices"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// removeDead drops the values on which no effect and no branch depends.
func removeDead(_ *optimizer, f *ssa.Func) (changed bool) {
	live := make([]bool, f.NumValues())
	var work []*ssa.Value
	mark := func(v *ssa.Value) {
		if !live[v.ID] {
			live[v.ID], work = true, append(work, v)
		}
	}
	for _, b := range f.Blocks {
		for _, v := range b.Values {
			if v.Op == ssa.Store || v.Volatile || v.Op == ssa.Call && !isArithmetic(v) {
				mark(v)
			}
		}
		for _, control := range b.Controls {
			mark(control)
		}
	}
	for len(work) > 0 {
		v := work[len(work)-1]
		work = work[:len(work)-1]
		for _, arg := range v.Args {
			mark(arg)
		}
	}
	for _, b := range f.Blocks {
		before := len(b.Values)
		b.Values = slices.DeleteFunc(b.Values, func(v *ssa.Value) bool { return !live[v.ID] })
		changed = changed || len(b.Values) < before
	}
	return changed
}

// isArithmetic reports whether a call is of a helper that only computes its results.
func isArithmetic(call *ssa.Value) bool {
	callee := call.Callee()
	return callee != nil && callee.Library && arithmeticHelper.MatchString(callee.Name)
}

var arithmeticHelper = regexp.MustCompile(`^__(mul|u?div|u?rem|shl|shr|sar)(32|64)$`)
