package netlist

import "slices"

// Role says who can see a memory's contents.
type Role uint8

// The roles of a memory.
const (
	Internal Role = iota // part of the circuit, like a register file
	ROM                  // loaded from a packet
	RAM                  // loaded from a packet, and returned in the result
)

// Memory is an array of 2^AddrWidth words. Reads answer within the cycle, with the old contents.
// Writes take effect at the clock edge, and where two meet the later port wins.
type Memory struct {
	Name             string
	Role             Role
	AsGates          bool // evaluate as flip-flops and MUX gates, never as CMUX memory
	AddrWidth, Width int
	Init             []bool // word after word; missing bits are 0
	Reads            []ReadPort
	Writes           []WritePort
	Clear            Lit // zeroes every word at the clock edge, whatever is written
	Origin           Origin
	Declared         Declaration
}

// ReadPort is one read of a memory. Its Data are the Read nodes.
type ReadPort struct{ Addr, Data []Lit }

// WritePort is one write to a memory.
type WritePort struct {
	Addr, Data []Lit
	Enable     Lit
}

// Bits returns the memory's capacity.
func (m *Memory) Bits() int { return m.Width << m.AddrWidth }

func (m *Memory) appendRoots(roots []Lit) []Lit {
	for _, port := range m.Writes {
		roots = append(append(append(roots, port.Addr...), port.Data...), port.Enable)
	}
	return append(roots, m.Clear)
}

// AddMemory adds a memory without its ports or Clear, and returns its index.
func (n *Netlist) AddMemory(memory Memory) int {
	memory.Reads, memory.Writes, memory.Clear = nil, nil, False
	n.Memories = append(n.Memories, memory)
	return len(n.Memories) - 1
}

// AddRead returns the word at addr, which has the memory's AddrWidth. Reads of one address share a port.
func (n *Netlist) AddRead(memory int, addr []Lit) []Lit {
	m := &n.Memories[memory]
	for _, port := range m.Reads {
		if slices.Equal(port.Addr, addr) {
			return slices.Clone(port.Data)
		}
	}
	data := make([]Lit, m.Width)
	for i := range data {
		data[i] = n.add(Node{Kind: Read, Index: int32(memory), Port: int32(len(m.Reads)), Bit: int32(i)})
	}
	m.Reads = append(m.Reads, ReadPort{slices.Clone(addr), data})
	return slices.Clone(data)
}

// AddWrite adds a write port, whose addr and data have the memory's widths.
func (n *Netlist) AddWrite(memory int, addr, data []Lit, enable Lit) {
	if enable != False {
		m := &n.Memories[memory]
		m.Writes = append(m.Writes, WritePort{slices.Clone(addr), slices.Clone(data), enable})
	}
}
