package gates

import (
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

func (x number) isConstant() bool {
	return !slices.ContainsFunc(x.bits, func(bit netlist.Lit) bool { return !bit.IsConst() })
}

// addProduct adds x × y × 2^shift.
func (b *builder) addProduct(c *columns, x, y number, shift int, negative bool) {
	for i, left := range x.bits {
		for j, right := range y.bits[:max(0, min(len(y.bits), len(c.bits)-shift-i))] {
			// A sign bit has a negative weight.
			flipped := (x.signed && i == len(x.bits)-1) != (y.signed && j == len(y.bits)-1)
			c.add(b.n.And(left, right), shift+i+j, negative != flipped)
		}
	}
}
