package netlist

// CarryInputs reports whether a node is the carry of three bits, and returns those. It knows two forms: a full adder's
// "a XOR b ? c : a", and a half adder's "b AND c", where a is False. differ is the node of a XOR b.
func (n *Netlist) CarryInputs(id ID) (inputs [3]Lit, differ ID, is bool) {
	node := n.Node(id)
	if node.Kind == And {
		return [3]Lit{False, node.In[0], node.In[1]}, node.In[0].ID(), true
	}
	differ, high, low := node.In[0].ID(), node.In[1], node.In[2]
	if node.Kind != Mux || n.Node(differ).Kind != Xor {
		return inputs, 0, false
	}
	operands := n.Node(differ).In
	for i, in := range operands[:2] {
		other := operands[1-i]
		switch in.ID() {
		case low.ID():
			return [3]Lit{low, other.NotIf(low.Inverted()), high}, differ, true
		case high.ID():
			return [3]Lit{high, other.NotIf(!high.Inverted()), low}, differ, true
		}
	}
	return inputs, 0, false
}
