package eval

import (
	"fmt"

	"github.com/vsp/vsp/eval/internal/schedule"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/tfhe"
)

// Limits on a design that runs encrypted. A bit that is not in a CMUX memory takes 16 KiB or more.
const (
	maxNodes      = 1 << 21 // gates and the like, with those of lowered memories
	maxLooseBits  = 1 << 17 // flip-flops, lowered memory bits and port bits
	maxMemoryBits = 1 << 24
	maxPorts      = 1 << 12 // of one memory
	maxAllPorts   = 1 << 17 // outputs, and the ports of all memories
	maxPortBits   = 1 << 28 // each memory's bits, times its ports
	maxFootprint  = 8 << 30 // bytes of ciphertexts at any time
)

// checkSize refuses a netlist that is past the limits once the chosen memories are lowered to gates.
func checkSize(n *netlist.Netlist, lowers func(*netlist.Memory) bool) error {
	nodes, loose, memoryBits, portBits := int(n.Len()), len(n.Flops), 0, 0
	allPorts := len(n.Outputs)
	for _, ports := range [][]netlist.Port{n.Inputs, n.Outputs} {
		for _, port := range ports {
			loose += len(port.Bits)
		}
	}
	for i := range n.Memories {
		memory := &n.Memories[i]
		if ports := len(memory.Reads) + len(memory.Writes); ports > maxPorts {
			return fmt.Errorf("memory %q has %d ports; an encrypted run allows %d", memory.Name, ports, maxPorts)
		}
		allPorts += len(memory.Reads) + len(memory.Writes)
		ports := len(memory.Writes)
		for _, port := range memory.Reads {
			if !allConstant(port.Addr) {
				ports++
			}
		}
		// A small memory still takes a whole polynomial, and one without columns still has a decoder.
		bits := max(memory.Width, 1) << memory.AddrWidth
		memoryBits += max(bits, 32*memory.Width, 1024)
		portBits += (len(memory.Reads) + len(memory.Writes)) * bits
		if lowers(memory) {
			loose, nodes = loose+bits, nodes+(ports+1)*bits
		}
	}
	for _, size := range []struct {
		what         string
		count, limit int
	}{
		{"gates", nodes, maxNodes},
		{"flip-flops, port bits and bits of gate-level memory", loose, maxLooseBits},
		{"outputs and memory ports", allPorts, maxAllPorts},
		{"bits of memory", memoryBits, maxMemoryBits},
		{"bits of memory, counted once for each port", portBits, maxPortBits},
	} {
		if size.count > size.limit {
			return fmt.Errorf("%q has %d %s; an encrypted run allows %d", n.Name, size.count, size.what, size.limit)
		}
	}
	return nil
}

// checkFootprint refuses a schedule whose ciphertexts would take too much memory.
func checkFootprint(s *schedule.Schedule, params tfhe.Parameters) error {
	polynomial := int64(8 * params.RingDegree())
	bytes := s.Footprint([...]int64{leveled.Bit: 2 * polynomial, leveled.Selector: 44 * polynomial, leveled.Polynomial: 3 * polynomial})
	if bytes > maxFootprint {
		return fmt.Errorf("its ciphertexts would take %d MiB; an encrypted run allows %d", bytes>>20, maxFootprint>>20)
	}
	return nil
}

func allConstant(bus []netlist.Lit) bool {
	for _, lit := range bus {
		if !lit.IsConst() {
			return false
		}
	}
	return true
}

func keepsAll(*netlist.Memory) bool { return false }
