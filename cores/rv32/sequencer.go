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

// sequencer runs the serial instructions.
type sequencer struct {
	progress
	c       *hdl.Circuit
	control control
	stalls  hdl.Signal // the instruction needs another cycle

	multiplier     multiplier
	highMultiplier highMultiplier
	divider        divider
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
	product, multiple := s.multiplier.addends(in)
	remainder, divisor := s.divider.addends(in)
	step := addends{
		Left:     choose(s.control, product, s.Accumulator, remainder),
		Right:    hdl.Mux(s.control.divides(), divisor, multiple),
		Subtract: s.Order.Subtract,
	}
	return hdl.Mux(s.Busy, step, first)
}

// advance prepares the next step.
func (s sequencer) advance(in operands, sum added, result hdl.Signal) {
	defer s.c.Module("nextStep").End()
	hdl.Connect(s.Order, choose(s.control, s.multiplier.advance(in, result), s.highMultiplier.advance(in), s.divider.advance(in, sum, result)))
	s.Accumulator.Set(result.Mask(s.Busy))
}

// choose returns the signal or bundle that belongs to the instruction's algorithm.
func choose[T any](k control, multiply, multiplyHigh, divide T) T {
	return hdl.Mux(k.divides(), divide, hdl.Mux(k.multipliesHigh(), multiplyHigh, multiply))
}

func shiftedLeft(value hdl.Signal, places int) hdl.Signal { return value.Shl(hdl.Const(8, places)) }
