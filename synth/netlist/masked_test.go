package netlist_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/netlist"
)

func TestMaskedWritesChangeOnlyTheirBytes(t *testing.T) {
	const words, bytesPerWord = 2, 3
	n := netlist.New("masked")
	memory := n.AddMemory(netlist.Memory{AddrWidth: 1, Width: 8 * bytesPerWord})
	type port struct{ addr, data, enables []netlist.Lit }
	var ports []port
	for _, name := range []string{"first", "second"} {
		p := port{n.AddInput(name+"_addr", 1), n.AddInput(name+"_data", 8*bytesPerWord), n.AddInput(name+"_enables", bytesPerWord)}
		n.AddMaskedWrite(memory, p.addr, p.data, p.enables)
		ports = append(ports, p)
	}
	require.Len(t, n.Memories[memory].Writes, len(ports))

	sim, random := netlist.NewSimulator(n), rand.New(rand.NewPCG(1, 2))
	var want [words * bytesPerWord]byte
	for range 200 {
		for _, input := range n.Inputs {
			for _, bit := range input.Bits {
				sim.Set(bit, netlist.AllLanes(random.IntN(2) == 1))
			}
		}
		sim.Settle()
		for _, p := range ports {
			for i, enable := range p.enables {
				if sim.Get(enable) != 0 {
					want[int(sim.Uint(p.addr, 0))*bytesPerWord+i] = byte(sim.Uint(p.data[8*i:][:8], 0))
				}
			}
		}
		sim.Tick()
		var got [words * bytesPerWord]byte
		for i, bit := range sim.Memory(memory) {
			got[i/8] |= byte(bit&1) << (i % 8)
		}
		require.Equal(t, want, got)
	}
}
