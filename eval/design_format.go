package eval

import (
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// A design has the later version only if it carries a mapping, so the first release can read all others.
const (
	plainDesignVersion  = 1
	mappedDesignVersion = 2
)

// The stored codes of nodes and roles are their places in these lists.
var (
	storedKinds = [...]netlist.Kind{netlist.And, netlist.Xor, netlist.Mux, netlist.Read}
	storedRoles = [...]netlist.Role{netlist.Internal, netlist.ROM, netlist.RAM}
)

// designEncoder numbers the nodes as they are written. A literal is stored as its distance back from the next number.
type designEncoder struct {
	encoder
	numbers []int
	next    int
}

func (e *designEncoder) define(lits ...netlist.Lit) {
	for _, lit := range lits {
		e.numbers[lit.ID()] = e.next
		e.next++
	}
}

func (e *designEncoder) lits(lits ...netlist.Lit) {
	for _, lit := range lits {
		e.number((e.next-1-e.numbers[lit.ID()])<<1 | int(lit&1))
	}
}

// Append appends the design to data, without the inner names and source lines that a run does not need.
func (d *Design) Append(data []byte) []byte {
	n := netlist.NewCopy(d.Netlist).Finish()
	e := &designEncoder{encoder: encoder{data}, numbers: make([]int, n.Len()), next: 1}
	if mapping := d.Netlist.Mapping; mapping != nil {
		e.number(mappedDesignVersion)
		e.number(len(mapping))
		e.data = append(e.data, mapping...)
	} else {
		e.number(plainDesignVersion)
	}
	e.text(n.Name)
	e.text(d.Reset)
	e.state(n)
	e.logic(n)
	e.number(len(n.Outputs))
	for _, port := range n.Outputs {
		e.text(port.Name)
		e.number(len(port.Bits))
		e.lits(port.Bits...)
	}
	for _, flop := range n.Flops {
		e.lits(flop.Next)
	}
	for _, memory := range n.Memories {
		e.lits(memory.Clear)
		e.number(len(memory.Writes))
		for _, port := range memory.Writes {
			e.lits(port.Addr...)
			e.lits(port.Data...)
			e.lits(port.Enable)
		}
	}
	return e.data
}

func (e *designEncoder) state(n *netlist.Netlist) {
	e.number(len(n.Inputs))
	for _, port := range n.Inputs {
		e.text(port.Name)
		e.number(len(port.Bits))
		e.define(port.Bits...)
	}
	e.number(len(n.Flops))
	for _, flop := range n.Flops {
		e.flag(flop.Init)
		e.define(flop.Q)
	}
	e.number(len(n.Memories))
	for _, memory := range n.Memories {
		e.text(memory.Name)
		e.number(slices.Index(storedRoles[:], memory.Role))
		e.flag(memory.AsGates)
		e.number(memory.AddrWidth)
		e.number(memory.Width)
		e.number(len(memory.Init))
		e.data = append(e.data, newEntry("", len(memory.Init), initialBit(&memory)).Bytes...)
	}
}

func (e *designEncoder) logic(n *netlist.Netlist) {
	for id := range n.Len() {
		node := n.Node(id)
		code := slices.Index(storedKinds[:], node.Kind)
		if code < 0 || node.Kind == netlist.Read && node.Bit > 0 {
			continue
		}
		if e.number(code); node.Kind == netlist.Read {
			e.number(int(node.Index))
			e.lits(n.Fanins(id)...)
			e.define(n.Memories[node.Index].Reads[node.Port].Data...)
		} else {
			e.lits(n.Fanins(id)...)
			e.define(id.Lit())
		}
	}
	e.number(len(storedKinds))
}

type designDecoder struct {
	decoder
	*netlist.Netlist
	ports int
	nodes []netlist.Lit
}

// DecodeDesign reverses [Design.Append]. It refuses a design past the limits of an encrypted run.
func DecodeDesign(data []byte) (*Design, error) {
	d := &designDecoder{decoder: decoder{what: "design", data: data}, nodes: []netlist.Lit{netlist.False}}
	var mapping []byte
	if version := d.version(mappedDesignVersion); version == mappedDesignVersion {
		mapping = append([]byte{}, d.bytes(d.count("the size of the mapping"))...)
	}
	d.Netlist = netlist.New(d.text())
	d.Mapping = mapping
	design := &Design{Netlist: d.Netlist, Reset: d.text()}
	d.state()
	d.logic()
	for i, ports := 0, d.count("the number of outputs"); i < ports && d.err == nil; i++ {
		d.countPort()
		d.AddOutput(d.text(), d.lits(d.count("the width of an output")))
	}
	for _, flop := range d.Flops {
		d.SetNext(flop.Q, d.lit())
	}
	for i := range d.Memories {
		memory := &d.Memories[i]
		memory.Clear = d.lit()
		for j, ports := 0, d.number("the number of write ports", maxPorts); j < ports && d.err == nil; j++ {
			d.countPort()
			d.AddWrite(i, d.lits(memory.AddrWidth), d.lits(memory.Width), d.lit())
		}
	}
	if err := d.finish(); err != nil {
		return nil, err
	}
	if err := design.validate(); err != nil {
		return nil, err
	}
	if err := checkSize(d.Netlist, keepsAll); err != nil {
		return nil, err
	}
	return design, nil
}

// countPort stops early at too many: a port without bits is stored in a byte or two, and takes far more in memory.
func (d *designDecoder) countPort() {
	if d.ports++; d.ports > maxAllPorts {
		d.failf("it has more than %d outputs and memory ports", maxAllPorts)
	}
}

func (d *designDecoder) lit() netlist.Lit {
	back := d.number("a reference to a node", 2*len(d.nodes)-1)
	return d.nodes[len(d.nodes)-1-back>>1].NotIf(back&1 != 0)
}

func (d *designDecoder) lits(count int) []netlist.Lit {
	lits := make([]netlist.Lit, count)
	for i := range lits {
		lits[i] = d.lit()
	}
	return lits
}

func (d *designDecoder) state() {
	for i, ports := 0, d.number("the number of inputs", maxLooseBits); i < ports && d.err == nil; i++ {
		d.nodes = append(d.nodes, d.AddInput(d.text(), d.number("the width of an input", maxLooseBits+1-len(d.nodes)))...)
	}
	for i, flops := 0, d.number("the number of flip-flops", maxLooseBits); i < flops && d.err == nil; i++ {
		d.nodes = append(d.nodes, d.AddFlop("state", i, d.flag()))
	}
	left := maxMemoryBits
	for i, memories := 0, d.number("the number of memories", maxMemoryBits/1024); i < memories && d.err == nil; i++ {
		memory := netlist.Memory{Name: d.text(), Role: storedRoles[d.number("a memory's role", len(storedRoles)-1)], AsGates: d.flag()}
		memory.AddrWidth = d.number("the width of an address", 24)
		memory.Width = d.number("the width of a word", min(left>>memory.AddrWidth, maxLooseBits))
		left -= memory.Bits()
		initial := Entry{Size: d.number("the size of a memory's contents", memory.Bits())}
		if initial.Bytes = d.bytes((initial.Size + 7) / 8); d.err == nil {
			for bit := range initial.Size {
				memory.Init = append(memory.Init, initial.Bit(bit))
			}
		}
		d.AddMemory(memory)
	}
}

func (d *designDecoder) logic() {
	for {
		code := d.number("the kind of a node", len(storedKinds))
		if len(d.nodes) > maxNodes {
			d.failf("it has more than %d nodes", maxNodes)
		}
		if d.err != nil || code == len(storedKinds) {
			return
		}
		switch kind := storedKinds[code]; kind {
		case netlist.Read:
			memory := d.number("the index of a memory", len(d.Memories)-1)
			if d.err == nil && len(d.Memories[memory].Reads) >= maxPorts {
				d.failf("a memory has more than %d ports", maxPorts)
			}
			if d.countPort(); d.err == nil {
				d.nodes = append(d.nodes, d.AddRead(memory, d.lits(d.Memories[memory].AddrWidth))...)
			}
		case netlist.Mux:
			d.nodes = append(d.nodes, d.Mux(d.lit(), d.lit(), d.lit()))
		default:
			d.nodes = append(d.nodes, d.Gate(kind, [3]netlist.Lit{d.lit(), d.lit()}))
		}
	}
}
