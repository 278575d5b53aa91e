package synth_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/internal/circuits"
	"github.com/vsp/vsp/synth/netlist"
)

func TestWritesMergeOnlyWhereNoCycleWritesTwoWords(t *testing.T) {
	type write struct {
		addr   int // which of two
		enable func(n *netlist.Netlist, state arith.Bus) netlist.Lit
	}
	in := func(value uint64) func(*netlist.Netlist, arith.Bus) netlist.Lit {
		return func(n *netlist.Netlist, state arith.Bus) netlist.Lit {
			return arith.Equal(n, state, arith.Const(value, len(state)))
		}
	}
	odd := func(_ *netlist.Netlist, state arith.Bus) netlist.Lit { return state[0] }
	for name, c := range map[string]struct {
		writes []write
		ports  int
	}{
		"in different states":      {[]write{{0, in(0)}, {1, in(1)}, {0, in(2)}}, 1},
		"at once, to one word":     {[]write{{0, odd}, {0, in(1)}}, 1},
		"at once, to two words":    {[]write{{0, odd}, {1, in(1)}}, 2},
		"the third with the first": {[]write{{0, in(3)}, {0, in(2)}, {1, odd}}, 3},
	} {
		n := netlist.New(name)
		state, addrs := n.AddInput("state", 2), []arith.Bus{n.AddInput("a", 2), n.AddInput("b", 2)}
		data := n.AddInput("data", 3*len(c.writes))
		memory := n.AddMemory(netlist.Memory{Name: "m", Role: netlist.RAM, AddrWidth: 2, Width: 3})
		for i, w := range c.writes {
			n.AddWrite(memory, addrs[w.addr], data[3*i:][:3], w.enable(n, state))
		}
		merged := synth.MergeWrites(n)
		assert.Len(t, merged.Memories[0].Writes, c.ports, name)
		assert.Len(t, n.Memories[0].Writes, len(c.writes), "the original stays as it was")
		assert.Empty(t, circuits.Differ(n, merged, 20), name)
	}
}

func TestMergingWritesChangesNoRandomCircuit(t *testing.T) {
	merges := 0
	for seed := range uint64(300) {
		n := circuits.Random(seed, circuits.Shape{Inputs: 4, Outputs: 6, Flops: 3, Memories: 3, Gates: 40})
		merged := synth.MergeWrites(n)
		require.Empty(t, circuits.Differ(n, merged, 16), "seed %d", seed)
		for i := range n.Memories {
			merges += len(n.Memories[i].Writes) - len(merged.Memories[i].Writes)
		}
	}
	assert.Greater(t, merges, 10, "too few for the comparison to mean much")
}

// randomLanes returns a circuit around a memory of three interleaved lanes, whose ports share few addresses and enables.
func randomLanes(seed uint64) *netlist.Netlist {
	random, n := rand.New(rand.NewPCG(seed, 0)), netlist.New("lanes")
	addrs, enables, data := []arith.Bus{n.AddInput("a", 3), n.AddInput("b", 3)}, n.AddInput("enables", 3), n.AddInput("data", 8)
	first := random.IntN(20) - 10
	for i, columns := range [][]int{{0, 3}, {1}, {2, 4, 5}} {
		lane := netlist.Memory{Name: "m.lane" + string(rune('0'+i)), AddrWidth: 3, Width: len(columns)}
		lane.Declared = netlist.Declaration{First: first, Words: 8, Columns: columns}
		for range random.IntN(lane.Bits()) {
			lane.Init = append(lane.Init, random.IntN(2) == 1)
		}
		index := n.AddMemory(lane)
		for range random.IntN(3) {
			enable := n.And(enables[random.IntN(3)], enables[random.IntN(3)].NotIf(random.IntN(2) == 1))
			addr := arith.Mux(n, enables[random.IntN(3)], addrs[random.IntN(2)], arith.Mask(n, enables[random.IntN(3)], addrs[0]))
			n.AddWrite(index, addr, data[random.IntN(5):][:len(columns)], enable)
		}
		n.AddOutput(lane.Name, n.AddRead(index, addrs[random.IntN(2)]))
	}
	return n
}

func TestLanesBehaveAlikeAsOneRAM(t *testing.T) {
	for seed := range uint64(100) {
		n := randomLanes(seed)
		whole := n.WithRole("m", netlist.RAM)
		require.Len(t, whole.Memories, 1)
		require.Equal(t, netlist.RAM, whole.Memories[0].Role)
		whole.Memories[0].Role = netlist.Internal // so that only the outputs are compared
		require.Empty(t, circuits.Differ(n, whole, 30), "seed %d", seed)
	}
}
