package leveled_test

import (
	"fmt"
	"log"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
)

// Package eval tests that programs compute what their netlists do. These tests are about their cost and their noise.

var target = leveled.Target{
	RingDegree: 1024,
	Effort:     0.2,
	Costs:      leveled.Costs{Lift: 300, Bootstrap: 170, CMux: 1, Round: 400},
	Noise: leveled.Noise{
		Fresh: 0x1p-67, Bootstrap: 0x1p-16, Lower: 0x1p-37, Product: 0x1p-26, PackKept: 0x1p-60, PackCleared: 0x1p-60,
		BootstrapInput: 0x1p-14, LiftInput: 0x1p-13, Storage: 0x1p-57,
	},
}

func adder(width int) *netlist.Netlist {
	n := netlist.New("adder")
	sum, carry := arith.Add(n, n.AddInput("a", width), n.AddInput("b", width), n.AddInput("carry", 1)[0])
	n.AddOutput("sum", append(sum, carry))
	return n
}

func ExampleMap() {
	gates, err := leveled.MapGates(adder(16), target)
	if err != nil {
		log.Fatal(err)
	}
	diagrams, err := leveled.Map(adder(16), target)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(gates.Count(leveled.Bootstrap), "bootstraps, or", diagrams.Count(leveled.Lift), "lifts and", diagrams.Count(leveled.CMux), "CMuxes")
	// Output: 97 bootstraps, or 16 lifts and 16 CMuxes
}

func mapped(t *testing.T, n *netlist.Netlist) *leveled.Program {
	t.Helper()
	program, err := leveled.Map(n, target)
	require.NoError(t, err)
	return program
}

func TestASelectionWrittenWithAndsAndOrsLiftsOnlyItsIndex(t *testing.T) {
	n := netlist.New("select")
	var words []arith.Bus
	for i := range 8 {
		words = append(words, n.AddInput(fmt.Sprint("word", i), 8))
	}
	n.AddOutput("out", arith.OneHot(n, arith.Decode(n, n.AddInput("index", 3), netlist.True), words))
	program := mapped(t, n)
	require.Equal(t, 3, program.Count(leveled.Lift))
	require.Equal(t, 7*8, program.Count(leveled.CMux))
}

func TestACarryWrittenWithAndsAndOrsLiftsOneBit(t *testing.T) {
	n := netlist.New("adder")
	a, b, carry := n.AddInput("a", 8), n.AddInput("b", 8), n.AddInput("carry", 1)[0]
	var sum []netlist.Lit
	for i := range a {
		both := n.And(a[i], b[i])
		differ := n.Xor(a[i], b[i])
		sum, carry = append(sum, n.Xor(differ, carry)), n.Or(both, n.And(differ, carry))
	}
	n.AddOutput("sum", append(sum, carry))
	require.Equal(t, 8, mapped(t, n).Count(leveled.Lift))
}

func TestARegisterThatHoldsIsRefreshedOnlyNowAndThen(t *testing.T) {
	n := netlist.New("register")
	enable := n.AddInput("enable", 1)[0]
	for i, bit := range n.AddInput("in", 32) {
		q := n.AddFlop("q", i, false)
		n.SetNext(q, n.Mux(enable, bit, q))
	}
	program := mapped(t, n)
	require.Equal(t, 1, program.Count(leveled.Lift))
	require.Zero(t, program.Count(leveled.Bootstrap))
	require.InDelta(t, 32.0/leveled.HoldCycles, program.Refreshes(), 1e-9)
}

func TestOnlyALoopOfFlipFlopsNeedsABootstrap(t *testing.T) {
	for loops, bootstraps := range map[bool]int{false: 0, true: 1} {
		n := netlist.New("pipeline")
		in, last := n.AddInput("in", 2), n.AddFlop("last", 0, false)
		value := in[0]
		if loops {
			value = n.Xor(value, last)
		}
		for stage, bit := range in[1:] {
			q := n.AddFlop("stage", stage, false)
			n.SetNext(q, n.Xor(value, bit))
			value = q
		}
		n.SetNext(last, value)
		program := mapped(t, n)
		require.Equal(t, bootstraps, program.Count(leveled.Bootstrap)+program.Count(leveled.Lift))
	}
}

func TestASumOfManyStoredBitsIsRefreshedOnTheWay(t *testing.T) {
	n := netlist.New("parity")
	ram := n.AddMemory(netlist.Memory{Role: netlist.RAM, AddrWidth: 8, Width: 16})
	n.AddOutput("parity", []netlist.Lit{arith.Parity(n, n.AddRead(ram, n.AddInput("addr", 8)))})
	require.GreaterOrEqual(t, mapped(t, n).Count(leveled.Bootstrap), 16)
}

func TestNoisyParametersAreRefused(t *testing.T) {
	for _, spoil := range []func(*leveled.Noise){
		func(n *leveled.Noise) { n.Bootstrap = 0x1p-10 },
		func(n *leveled.Noise) { n.BootstrapInput = 0x1p-9 },
		func(n *leveled.Noise) { n.Product = 0x1p-12 },
	} {
		n, noisy := adder(2), target
		ram := n.AddMemory(netlist.Memory{Role: netlist.RAM, AddrWidth: 2, Width: 3})
		n.AddWrite(ram, n.Inputs[0].Bits, n.Outputs[0].Bits, netlist.True)
		spoil(&noisy.Noise)
		_, err := leveled.Map(n, noisy)
		require.ErrorContains(t, err, "too noisy")
		_, err = leveled.MapGates(n, noisy)
		require.ErrorContains(t, err, "too noisy")
	}
}

func TestMappingTwiceGivesTheSameProgram(t *testing.T) {
	n := netlist.New("multiplier")
	n.AddOutput("product", arith.Multiply(n, n.AddInput("a", 6), n.AddInput("b", 6), 12, false))
	require.Equal(t, mapped(t, n).Ops, mapped(t, n).Ops)
}
