package arith

import (
	"math/bits"

	"github.com/vsp/vsp/synth/netlist"
)

// Mux returns ifTrue when sel is set, else ifFalse.
func Mux(n *netlist.Netlist, sel netlist.Lit, ifTrue, ifFalse Bus) Bus {
	return each(ifTrue, func(i int, bit netlist.Lit) netlist.Lit { return n.Mux(sel, bit, ifFalse[i]) })
}

// Select returns words[index] from a tree of MUXes, at two bootstraps per bit for each word but one.
// words is not empty. An index past its end gives one of the words.
func Select(n *netlist.Netlist, index Bus, words []Bus) Bus {
	top := min(len(index), bits.Len(uint(len(words)-1))) - 1
	if top < 0 {
		return Resize(words[0], len(words[0]), false)
	}
	low, high := words[:1<<top], words[1<<top:]
	switch index[top] {
	case netlist.False:
		return Select(n, index[:top], low)
	case netlist.True:
		return Select(n, index[:top], high)
	}
	return Mux(n, index[top], Select(n, index[:top], high), Select(n, index[:top], low))
}

// OneHot returns the OR of the words whose select is set, and so zero when none is. words is not empty.
func OneHot(n *netlist.Netlist, selects Bus, words []Bus) Bus {
	return each(words[0], func(bit int, _ netlist.Lit) netlist.Lit {
		return Any(n, each(selects, func(i int, sel netlist.Lit) netlist.Lit { return n.And(sel, words[i][bit]) }))
	})
}

// Decode returns a line for each value of index, which is set when index has that value and enable is set.
func Decode(n *netlist.Netlist, index Bus, enable netlist.Lit) Bus {
	switch len(index) {
	case 0:
		return Bus{enable}
	case 1:
		return Bus{n.And(enable, index[0].Not()), n.And(enable, index[0])}
	}
	half := len(index) / 2
	lows := Decode(n, index[:half], enable)
	var lines Bus
	for _, high := range Decode(n, index[half:], netlist.True) {
		lines = append(lines, Mask(n, high, lows)...)
	}
	return lines
}

// ShiftRight shifts a by an unsigned amount of any width, and fills the top with fill: the sign, for an arithmetic shift.
func ShiftRight(n *netlist.Netlist, a, amount Bus, fill netlist.Lit) Bus {
	if len(a) == 0 {
		return nil
	}
	stages := min(len(amount), bits.Len(uint(len(a)-1)))
	for stage := stages - 1; stage >= 0; stage-- {
		a = each(a, func(i int, bit netlist.Lit) netlist.Lit {
			if from := i + 1<<stage; from < len(a) {
				return n.Mux(amount[stage], a[from], bit)
			}
			return n.Mux(amount[stage], fill, bit)
		})
	}
	tooFar := Any(n, amount[stages:])
	return each(a, func(_ int, bit netlist.Lit) netlist.Lit { return n.Mux(tooFar, fill, bit) })
}

// ShiftLeft shifts a by an unsigned amount of any width, and fills the bottom with fill.
func ShiftLeft(n *netlist.Netlist, a, amount Bus, fill netlist.Lit) Bus {
	return reversed(ShiftRight(n, reversed(a), amount, fill))
}

func reversed(a Bus) Bus {
	return each(a, func(i int, _ netlist.Lit) netlist.Lit { return a[len(a)-1-i] })
}
