package gates

import (
	"fmt"
	"slices"

	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain/internal/walk/word"
)

// withoutSignCopies returns the fewest low bits from which extending the sign gives the bus.
func withoutSignCopies(bus arith.Bus) arith.Bus {
	for len(bus) > 1 && bus[len(bus)-1] == bus[len(bus)-2] {
		bus = bus[:len(bus)-1]
	}
	return bus
}

// withoutTopZeros returns the fewest low bits from which extending with zeros gives the bus.
func withoutTopZeros(bus arith.Bus) arith.Bus {
	for len(bus) > 0 && bus[len(bus)-1] == netlist.False {
		bus = bus[:len(bus)-1]
	}
	return bus
}

// compare leaves out the copies of the signs, which change neither equality nor either order.
func (b *builder) compare(op word.Op, x, y arith.Bus) netlist.Lit {
	width := max(len(withoutSignCopies(x)), len(withoutSignCopies(y)))
	if op == word.Equal {
		return arith.Equal(b.n, x[:width], y[:width])
	}
	return arith.Less(b.n, x[:width], y[:width], op == word.LessSigned)
}

// conjunction builds a nest of ANDs of conditions, the oldest first. The conditions for reaching each trip of a loop
// then share their gates.
func (b *builder) conjunction(x word.Word) arith.Bus {
	var conditions []word.Word
	var collect func(word.Word)
	collect = func(and word.Word) {
		b.graph.EachOperand(and, func(operand word.Word) {
			if b.private(operand) && b.graph.Node(operand).Op == word.And {
				collect(operand)
			} else {
				conditions = append(conditions, operand)
			}
		})
	}
	collect(x)
	slices.Sort(conditions)
	all := netlist.True
	for _, condition := range conditions {
		bit := b.bits(condition)[0]
		b.startOn(x)
		all = b.n.And(all, bit)
	}
	return arith.Bus{all}
}

// divide is long division, with a remainder no wider than the divisor.
func (b *builder) divide(dividend, divisor arith.Bus) (quotient, remainder arith.Bus) {
	width := len(dividend)
	dividend, divisor = withoutTopZeros(dividend), withoutTopZeros(divisor)
	if len(divisor) >= len(dividend) || !slices.Contains(divisor, netlist.True) {
		// The divisor may be zero, which leaves the whole dividend as the remainder.
		needed := max(len(dividend), len(divisor))
		quotient, remainder = arith.Divide(b.n, arith.Resize(dividend, needed, false), arith.Resize(divisor, needed, false), false)
		byZero := arith.Any(b.n, divisor).Not()
		return slices.Concat(quotient, slices.Repeat(arith.Bus{byZero}, width-needed)), arith.Resize(remainder, width, false)
	}
	quotient = make(arith.Bus, width)
	remainder = make(arith.Bus, len(divisor))
	padded := arith.Resize(divisor, len(divisor)+1, false)
	for i, bit := range slices.Backward(dividend) {
		raised := append(arith.Bus{bit}, remainder...)
		lowered, borrow := arith.Sub(b.n, raised, padded, netlist.False)
		quotient[i] = borrow.Not()
		remainder = arith.Mux(b.n, borrow, raised, lowered)[:len(divisor)]
	}
	return quotient, arith.Resize(remainder, width, false)
}

// largeTable is the number of constants above which a table is cheaper as a CMUX memory than as a tree of MUXes.
const largeTable = 256

func (b *builder) table(x word.Word) arith.Bus {
	node := b.graph.Node(x)
	index, entries := b.bits(node.A), b.graph.Table(node)
	unknown := func(entry word.Word) bool { return b.graph.Node(entry).Op != word.Const }
	if !b.Plain && len(entries) > largeTable && !slices.ContainsFunc(entries, unknown) {
		b.startOn(x)
		return b.n.AddRead(b.memory(node), index)
	}
	buses := make([]arith.Bus, len(entries))
	for i, entry := range entries {
		buses[i] = b.bits(entry)
	}
	b.startOn(x)
	return arith.Select(b.n, index, buses)
}

// memory returns the memory that holds the constants of a table.
func (b *builder) memory(node word.Node) int {
	index, ok := b.memories[node.Aux]
	if ok {
		return index
	}
	memory := netlist.Memory{Name: fmt.Sprintf("table%d", len(b.memories)), AddrWidth: b.graph.Width(node.A), Width: int(node.Width)}
	for _, entry := range b.graph.Table(node) {
		value, _ := b.graph.Value(entry)
		for i := range memory.Width {
			memory.Init = append(memory.Init, value>>i&1 != 0)
		}
	}
	b.memories[node.Aux] = b.n.AddMemory(memory)
	return b.memories[node.Aux]
}
