package hdl

import (
	"slices"

	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
)

// Mux returns ifSet when the one bit of sel is set, else ifClear. T is Signal or a bundle.
func Mux[T any](sel Signal, ifSet, ifClear T) T {
	sel.single("the condition")
	return zipBundles(ifSet, ifClear, func(a, b Signal) Signal {
		return selection("Mux", sel, []Signal{a, b}, func(n *netlist.Netlist, _ arith.Bus, _ []arith.Bus) arith.Bus {
			return arith.Mux(n, sel.bits[0], a.bits, b.bits)
		})
	})
}

// Select returns choices[index]. There must be a choice for every value of index.
func Select(index Signal, choices ...Signal) Signal {
	index.checkSet()
	if len(choices) == 0 || len(choices) != 1<<index.Width() {
		fail("an index of %s needs 2^%d choices, not %d", bitCount(index.Width()), index.Width(), len(choices))
	}
	return selection("Select", index, choices, arith.Select)
}

// SelectOneHot returns choices[i] when bit i is the only one set in selects. With no bit set it returns zero, and
// with several the OR of their choices.
func SelectOneHot(selects Signal, choices ...Signal) Signal {
	checkBitPerChoice(selects, choices)
	return selection("SelectOneHot", selects, choices, arith.OneHot)
}

// SelectFirst returns choices[i] for the lowest bit i that is set in requests, and zero when none is.
func SelectFirst(requests Signal, choices ...Signal) Signal {
	checkBitPerChoice(requests, choices)
	return selection("SelectFirst", requests, choices, func(n *netlist.Netlist, requests arith.Bus, words []arith.Bus) arith.Bus {
		chosen := make(arith.Bus, len(words[0]))
		for i, word := range slices.Backward(words) {
			chosen = arith.Mux(n, requests[i], word, chosen)
		}
		return chosen
	})
}

func checkBitPerChoice(selects Signal, choices []Signal) {
	selects.checkSet()
	if len(choices) != selects.Width() {
		fail("selecting by %s needs a choice for each, not %d", bitCount(selects.Width()), len(choices))
	}
}

// selection checks that the choices are alike, and has gates choose among them.
func selection(operation string, control Signal, choices []Signal, gates func(*netlist.Netlist, arith.Bus, []arith.Bus) arith.Bus) Signal {
	words := make([]arith.Bus, len(choices))
	for i, choice := range choices {
		sameWidth(operation, choices[0], choice)
		words[i] = choice.bits
	}
	chosen := build(append([]Signal{control}, choices...), func(n *netlist.Netlist) arith.Bus { return gates(n, control.bits, words) })
	chosen.enum = commonEnum(operation, choices...)
	return chosen
}

// Vector is a row of signals of one width. A Go index gives one of them; At and Set take an index that is a signal.
// It is a bundle, and any slice of signals converts to it.
type Vector []Signal

// Vector declares a row of registers, named NAME.0, NAME.1 and so on, which each start at value; see [Circuit.Reg].
func (c *Circuit) Vector(name string, length int, value Signal) Vector {
	value.checkSet()
	if length < 1 || length > maxWidth/value.Width() {
		fail("vector %q must have from 1 to %d elements, not %d", name, maxWidth/value.Width(), length)
	}
	return Regs(c, name, slices.Repeat(Vector{value}, length))
}

// At returns the element at index, or zero past the end. The index has just the bits that the last element needs.
func (v Vector) At(index Signal) Signal {
	v.checkIndex(index)
	pastTheEnd := slices.Repeat(Vector{Const(v[0].Width(), 0)}, 1<<index.Width()-len(v))
	return selection("At", index, slices.Concat(v, pastTheEnd), arith.Select)
}

// Set drives the element at index, under the conditions that are in force. Past the end it does nothing.
func (v Vector) Set(index, value Signal) {
	v.checkIndex(index)
	for i, element := range v {
		element.checkSettable()
		element.c.When(index.Is(i), func() { element.Set(value) })
	}
}

func (v Vector) checkIndex(index Signal) {
	if len(v) == 0 {
		fail("the vector has no elements")
	}
	v[0].checkSet()
	index.checkSet()
	if index.Width() != indexWidth(len(v)) {
		fail("width mismatch: the index of a vector of %d has %s, not %d", len(v), bitCount(indexWidth(len(v))), index.Width())
	}
}
