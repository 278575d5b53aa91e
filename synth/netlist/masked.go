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
