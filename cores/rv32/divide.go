package rv32

import "github.com/vsp/vsp/hdl"

const divideSteps = wordWidth + 2

// divider does div, divu, rem and remu, by non-restoring division of the operands' magnitudes:
//
//	first cycle  takes the magnitude of the dividend
//	32 steps     bring down a bit, and subtract the divisor, or add it if the remainder has gone negative
//	correcting   adds the divisor back to a negative remainder, or else fetches the quotient
//	signing      gives the result its sign
//
// It needs no magnitude of the divisor: where that is negative, adding and subtracting change places.
type divider struct {
	progress
	signed, wantsRemainder hdl.Signal
	// The order's Choice.
	correcting, signing, negative hdl.Signal
	// bits loses the dividend at the top, while it gains the quotient at the bottom.
	bits hdl.Signal
}

func newDivider(c *hdl.Circuit, p progress, k control) divider {
	defer c.Module("divider").End()
	choice := p.Order.Choice
	return divider{p, k.signed(), k.C, choice.Bit(2), choice.Bit(1), choice.Bit(0), c.RegNoReset("bits", wordWidth)}
}

// shiftedBits takes in the quotient's bit from the step before: it is set if the remainder was not negative.
func (d divider) shiftedBits() hdl.Signal {
	return hdl.Cat(d.bits.Truncate(wordWidth-1), d.negative.Not())
}

// addends returns what the present step adds.
func (d divider) addends(in operands) (left, right hdl.Signal) {
	broughtDown := hdl.Cat(d.Accumulator.Truncate(wordWidth-1), d.bits.Top())
	left = hdl.Mux(d.correcting, hdl.Mux(d.wantsRemainder, d.Accumulator, d.shiftedBits()), broughtDown)
	right = in.Rs2.Mask(d.correcting.Not().Or(d.wantsRemainder.And(d.negative)))
	return left.Mask(d.signing.Not()), hdl.Mux(d.signing, d.Accumulator, right)
}

// advance shifts the bits on, and returns the order for the next step.
func (d divider) advance(in operands, sum added, result hdl.Signal) order {
	// The first cycle adds -1 to the dividend. So its half sum is the dividend's inverse, and its result the negation's.
	magnitude := hdl.Mux(d.signed.AndNot(sum.HalfSum.Top()), result.Not(), in.Rs1)
	d.bits.Set(hdl.Mux(d.Busy, d.shiftedBits(), magnitude))

	// The remainder has a 33rd bit, its sign. The bit that was shifted out and the carry say whether that changes.
	flips := d.Accumulator.Top().Xor(sum.Carry).Not()
	subtract := hdl.Mux(d.Busy, d.Order.Subtract.Xor(flips), in.Rs2.Top().And(d.signed).Not())
	negative := d.negative.Xor(flips).And(d.Busy)

	// A signed quotient has its top bit set only after a division by zero, which must give -1, or where it is its own negation.
	quotientIsSmall := sum.HalfSum.Top().Eq(d.Order.Subtract)
	negates := hdl.Mux(d.wantsRemainder, in.Rs1.Top(), in.Rs1.Top().Xor(in.Rs2.Top()).And(quotientIsSmall)).And(d.signed)
	subtract = hdl.Mux(d.Busy.And(d.correcting), negates, subtract)
	return order{subtract, hdl.Cat(d.Countdown.Bit(2), d.Countdown.Bit(1), negative)}
}
