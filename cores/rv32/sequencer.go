package rv32

import "github.com/vsp/vsp/hdl"

// Multiplication and division are serial: after a first cycle that prepares, the instruction stays for a fixed number
// of steps, each of which is one pass through the adder. The registers keep the operands, since only the last step writes.

// order is what one step leaves for the next to steer by. The three serial algorithms share these four selectors.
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
	// A binary counter would steer itself, and so take five more selectors.
	Countdown hdl.Signal
}

// algorithm is a way to work out a result in steps.
type algorithm interface {
	// addends returns what the present step adds.
	addends(in operands) (left, right hdl.Signal)
	// advance updates the algorithm's own registers, and returns the order for the next step.
	advance(in operands, sum added, result hdl.Signal) order
}

// sequencer runs the serial instructions.
type sequencer struct {
	progress
	c       *hdl.Circuit
	control control
	stalls  hdl.Signal // the instruction needs another cycle

	multiplier, highMultiplier, divider algorithm
}

func newSequencer(c *hdl.Circuit, k control, config Config) sequencer {
	p := hdl.Regs(c, "serial", progress{Countdown: hdl.Width(divideSteps)})
	defer c.Module("sequencer").End()
	s := sequencer{progress: p, c: c, control: k}
	s.multiplier = newMultiplier(c, p, config.MultiplierBits)
	s.highMultiplier = newHighMultiplier(c, p, k)
	s.divider = newDivider(c, p, k)

	isSerial := k.Unit.Is(serialUnit)
	lasting := func(steps int) hdl.Signal { return hdl.Const(divideSteps, 1<<(steps-1)) }
	length := choose(k, lasting(multiplySteps(config.MultiplierBits)), lasting(multiplyHighSteps), lasting(divideSteps))
	p.Countdown.Set(p.Countdown.Shr(hdl.Const(1, 1)).Or(length.Mask(isSerial.AndNot(p.Busy))))
	s.stalls = hdl.Mux(p.Busy, p.Countdown.Bit(0).Not(), isSerial)
	p.Busy.Set(s.stalls)
	return s
}

// addends returns the inputs of the adder: those of a step, or else those of an instruction's first cycle.
func (s sequencer) addends(in operands, first addends) addends {
	defer s.c.Module("stepAddends").End()
	of := func(a algorithm) addends {
		left, right := a.addends(in)
		return addends{left, right, s.Order.Subtract}
	}
	// The first cycle of mul works out three times rs1.
	first.Right = hdl.Mux(s.control.Unit.Is(serialUnit).AndNot(s.control.A), shiftedLeft(in.Rs1, 1), first.Right)
	return hdl.Mux(s.Busy, choose(s.control, of(s.multiplier), of(s.highMultiplier), of(s.divider)), first)
}

// advance prepares the next step.
func (s sequencer) advance(in operands, sum added, result hdl.Signal) {
	defer s.c.Module("nextStep").End()
	of := func(a algorithm) order { return a.advance(in, sum, result) }
	hdl.Connect(s.Order, choose(s.control, of(s.multiplier), of(s.highMultiplier), of(s.divider)))
	s.Accumulator.Set(result.Mask(s.Busy))
}

// choose returns the signal or bundle that belongs to the instruction's algorithm.
func choose[T any](k control, multiply, multiplyHigh, divide T) T {
	return hdl.Mux(k.A, divide, hdl.Mux(k.B.Or(k.C), multiplyHigh, multiply))
}

func multipliesHigh(k control) hdl.Signal {
	return choose(k, hdl.Const(1, 0), hdl.Const(1, 1), hdl.Const(1, 0))
}

func shiftedLeft(value hdl.Signal, places int) hdl.Signal { return value.Shl(hdl.Const(8, places)) }
