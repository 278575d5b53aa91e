package word

// Mask returns the number with that many low bits set.
func Mask(width int) uint64 { return 1<<width - 1 }

func signBit(width int) uint64 { return 1 << (width - 1) }

// signed reads the low bits of n in two's complement.
func signed(n uint64, width int) int64 { return int64(n<<(64-width)) >> (64 - width) }

func bit(holds bool) uint64 {
	if holds {
		return 1
	}
	return 0
}

// Evaluate extends values, which has the value of each word so far, to the whole graph.
func (g *Graph) Evaluate(values []uint64, input func(Word) uint64) []uint64 {
	for x := Word(len(values)); x < g.Len(); x++ {
		var value uint64
		switch n := &g.nodes[x]; n.Op {
		case Const:
			value = n.Aux
		case Input:
			value = input(x)
		case Select:
			value = values[g.Table(*n)[values[n.A]]]
		default:
			value = g.compute(*n, values[n.A], values[n.B], values[n.C])
		}
		values = append(values, value&Mask(g.Width(x)))
	}
	return values
}

// compute applies a node's operation to numbers. The bits above its width may be anything.
func (g *Graph) compute(n Node, a, b, c uint64) uint64 {
	width := g.Width(n.A)
	switch n.Op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		if b == 0 {
			return Mask(width)
		}
		return a / b
	case Rem:
		if b == 0 {
			return a
		}
		return a % b
	case And:
		return a & b
	case Or:
		return a | b
	case Xor:
		return a ^ b
	case ShiftLeft:
		return a << b
	case ShiftRight:
		return a >> b
	case ShiftRightSigned:
		return uint64(signed(a, width) >> b)
	case Equal:
		return bit(a == b)
	case Less:
		return bit(a < b)
	case LessSigned:
		return bit(signed(a, width) < signed(b, width))
	case Mux:
		if a != 0 {
			return b
		}
		return c
	case Slice:
		return a >> n.Aux
	case Concat:
		return a | b<<width
	case SignExtend:
		return uint64(signed(a, width))
	}
	panic("word: a leaf or a table has no operation to compute")
}
