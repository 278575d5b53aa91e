package leveled

// pairBuilder writes a program again, with the chosen lifts in pairs.
type pairBuilder struct {
	*builder
	old      []Op
	plan     *quarterPlan
	pairOf   map[Value][2]Value // the first and the second Lift, under each of them
	moved    map[Value]Value
	quarters map[Value]Value
}

// A steering is a selector of the old program in the new: own, or for the second of a pair own XOR partner.
type steering struct {
	own, partner Value
	paired       bool
}

func buildPairs(old *Program, plan *quarterPlan, pairs [][2]*candidate) *Program {
	b := &pairBuilder{
		builder: rebuilder(old), old: old.Ops, plan: plan,
		pairOf: map[Value][2]Value{}, moved: map[Value]Value{}, quarters: map[Value]Value{},
	}
	for _, pair := range pairs {
		first, second := pair[0], pair[1]
		lifts := [2]Value{first.lift, second.lift}
		b.pairOf[first.lift], b.pairOf[second.lift] = lifts, lifts
		for age, flop := range second.flops {
			b.Flops[flop].Paired, b.Flops[flop].Partner = true, first.flops[age]
		}
	}
	for v := range old.Ops {
		b.move(Value(v))
	}
	return b.Program
}

// move returns an old operation's place in the new program. The first bit of a pair may have to wait for a later
// second one, so operations are moved on demand.
func (b *pairBuilder) move(v Value) Value {
	moved, known := b.moved[v]
	if !known {
		moved = b.serve(v, b.translate)
		b.moved[v] = moved
	}
	return moved
}

// serve has the operations that build makes count for the node of v.
func (b *pairBuilder) serve(v Value, build func(Value) Value) Value {
	outer := b.serving
	b.serving = b.old[v].Node
	result := build(v)
	b.serving = outer
	return result
}

func (b *pairBuilder) translate(v Value) Value {
	op := b.old[v]
	pair, paired := b.pairOf[v]
	switch {
	case paired && v == pair[0]:
		first, second := b.move(op.Args[0]), b.quarter(b.old[pair[1]].Args[0])
		return b.lift(b.linear(Pair, Sum{Scale: [2]int8{1, 1}}, first, second))
	case paired:
		return b.add(Op{Kind: Second, Type: Selector, Args: []Value{b.move(pair[0])}})
	case op.Kind == CMux:
		return b.choose(b.steering(op.Args[0]), b.move(op.Args[1]), b.move(op.Args[2]))
	case op.Kind == Lower:
		s := b.steering(op.Args[0])
		bit := b.lower(signal{value: s.own})
		if s.paired {
			bit = b.xor(bit, b.lower(signal{value: s.partner}))
		}
		return bit.value
	}
	args := make([]Value, len(op.Args))
	for i, arg := range op.Args {
		args[i] = b.move(arg)
	}
	op.Args = args
	return b.add(op)
}

func (b *pairBuilder) steering(selector Value) steering {
	s, op := steering{own: b.move(selector)}, &b.old[selector]
	if pair, paired := b.pairOf[selector]; paired && selector == pair[1] {
		s.partner, s.paired = b.move(pair[0]), true
	}
	if op.Kind == Flop && b.Flops[op.Index].Paired {
		s.partner, s.paired = b.add(Op{Kind: Flop, Type: Selector, Index: b.Flops[op.Index].Partner}), true
	}
	return s
}

// choose is a CMux. The two inner ones of a pair have opposite inputs, so shareProducts makes one of them free.
func (b *pairBuilder) choose(s steering, high, low Value) Value {
	own := signal{value: s.own}
	if !s.paired {
		return b.cmux(own, high, low)
	}
	return b.cmux(signal{value: s.partner}, b.cmux(own, low, high), b.cmux(own, high, low))
}

// quarter returns an old bit, which the plan allows, in quarter encoding.
func (b *pairBuilder) quarter(v Value) Value {
	quarter, known := b.quarters[v]
	if !known {
		quarter = b.serve(v, b.toQuarter)
		b.quarters[v] = quarter
	}
	return quarter
}

func (b *pairBuilder) toQuarter(v Value) Value {
	switch op := &b.old[v]; {
	case op.Encoding == Quarter:
		return b.move(v)
	case op.isConstant():
		return b.constant(Quarter, op.Offset != op.Encoding.point(false))
	case op.Kind == Lower:
		s := b.steering(op.Args[0])
		own := b.add(Op{Kind: Lower, Type: Bit, Args: []Value{s.own}, Encoding: Quarter})
		if s.paired {
			return b.invertIf(s.partner, own)
		}
		return own
	case op.isNot():
		return b.not(b.quarter(op.Args[0]))
	case op.Kind == CMux:
		return b.choose(b.steering(op.Args[0]), b.quarter(op.Args[1]), b.quarter(op.Args[2]))
	case op.isXor():
		steering, data := b.plan.sides(op)
		return b.xorInto(steering, b.quarter(data))
	default:
		return b.quarter(op.Args[0]) // it doubles a quarter
	}
}

func (b *pairBuilder) invertIf(selector, quarter Value) Value {
	return b.cmux(signal{value: selector}, b.not(quarter), quarter)
}

// xorInto returns a new quarter XOR an old bit that is made of selectors alone.
func (b *pairBuilder) xorInto(v, quarter Value) Value {
	switch op := &b.old[v]; {
	case op.isConstant():
		return b.value(signal{quarter, op.Offset != op.Encoding.point(false)})
	case op.Kind == Lower:
		s := b.steering(op.Args[0])
		if s.paired {
			quarter = b.invertIf(s.partner, quarter)
		}
		return b.invertIf(s.own, quarter)
	case op.isNot():
		return b.not(b.xorInto(op.Args[0], quarter))
	case op.Kind == CMux:
		return b.choose(b.steering(op.Args[0]), b.xorInto(op.Args[1], quarter), b.xorInto(op.Args[2], quarter))
	default:
		return b.xorInto(op.Args[0], b.xorInto(op.Args[1], quarter))
	}
}
