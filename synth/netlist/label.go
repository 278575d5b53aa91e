package netlist

import "cmp"

// Label says which bit of a port, register, memory or named signal a node is, inverted or not.
type Label struct {
	Name string
	Bit  int // -1 where the bus has only one
}

// Labels returns a label for each node that has a name. Unlike the Signals, these outlast a pass: a name stays with
// its node for as long as the node does, and keeps no logic alive.
func (n *Netlist) Labels() map[ID]Label {
	labels := n.signalLabels()
	widths := map[string]int{}
	for _, flop := range n.Flops {
		widths[flop.Name] = max(widths[flop.Name], flop.Bit+1)
	}
	for _, flop := range n.Flops {
		if flop.Name != "" {
			labels[flop.Q.ID()] = labelOf(flop.Name, flop.Bit, widths[flop.Name])
		}
	}
	for _, flop := range n.Flops {
		if flop.Name != "" {
			addLabel(labels, flop.Next, labelOf("next "+flop.Name, flop.Bit, widths[flop.Name]))
		}
	}
	addLabels(labels, n.Inputs...)
	for _, memory := range n.Memories {
		for _, port := range memory.Reads {
			addLabels(labels, Port{memory.Name + " address", port.Addr})
		}
		for _, port := range memory.Writes {
			addLabels(labels, Port{memory.Name + " address", port.Addr}, Port{memory.Name + " write enable", []Lit{port.Enable}})
		}
	}
	addLabels(labels, n.Outputs...)
	return labels
}

// signalLabels are those of the Signals, and those that earlier passes have handed on.
func (n *Netlist) signalLabels() map[ID]Label {
	labels := map[ID]Label{}
	addLabels(labels, n.Signals...)
	for _, kept := range n.labels {
		addLabel(labels, kept.lit, kept.Label)
	}
	return labels
}

type keptLabel struct {
	lit Lit
	Label
}

func labelOf(name string, bit, width int) Label {
	if width == 1 {
		bit = -1
	}
	return Label{name, bit}
}

func addLabels(labels map[ID]Label, buses ...Port) {
	for _, bus := range buses {
		for i, lit := range bus.Bits {
			addLabel(labels, lit, labelOf(bus.Name, i, len(bus.Bits)))
		}
	}
}

// addLabel leaves a node the first label that it gets.
func addLabel(labels map[ID]Label, lit Lit, label Label) {
	if !lit.IsConst() {
		labels[lit.ID()] = cmp.Or(labels[lit.ID()], label)
	}
}

// keepLabels hands on the labels of those nodes that have been copied.
func (c *Copy) keepLabels() {
	if len(c.from.Signals)+len(c.from.labels) == 0 {
		return
	}
	labels := c.from.signalLabels()
	for id, lit := range c.lits {
		if label, named := labels[ID(id)]; named && lit != unset {
			c.To.labels = append(c.To.labels, keptLabel{lit, Label{c.qualified(label.Name), label.Bit}})
		}
	}
}
