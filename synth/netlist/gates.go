package netlist

type gateKey struct {
	kind uint32 // as wide as a Lit, so that the key has no padding and hashes as plain memory
	in   [3]Lit
}

func (n *Netlist) gate(kind Kind, in [3]Lit) Lit {
	key := gateKey{uint32(kind), in}
	id, known := n.gates[key]
	if !known {
		id = n.add(Node{Kind: kind, In: in}).ID()
		n.gates[key] = id
	}
	return id.Lit()
}

// And returns a and b.
func (n *Netlist) And(a, b Lit) Lit {
	a, b = min(a, b), max(a, b)
	switch a {
	case False, b.Not():
		return False
	case True, b:
		return b
	}
	return n.gate(And, [3]Lit{a, b})
}

// Or returns a or b.
func (n *Netlist) Or(a, b Lit) Lit { return n.And(a.Not(), b.Not()).Not() }

// Xor returns a xor b.
func (n *Netlist) Xor(a, b Lit) Lit {
	invert := a.Inverted() != b.Inverted()
	a, b = min(a, b).ID().Lit(), max(a, b).ID().Lit()
	switch a {
	case b:
		return False.NotIf(invert)
	case False:
		return b.NotIf(invert)
	}
	return n.gate(Xor, [3]Lit{a, b}).NotIf(invert)
}

// Mux returns ifTrue when sel is set, else ifFalse. It gives a two-input gate where one will do.
func (n *Netlist) Mux(sel, ifTrue, ifFalse Lit) Lit {
	if sel.Inverted() {
		sel, ifTrue, ifFalse = sel.Not(), ifFalse, ifTrue
	}
	if ifTrue.ID() == sel.ID() {
		ifTrue = Bool(ifTrue == sel)
	}
	if ifFalse.ID() == sel.ID() {
		ifFalse = Bool(ifFalse != sel)
	}
	switch {
	case sel == False, ifTrue == ifFalse:
		return ifFalse
	case ifTrue == ifFalse.Not():
		return n.Xor(sel, ifFalse)
	case ifTrue == True:
		return n.Or(sel, ifFalse)
	case ifTrue == False:
		return n.And(sel.Not(), ifFalse)
	case ifFalse == True:
		return n.Or(sel.Not(), ifTrue)
	case ifFalse == False:
		return n.And(sel, ifTrue)
	}
	invert := ifFalse.Inverted()
	return n.gate(Mux, [3]Lit{sel, ifTrue.NotIf(invert), ifFalse.NotIf(invert)}).NotIf(invert)
}

// Gate returns the gate of the given kind, which is And, Xor or Mux.
func (n *Netlist) Gate(kind Kind, in [3]Lit) Lit {
	switch kind {
	case And:
		return n.And(in[0], in[1])
	case Xor:
		return n.Xor(in[0], in[1])
	}
	return n.Mux(in[0], in[1], in[2])
}
