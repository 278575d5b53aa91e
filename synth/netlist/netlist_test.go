package netlist_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/netlist"
)

func Example() {
	n := netlist.New("toggle")
	q := n.AddFlop("q", 0, false)
	n.SetNext(q, q.Not())
	sim := netlist.NewSimulator(n)
	for range 4 {
		sim.Settle()
		fmt.Print(sim.Get(q) & 1)
		sim.Tick()
	}
	// Output: 0101
}

func TestSimplifiedGatesKeepTheirTruthTables(t *testing.T) {
	n := netlist.New("gates")
	in := n.AddInput("in", 3)
	tables := map[netlist.Lit]netlist.Lanes{netlist.False: 0, netlist.True: ^netlist.Lanes(0)}
	for i, table := range []netlist.Lanes{0xaa, 0xcc, 0xf0} {
		tables[in[i]], tables[in[i].Not()] = table, ^table
	}
	var got []netlist.Lit
	var want []netlist.Lanes
	for a, x := range tables {
		for b, y := range tables {
			got, want = append(got, n.And(a, b), n.Or(a, b), n.Xor(a, b)), append(want, x&y, x|y, x^y)
			require.Equal(t, n.And(a, b), n.And(b, a))
			for c, z := range tables {
				got, want = append(got, n.Mux(a, b, c)), append(want, x&y|^x&z)
			}
		}
	}
	sim := netlist.NewSimulator(n)
	for _, lit := range in {
		sim.Set(lit, tables[lit])
	}
	sim.Settle()
	for i, lit := range got {
		require.Equal(t, want[i], sim.Get(lit))
	}
}

func TestResolveReportsLoopsAndUndrivenWires(t *testing.T) {
	n := netlist.New("loop")
	in, wire := n.AddInput("in", 2), n.AddWire()
	gate := n.And(in[0], wire)
	n.AddOutput("out", []netlist.Lit{gate})
	_, err := n.Resolve()
	require.Equal(t, &netlist.UndrivenError{Wire: wire.ID()}, err)

	n.Drive(wire, gate.Not())
	_, err = n.Resolve()
	require.Equal(t, &netlist.LoopError{Path: []netlist.ID{wire.ID(), gate.ID()}}, err)

	n.Drive(wire, in[1].Not())
	resolved, err := n.Resolve()
	require.NoError(t, err)
	bits := resolved.Inputs[0].Bits
	require.Equal(t, resolved.And(bits[0], bits[1].Not()), resolved.Outputs[0].Bits[0])
}

func memoryCircuit(addrWidth, writePorts int) *netlist.Netlist {
	n := netlist.New("memory")
	memory := n.AddMemory(netlist.Memory{Name: "m", AddrWidth: addrWidth, Width: 3, Init: []bool{true, false, true}})
	for i := range writePorts {
		in := n.AddInput(fmt.Sprint("w", i), addrWidth+4)
		n.AddWrite(memory, in[4:], in[1:4], in[0])
	}
	rare := n.AddInput("clear", 3)
	n.Memories[memory].Clear = n.And(rare[0], n.And(rare[1], rare[2]))
	n.AddOutput("r", n.AddRead(memory, n.AddInput("addr", addrWidth)))
	n.AddOutput("first", n.AddRead(memory, make([]netlist.Lit, addrWidth)))
	return n
}

// requireSameBehaviour runs two circuits with the same ports on random inputs.
func requireSameBehaviour(t *testing.T, a, b *netlist.Netlist) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	simA, simB := netlist.NewSimulator(a), netlist.NewSimulator(b)
	for range 40 {
		for p, port := range a.Inputs {
			for i, lit := range port.Bits {
				value := netlist.Lanes(random.Uint64())
				simA.Set(lit, value)
				simB.Set(b.Inputs[p].Bits[i], value)
			}
		}
		simA.Settle()
		simB.Settle()
		for p, port := range a.Outputs {
			for i, lit := range port.Bits {
				require.Equal(t, simA.Get(lit), simB.Get(b.Outputs[p].Bits[i]))
			}
		}
		simA.Tick()
		simB.Tick()
	}
}

func TestLoweredMemoriesBehaveAlike(t *testing.T) {
	for addrWidth := range 5 {
		for writePorts := range 3 {
			n := memoryCircuit(addrWidth, writePorts)
			lowered := n.LowerMemories(func(*netlist.Memory) bool { return true })
			require.Empty(t, lowered.Memories)
			requireSameBehaviour(t, n, lowered)
		}
	}
}

func TestInstancesBehaveLikeTheirSource(t *testing.T) {
	sub, top := memoryCircuit(2, 1), netlist.New("top")
	var inputs [][]netlist.Lit
	for _, port := range sub.Inputs {
		inputs = append(inputs, top.AddInput(port.Name, len(port.Bits)))
	}
	top.Outputs = top.Instantiate("inner", sub, inputs)
	require.Equal(t, "inner.m", top.Memories[0].Name)
	requireSameBehaviour(t, sub, top)
}

func TestPruneKeepsJustWhatCanBeObserved(t *testing.T) {
	n := netlist.New("prune")
	in := n.AddInput("in", 1)
	flop := func(name string) []netlist.Lit {
		q := n.AddFlop(name, 0, false)
		n.SetNext(q, n.Xor(q, in[0]))
		return []netlist.Lit{q}
	}
	memory := func(name string, role netlist.Role) int {
		index := n.AddMemory(netlist.Memory{Name: name, Role: role, AddrWidth: 1, Width: 1})
		n.AddWrite(index, in, flop("into "+name), netlist.True)
		return index
	}
	n.AddRead(memory("unread", netlist.Internal), in)
	memory("ram", netlist.RAM)
	n.AddOutput("out", n.AddRead(memory("read", netlist.Internal), in))

	pruned := n.Prune()
	var kept []string
	for _, flop := range pruned.Flops {
		kept = append(kept, flop.Name)
	}
	for _, memory := range pruned.Memories {
		kept = append(kept, memory.Name)
	}
	require.Equal(t, []string{"into ram", "into read", "ram", "read"}, kept)
	requireSameBehaviour(t, n, pruned)
}
