package rv32

import "github.com/vsp/vsp/hdl"

// Multiplication and division are serial: after a first cycle that prepares, the instruction stays for a fixed number
// of steps, each of which is one pass through the adder. The registers keep the operands, since only the last step writes.

// order is what one cycle leaves for the next step to steer by. The three serial algorithms share these four selectors.
type order struct {
	Subtract hdl.Signal
	Choice   hdl.Signal `width:"3"` // each algorithm gives it a meaning
}

// progress is the state that the algorithms share.
type progress struct {
	Busy        hdl.Signal // this cycle is a step: the instruction is past its first cycle
	Order       order
	Accumulator hdl.Signal `width:"32"` // the result of the step before, and zero in the first step
	// Countdown has one bit set during the steps, whose place is the number of steps after this one.
	// A binary counter would steer itself, and so take six more selectors.
	Countdown hdl.Signal
}

// feedback is what the algorithms learn of the present cycle, for the next one.
type feedback struct {
	Result, HalfSum hdl.Signal `width:"32"`
	Carry           hdl.Signal
	Decision        hdl.Signal // SubtractsNext, on its way back through [decide]
}

// step is an algorithm's say in a cycle: what the adder takes, and the order for the next.
type step struct {
	Left, Right hdl.Signal
	Next        order
}

// serialOutputs are what the serial unit gives the rest of the core.
type serialOutputs struct {
	Addends       addends    // those of a step, or else those of any instruction's first cycle
	Stalls        hdl.Signal // the instruction needs another cycle
	SubtractsNext hdl.Signal
}

// runSerially runs the serial instructions.
func runSerially(c *hdl.Circuit, k control, in operands, first addends, back feedback, multiplierBits int) serialOutputs {
	defer c.Module("serial").End()
	p := hdl.Regs(c, "", progress{Countdown: hdl.Width(divideSteps)})

	multiplying := multiply(c, p, in, back, multiplierBits)
	// The high multiplier orders its multiples from the other, which saves a row of MUXes.
	multiplyingHigh := step{Left: p.Accumulator, Right: multiplying.Right, Next: multiplyHigh(c, p, k, in)}
	now := choose(k, multiplying, multiplyingHigh, divide(c, p, k, in, back))
	hdl.Connect(p.Order, order{Subtract: back.Decision, Choice: now.Next.Choice})
	p.Accumulator.Set(back.Result.Mask(p.Busy))

	isSerial := k.Unit.Is(serialUnit)
	lasting := func(steps int) hdl.Signal { return hdl.Const(divideSteps, 1<<(steps-1)) }
	length := choose(k, lasting(multiplySteps(multiplierBits)), lasting(multiplyHighSteps), lasting(divideSteps))
	p.Countdown.Set(p.Countdown.Shr(hdl.Const(1, 1)).Or(length.Mask(isSerial.AndNot(p.Busy))))
	stalls := hdl.Mux(p.Busy, p.Countdown.Bit(0).Not(), isSerial)
	p.Busy.Set(stalls)

	return serialOutputs{
		Addends:       hdl.Mux(p.Busy, addends{now.Left, now.Right, p.Order.Subtract}, first),
		Stalls:        stalls,
		SubtractsNext: now.Next.Subtract,
	}
}

// choose returns the signal or bundle that belongs to the instruction's algorithm.
func choose[T any](k control, ofMultiply, ofMultiplyHigh, ofDivide T) T {
	hdl.Helper()
	return hdl.Mux(k.divides(), ofDivide, hdl.Mux(k.multipliesHigh(), ofMultiplyHigh, ofMultiply))
}

func shiftedLeft(value hdl.Signal, places int) hdl.Signal { return value.Shl(hdl.Const(8, places)) }
