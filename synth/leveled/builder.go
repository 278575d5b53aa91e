package leveled

import (
	"cmp"
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

const half Eighths = 4

// signal is a value that may stand for its inverse, which saves an operation wherever a sum absorbs the inversion.
type signal struct {
	value    Value
	inverted bool
}

func (s signal) notIf(invert bool) signal { return signal{s.value, s.inverted != invert} }

type opKey struct {
	kind      Kind
	args      [3]Value
	index, at int
	sum       Sum
}

// builder writes a program, and shares the operations that it is asked for twice.
type builder struct {
	*Program
	known map[opKey]Value
	// serving is the Node of new operations that name none.
	serving netlist.ID
}

func newBuilder(n *netlist.Netlist, target *Target) *builder {
	program := &Program{Netlist: n, Flops: make([]Holding, len(n.Flops)), Banks: Banks(n, target.RingDegree)}
	return &builder{Program: program, known: map[opKey]Value{}}
}

func (b *builder) add(op Op) Value {
	key := opKey{op.Kind, [3]Value{-1, -1, -1}, op.Index, op.At, op.Sum}
	copy(key.args[:], op.Args)
	value, known := b.known[key]
	if !known || len(op.Args) > len(key.args) {
		value, op.Node = Value(len(b.Ops)), cmp.Or(op.Node, b.serving)
		b.Ops = append(b.Ops, op)
		b.known[key] = value
	}
	return value
}

func (b *builder) linear(sum Sum, args ...Value) Value {
	return b.add(Op{Kind: Linear, Type: Bit, Args: args, Sum: sum})
}

func (b *builder) constant(offset Eighths) Value { return b.linear(Sum{Offset: offset}) }

// parity returns the value of a signal in parity encoding, inversion included.
func (b *builder) parity(s signal) Value {
	if !s.inverted {
		return s.value
	}
	if op := b.Ops[s.value]; op.Kind == Linear && len(op.Args) == 0 {
		return b.constant(op.Offset ^ half)
	}
	inverse := Sum{Scale: [2]int8{1}, Offset: half}
	return b.add(Op{Kind: Linear, Type: Bit, Args: []Value{s.value}, Sum: inverse, Node: b.Ops[s.value].Node})
}

func (b *builder) xor(x, y signal) signal {
	if x.value == y.value {
		return signal{b.constant(0), x.inverted != y.inverted}
	}
	return signal{b.linear(Sum{Scale: [2]int8{1, 1}}, min(x.value, y.value), max(x.value, y.value)), x.inverted != y.inverted}
}

func (b *builder) lift(bit Value) Value {
	return b.add(Op{Kind: Lift, Type: Selector, Args: []Value{bit}, Node: b.Ops[bit].Node})
}

func (b *builder) refresh(bit signal) signal {
	return signal{b.add(Op{Kind: Bootstrap, Type: Bit, Args: []Value{bit.value}, Sum: parityRefresh, Node: b.Ops[bit.value].Node}), bit.inverted}
}

func (b *builder) lower(selector signal) signal {
	return signal{b.add(Op{Kind: Lower, Type: Bit, Args: []Value{selector.value}}), selector.inverted}
}

func (b *builder) cmux(selector signal, high, low Value) Value {
	if high == low {
		return low
	}
	if selector.inverted {
		high, low = low, high
	}
	return b.add(Op{Kind: CMux, Type: b.Ops[low].Type, Args: []Value{selector.value, high, low}})
}

// chooser returns high where its condition holds, and otherwise low.
type chooser func(high, low Value) Value

func constantChooser(l netlist.Lit) chooser {
	return func(high, low Value) Value {
		if l == netlist.True {
			return high
		}
		return low
	}
}

func (b *builder) rotate(row Value, by int) Value {
	return b.add(Op{Kind: Rotate, Type: Polynomial, Args: []Value{row}, At: by})
}

// readWord returns the bits of the word that the choosers address.
func (b *builder) readWord(index int, addr []chooser) []Value {
	bank := b.Banks[index]
	var pickRow func(first, addrBits int) Value
	pickRow = func(first, addrBits int) Value {
		if addrBits == 0 {
			return b.add(Op{Kind: Row, Type: Polynomial, Index: index, At: first})
		}
		// The lowest row bit is tested last, so that it is the one used once.
		stride := bank.Rows() >> addrBits
		return addr[len(addr)-addrBits](pickRow(first+stride, addrBits-1), pickRow(first, addrBits-1))
	}
	row := pickRow(0, len(addr)-bank.slotBits())
	for i, choose := range addr[:bank.slotBits()] {
		row = choose(b.rotate(row, -1<<i), row)
	}
	word := make([]Value, bank.Width)
	for bit := range word {
		word[bit] = b.add(Op{Kind: Extract, Type: Bit, Args: []Value{row}, At: bit * bank.Slots})
	}
	return word
}

// writeWord adds the difference between the new and the old word to the addressed place, and zero to all others.
func (b *builder) writeWord(index int, addr []chooser, enable chooser, data []Value) {
	bank := b.Banks[index]
	deltas := b.readWord(index, addr)
	for bit, old := range deltas {
		deltas[bit] = b.add(Op{Kind: Delta, Type: Bit, Args: []Value{data[bit], old}, Index: index})
	}
	nothing := b.add(Op{Kind: Zero, Type: Polynomial})
	delta := enable(b.add(Op{Kind: Pack, Type: Polynomial, Args: deltas, Index: index}), nothing)
	for i, choose := range addr[:bank.slotBits()] {
		delta = choose(b.rotate(delta, 1<<i), delta)
	}
	rows := []Value{delta}
	for _, choose := range addr[bank.slotBits():] {
		for i, row := range rows {
			rows[i] = choose(nothing, row)
			rows = append(rows, choose(row, nothing))
		}
	}
	for i, row := range rows {
		if row != nothing {
			b.add(Op{Kind: Store, Args: []Value{row}, Index: index, At: i})
		}
	}
}

// addOutputs computes every output bit, through a function that gives a literal in parity encoding.
func (b *builder) addOutputs(parity func(netlist.Lit) Value) {
	for p, port := range b.Netlist.Outputs {
		for i, lit := range port.Bits {
			b.add(Op{Kind: Output, Args: []Value{parity(lit)}, Index: p, At: i})
		}
	}
}

// columns returns the part of a word that a bank holds, through the same kind of function.
func (b Bank) columns(word []netlist.Lit, parity func(netlist.Lit) Value) []Value {
	data := make([]Value, b.Width)
	for bit := range data {
		data[bit] = parity(word[b.LowBit+bit])
	}
	return data
}

// bankOf returns the bank that holds a column of a memory.
func (b *builder) bankOf(memory, bit int32) int {
	first, _ := slices.BinarySearchFunc(b.Banks, int(memory), func(bank Bank, memory int) int { return cmp.Compare(bank.Memory, memory) })
	return first + int(bit)/bankWidth
}
