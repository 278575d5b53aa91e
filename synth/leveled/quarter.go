package leveled

// A quarterPlan says which bits of a program could be computed in quarter encoding as well.
//
// Constants, selectors, inputs and ROMs can give a quarter, and CMuxes and inversion keep it. XOR is no longer addition
// there: it takes a CMux between a bit and its inverse, so one of its two sides must be made of selectors alone.
type quarterPlan struct {
	ops    []Op
	values []quarterValue
}

type quarterValue struct {
	possible bool
	cmuxes   float32 // the value's share in those that it would take
	// steps is the number of CMuxes that XOR this value into a quarter. It is past maxSteering unless the value
	// is a small function of selectors.
	steps int32
}

const maxSteering = 32

func planQuarters(ops []Op) *quarterPlan {
	p := &quarterPlan{ops, make([]quarterValue, len(ops))}
	readers := make([]float32, len(ops))
	for _, op := range ops {
		for _, arg := range op.Args {
			readers[arg]++
		}
	}
	share := func(v Value) float32 { return p.values[v].cmuxes / readers[v] }
	for v := range ops {
		op, value := &ops[v], quarterValue{steps: maxSteering + 1}
		switch {
		case op.Type != Bit:
		case op.isConstant():
			value = quarterValue{possible: true}
		case op.Kind == Lower:
			value = quarterValue{possible: true, steps: 1}
		case op.Encoding == Quarter:
			value.possible = true
		case op.isNot() || p.doubles(op):
			value = p.values[op.Args[0]]
			value.cmuxes = share(op.Args[0])
		case op.Kind == CMux:
			high, low := p.values[op.Args[1]], p.values[op.Args[2]]
			value = quarterValue{high.possible && low.possible, 1 + share(op.Args[1]) + share(op.Args[2]), 1 + high.steps + low.steps}
		case op.isXor():
			steering, data := p.sides(op)
			x, y := p.values[steering], p.values[data]
			value = quarterValue{x.steps <= maxSteering && y.possible, float32(x.steps) + share(data), x.steps + y.steps}
		}
		value.steps = min(value.steps, maxSteering+1)
		p.values[v] = value
	}
	return p
}

func (p *quarterPlan) of(v Value) quarterValue { return p.values[v] }

// doubles reports whether an operation takes a quarter to parity encoding.
func (p *quarterPlan) doubles(op *Op) bool {
	return op.Kind == Linear && op.Sum == ToParity(Quarter) && p.ops[op.Args[0]].Encoding == Quarter
}

// sides returns the input of an XOR that is the cheaper to steer with, and then the other.
func (p *quarterPlan) sides(xor *Op) (steering, data Value) {
	if p.values[xor.Args[1]].steps < p.values[xor.Args[0]].steps {
		return xor.Args[1], xor.Args[0]
	}
	return xor.Args[0], xor.Args[1]
}
