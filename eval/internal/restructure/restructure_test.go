package restructure

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
)

// requireSame compares two netlists on random inputs and flip-flops.
func requireSame(t *testing.T, want, got *netlist.Netlist, random *rand.Rand) {
	t.Helper()
	a, b := netlist.NewSimulator(want), netlist.NewSimulator(got)
	for range 16 {
		set := func(x, y netlist.Lit) {
			value := netlist.Lanes(random.Uint64())
			a.Set(x, value)
			b.Set(y, value)
		}
		for i, port := range want.Inputs {
			for j, bit := range port.Bits {
				set(bit, got.Inputs[i].Bits[j])
			}
		}
		for i, flop := range want.Flops {
			set(flop.Q, got.Flops[i].Q)
		}
		a.Settle()
		b.Settle()
		roots := got.Roots()
		for i, root := range want.Roots() {
			require.Equal(t, a.Get(root), b.Get(roots[i]), "%s, root %d", want.Name, i)
		}
	}
}

// inAnds rewrites a netlist with nothing but ANDs, as an AIGER file has it.
func inAnds(n *netlist.Netlist) *netlist.Netlist {
	c := netlist.NewCopy(n)
	for id := range n.Len() {
		node, to := n.Node(id), c.To
		if !node.Kind.IsGate() || node.Kind == netlist.And {
			continue
		}
		sel, high, low := c.Lit(node.In[0]), c.Lit(node.In[1]), c.Lit(node.In[2])
		if node.Kind == netlist.Xor {
			high, low = high.Not(), high
		}
		c.Set(id, to.Or(to.And(sel, high), to.And(sel.Not(), low)))
	}
	return c.Finish()
}

// randomArithmetic has sums and products that share their operands, and some of whose inner bits are seen from outside.
func randomArithmetic(random *rand.Rand) *netlist.Netlist {
	n := netlist.New("arithmetic")
	width := 2 + random.IntN(5)
	stuck := n.AddFlop("stuck", 0, false) // the optimizer could take it for a constant
	n.SetNext(stuck, stuck)
	words := []arith.Bus{n.AddInput("a", width), n.AddInput("b", width), n.AddInput("c", width)}
	pick := func() arith.Bus {
		word := words[random.IntN(len(words))]
		if random.IntN(4) == 0 {
			return arith.Not(word)
		}
		return word
	}
	for range 1 + random.IntN(5) {
		word, carry := arith.Add(n, pick(), pick(), []netlist.Lit{netlist.False, netlist.True, stuck, pick()[0]}[random.IntN(4)])
		switch random.IntN(4) {
		case 0:
			word = arith.Multiply(n, pick(), pick(), width, random.IntN(2) == 0)
		case 1:
			n.AddOutput("wide", arith.Multiply(n, pick(), pick(), 2*width, random.IntN(2) == 0))
		case 2:
			n.AddOutput("carry", []netlist.Lit{carry})
		}
		words = append(words, word)
	}
	n.AddOutput("last", words[len(words)-1])
	for range random.IntN(3) {
		n.AddOutput("inner", []netlist.Lit{netlist.ID(random.IntN(int(n.Len()))).Lit()})
	}
	return n
}

func TestEveryFormComputesTheSame(t *testing.T) {
	reordered := 0
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := randomArithmetic(random)
		if seed%2 == 1 {
			n = inAnds(n)
		}
		requireSame(t, n, InTrees.Of(n), random)
		rows := InRows.Of(n)
		requireSame(t, n, rows, random)
		if rows != n {
			reordered++
		}
		if seed%50 < 2 {
			requireSame(t, n, Optimized.Of(n), random)
		}
	}
	require.Greater(t, reordered, 500)
}

func countGates(n *netlist.Netlist) map[netlist.Kind]int {
	counts := map[netlist.Kind]int{}
	for id := range n.Len() {
		if kind := n.Node(id).Kind; kind.IsGate() {
			counts[kind]++
		}
	}
	return counts
}

func TestAnAdderIsFoundInPlainAnds(t *testing.T) {
	n := netlist.New("adder")
	sum, carry := arith.Add(n, n.AddInput("a", 8), n.AddInput("b", 8), n.AddInput("carry", 1)[0])
	n.AddOutput("sum", append(sum, carry))
	require.Equal(t, map[netlist.Kind]int{netlist.Xor: 16, netlist.Mux: 8}, countGates(InTrees.Of(inAnds(n))))
}

func TestProductsTakeFewRoundsAndCountersFewAdders(t *testing.T) {
	rounds := func(n *netlist.Netlist) (most int) {
		w := &summer{Copy: netlist.NewCopy(n)}
		for _, root := range w.Lits(n.Roots()) {
			most = max(most, w.arrival(root))
		}
		return most
	}
	product := netlist.New("product")
	product.AddOutput("p", arith.Multiply(product, product.AddInput("a", 16), product.AddInput("b", 16), 32, false))
	// A counter as people write it: one bit after another.
	counter := netlist.New("counter")
	count := make(arith.Bus, 7)
	for _, bit := range counter.AddInput("bits", 64) {
		count, _ = arith.Add(counter, count, make(arith.Bus, 7), bit)
	}
	counter.AddOutput("count", count)
	require.Less(t, 2*rounds(InTrees.Of(product)), rounds(product))
	gates := countGates(InTrees.Of(netlist.NewCopy(counter).Finish()))
	require.Greater(t, countGates(counter)[netlist.And], 300)
	require.LessOrEqual(t, gates[netlist.And]+gates[netlist.Mux], 64)
}
