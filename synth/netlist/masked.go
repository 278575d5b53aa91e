package netlist

// AddMaskedWrite adds a write port that changes only some parts of a word. The word is cut into as many equal
// parts as there are enables, the lowest first: four enables on a word of 32 bits are byte enables.
//
// The memory keeps one port with one enable, and so stays CMUX memory under encryption: the port writes the whole
// word, and takes the parts that are not enabled from what the word would otherwise become.
func (n *Netlist) AddMaskedWrite(memory int, addr, data, enables []Lit) {
	partWidth := len(data) / len(enables)
	anyEnabled, allAlike := False, true
	for _, enable := range enables {
		anyEnabled = n.Or(anyEnabled, enable)
		allAlike = allAlike && enable == enables[0]
	}
	if allAlike {
		n.AddWrite(memory, addr, data, enables[0])
		return
	}
	word := n.wordAfterWrites(memory, addr)
	for i := range word {
		word[i] = n.Mux(enables[i/partWidth], data[i], word[i])
	}
	n.AddWrite(memory, addr, word, anyEnabled)
}

// wordAfterWrites returns the word at addr as the memory's write ports so far would leave it.
func (n *Netlist) wordAfterWrites(memory int, addr []Lit) []Lit {
	word := n.AddRead(memory, addr)
	for _, earlier := range n.Memories[memory].Writes {
		hits := earlier.Enable
		for i := range addr {
			hits = n.And(hits, n.Xor(addr[i], earlier.Addr[i]).Not())
		}
		word = n.muxWords(hits, earlier.Data, word)
	}
	return word
}

// WhenEnabled returns a write port that does the same, without the gates in front of its address and data that the
// enable decides anyway. A write inside an if statement has such gates, which hide that two addresses are one.
func (n *Netlist) WhenEnabled(port WritePort) WritePort {
	holds := n.impliedBy(port.Enable)
	simplify := func(bus []Lit) []Lit {
		simple := make([]Lit, len(bus))
		for i, bit := range bus {
			simple[i] = n.skipDecided(bit, holds)
		}
		return simple
	}
	return WritePort{Addr: simplify(port.Addr), Data: simplify(port.Data), Enable: port.Enable}
}

// impliedBy returns a literal, and all that it is the AND of.
func (n *Netlist) impliedBy(l Lit) map[Lit]bool {
	holds, stack := map[Lit]bool{}, []Lit{l}
	for len(stack) > 0 {
		last := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !holds[last] && !last.Inverted() && n.nodes[last.ID()].Kind == And {
			stack = append(stack, n.Fanins(last.ID())...)
		}
		holds[last] = true
	}
	return holds
}

// skipDecided goes back through the gates that merely pass on one input, given the literals that hold.
func (n *Netlist) skipDecided(l Lit, holds map[Lit]bool) Lit {
	for {
		node := &n.nodes[l.ID()]
		var passed Lit
		switch {
		case node.Kind != And && node.Kind != Mux:
			return l
		case holds[node.In[0]]:
			passed = node.In[1]
		case node.Kind == And && holds[node.In[1]]:
			passed = node.In[0]
		case node.Kind == Mux && holds[node.In[0].Not()]:
			passed = node.In[2]
		default:
			return l
		}
		l = passed.NotIf(l.Inverted())
	}
}
