// Package restructure offers the mapper other forms of a circuit. Each computes the same from the same inputs,
// flip-flops and memories, whatever those hold.
package restructure

import (
	"iter"

	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/netlist"
)

// A Form is a way to restructure a circuit. The numbers are stored with mappings.
type Form uint8

// The forms.
const (
	AsItIs    Form = 0
	InTrees   Form = 1 // full adders in the form that takes one lift, and sums of many bits as shallow trees of them
	InRows    Form = 2 // the same adders, in rows
	Optimized Form = 3 // InTrees, after a short run of the optimizer for the ten gates, which undoes clumsy logic
)

// Of returns a circuit in the form. That is n itself where the form has nothing of its own to offer.
func (f Form) Of(n *netlist.Netlist) *netlist.Netlist {
	const effort = 0.1
	switch f {
	case InTrees:
		// Rows of half adders go first, or withAdders would take some of them apart.
		return withSums(withAdders(withSums(n, (*summer).inTree)), (*summer).inTree)
	case InRows:
		adders := withAdders(n)
		if rows := withSums(adders, (*summer).inRows); rows != adders {
			return rows
		}
	case Optimized:
		return InTrees.Of(synth.Optimize(n, synth.Options{KeepState: true, AnyState: true, Effort: effort}))
	}
	return n
}

// All returns the forms of a circuit, itself first. It leaves out those that change nothing.
func All(n *netlist.Netlist) iter.Seq2[Form, *netlist.Netlist] {
	return func(yield func(Form, *netlist.Netlist) bool) {
		for _, form := range []Form{AsItIs, InTrees, InRows, Optimized} {
			restructured := form.Of(n)
			if (form == AsItIs || restructured != n) && !yield(form, restructured) {
				return
			}
		}
	}
}
