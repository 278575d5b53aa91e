package loader

import (
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// constants says what is known of each node of a netlist: False, True, or any other literal for neither.
type constants []netlist.Lit

const unknown netlist.Lit = 2

func nothingKnown(n *netlist.Netlist) constants {
	values := slices.Repeat(constants{unknown}, int(n.Len()))
	values[0] = netlist.False
	return values
}

func (c constants) at(l netlist.Lit) netlist.Lit { return c[l.ID()].NotIf(l.Inverted()) }

func (c constants) set(l, value netlist.Lit) { c[l.ID()] = value.NotIf(l.Inverted()) }

// propagate works out the gates, from what is known of the inputs and flip-flops.
func (c constants) propagate(n *netlist.Netlist) {
	for id := range n.Len() {
		node := n.Node(id)
		first, second := c.at(node.In[0]), c.at(node.In[1])
		switch node.Kind {
		case netlist.And:
			c[id] = choose(first, second, netlist.False)
		case netlist.Xor:
			c[id] = choose(first, second.Not(), second)
		case netlist.Mux:
			c[id] = choose(first, second, c.at(node.In[2]))
		}
	}
}

func choose(condition, ifTrue, ifFalse netlist.Lit) netlist.Lit {
	switch {
	case condition == netlist.True:
		return ifTrue
	case condition == netlist.False || ifTrue == ifFalse:
		return ifFalse
	}
	return unknown
}

// settleWith returns what is known, from any state, once a literal of an input has been true for a few cycles.
func settleWith(n *netlist.Netlist, input netlist.Lit) constants {
	const cycles = 4 // enough to get through a synchronizer
	values := nothingKnown(n)
	values.set(input, netlist.True)
	for range cycles {
		values.propagate(n)
		for _, flop := range n.Flops {
			values.set(flop.Q, values.at(flop.Next))
		}
	}
	return values
}

// duringReset returns what is known in the uncounted cycle in which the reset is high.
func duringReset(n *netlist.Netlist, reset string) constants {
	values := nothingKnown(n)
	for _, port := range n.Inputs {
		for _, bit := range port.Bits {
			values.set(bit, netlist.Bool(port.Name == reset))
		}
	}
	for _, flop := range n.Flops {
		values.set(flop.Q, netlist.Bool(flop.Init))
	}
	values.propagate(n)
	return values
}
