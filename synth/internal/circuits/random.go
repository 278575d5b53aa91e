// Package circuits makes circuits for the tests of synthesis, and compares them by simulation alone.
package circuits

import (
	"fmt"
	"math/big"
	"math/rand/v2"

	"github.com/vsp/vsp/synth/netlist"
)

// Shape is the size of a random circuit.
type Shape struct{ Inputs, Outputs, Flops, Memories, Gates int }

// Random returns a circuit whose gates mostly read recent ones, which makes it deep and full of redundancy.
func Random(seed uint64, shape Shape) *netlist.Netlist {
	random := rand.New(rand.NewPCG(seed, 0))
	n := netlist.New("random")
	pool := append(n.AddInput("in", shape.Inputs), netlist.False)
	for i := range shape.Flops {
		pool = append(pool, n.AddFlop("q", i, random.IntN(2) == 0))
	}
	pick := func(count int) []netlist.Lit {
		picked := make([]netlist.Lit, count)
		for i := range picked {
			reach := min(len(pool), []int{4, 12, 40, len(pool)}[random.IntN(4)])
			picked[i] = pool[len(pool)-1-random.IntN(reach)].NotIf(random.IntN(2) == 0)
		}
		return picked
	}
	for i := range shape.Memories {
		role := netlist.Role(random.IntN(3))
		n.AddMemory(netlist.Memory{Name: fmt.Sprint("m", i), Role: role, AddrWidth: 2, Width: 2, Init: []bool{true, false, false, true}})
	}
	for i := range shape.Gates {
		n.SetOrigin(netlist.Origin{Stage: fmt.Sprint("stage", 3*i/shape.Gates), File: "random.go", Line: 1 + i%7})
		kind := []netlist.Kind{netlist.And, netlist.And, netlist.And, netlist.Xor, netlist.Mux}[random.IntN(5)]
		pool = append(pool, n.Gate(kind, [3]netlist.Lit(pick(3))))
		if shape.Memories > 0 && random.IntN(16) == 0 {
			pool = append(pool, n.AddRead(random.IntN(shape.Memories), pick(2))...)
		}
	}
	for _, flop := range n.Flops {
		n.SetNext(flop.Q, pick(1)[0])
	}
	for i, memory := range n.Memories {
		for ports := random.IntN(3); ports > 0 && memory.Role != netlist.ROM; ports-- {
			n.AddWrite(i, pick(2), pick(2), pick(1)[0])
		}
	}
	n.AddOutput("out", pick(shape.Outputs))
	return n
}

// Differ runs two circuits with the same inputs and outputs for some cycles of 64 random runs,
// and describes the first difference in an output or a RAM, or returns "".
// A circuit without state, and with one input port, gets every value of the port's first 12 bits in 64 cycles.
func Differ(a, b *netlist.Netlist, cycles int) string {
	random := rand.New(rand.NewPCG(1, 2))
	simA, simB := netlist.NewSimulator(a), netlist.NewSimulator(b)
	exhaustive := len(a.Flops)+len(a.Memories) == 0 && len(a.Inputs) == 1
	for cycle := range cycles {
		for _, port := range a.Inputs {
			other, _ := netlist.FindPort(b.Inputs, port.Name)
			for i, lit := range port.Bits {
				value := netlist.Lanes(random.Uint64())
				if exhaustive && i < 6 {
					value = ^netlist.Lanes(0) / (1<<(1<<i) + 1)
				} else if exhaustive && i < 12 {
					value = netlist.AllLanes(cycle>>(i-6)&1 != 0)
				}
				simA.Set(lit, value)
				simB.Set(other[i], value)
			}
		}
		simA.Settle()
		simB.Settle()
		for _, port := range a.Outputs {
			other, _ := netlist.FindPort(b.Outputs, port.Name)
			for i, lit := range port.Bits {
				if simA.Get(lit) != simB.Get(other[i]) {
					return fmt.Sprintf("%s[%d] in cycle %d", port.Name, i, cycle)
				}
			}
		}
		simA.Tick()
		simB.Tick()
		if rams(a, simA) != rams(b, simB) {
			return fmt.Sprintf("a RAM in cycle %d", cycle)
		}
	}
	return ""
}

func rams(n *netlist.Netlist, sim *netlist.Simulator) string {
	contents := map[string][]netlist.Lanes{}
	for i, memory := range n.Memories {
		if memory.Role == netlist.RAM {
			contents[memory.Name] = sim.Memory(i)
		}
	}
	return fmt.Sprint(contents)
}

// NewPath describes a path from an input to an output that b has and a lacks, or returns "". Their ports are in one order.
func NewPath(a, b *netlist.Netlist) string {
	supportsA, supportsB := supports(a), supports(b)
	for p, port := range b.Outputs {
		for i, bit := range port.Bits {
			if extra := new(big.Int).AndNot(&supportsB[bit.ID()], &supportsA[a.Outputs[p].Bits[i].ID()]); extra.Sign() != 0 {
				return fmt.Sprintf("input bit %d reaches %s[%d]", extra.BitLen()-1, port.Name, i)
			}
		}
	}
	return ""
}

func supports(n *netlist.Netlist) []big.Int {
	sets, count := make([]big.Int, n.Len()), 0
	for _, port := range n.Inputs {
		for _, bit := range port.Bits {
			sets[bit.ID()].SetBit(&sets[bit.ID()], count, 1)
			count++
		}
	}
	for id := range n.Len() {
		for _, fanin := range n.Fanins(id) {
			sets[id].Or(&sets[id], &sets[fanin.ID()])
		}
	}
	return sets
}
