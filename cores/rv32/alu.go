package rv32

import "github.com/vsp/vsp/hdl"

// compute returns the result of any instruction but a load or a store.
func compute(c *hdl.Circuit, d decoded, in operands, sum added) hdl.Signal {
	defer c.Module("alu").End()
	k := d.Control
	// Each step of mulh halves its sum.
	serial := hdl.Mux(multipliesHigh(k), hdl.Cat(sum.Top, sum.Sum.Bits(wordWidth-1, 1)), sum.Sum)
	link := hdl.Cat(d.Following, hdl.Const(2, 0)).Extend(wordWidth)

	lower := hdl.Select(k.Unit.Truncate(2), sum.Sum, logic(k, sum), isLess(k, sum).Extend(wordWidth), serial)
	upper := hdl.Select(k.Unit.Truncate(1), shift(c, k, in.Rs1, sum.HalfSum.Truncate(shiftWidth)), link)
	return hdl.Mux(k.upperUnit(), upper, lower)
}

// logic does and, or and xor. Where the half sum is set, just one operand is; elsewhere both are like the left one.
func logic(k control, sum added) hdl.Signal {
	ifBothSet, ifOneSet := k.B, k.C
	return hdl.Generate(wordWidth, func(i int) hdl.Signal {
		return hdl.Mux(sum.HalfSum.Bit(i), ifOneSet, sum.Left.Bit(i).And(ifBothSet))
	})
}

// isLess reads a subtraction: signed operands are in order if the difference is negative, and unsigned ones if it borrows.
func isLess(k control, difference added) hdl.Signal { return difference.Top.Xor(k.signed().Not()) }

// shift goes left by going right between two reversals.
func shift(c *hdl.Circuit, k control, value, amount hdl.Signal) hdl.Signal {
	defer c.Module("shifter").End()
	right, fill := k.A, value.Top().And(k.signed())
	value = hdl.Mux(right, value, value.Reverse())
	value = hdl.Cat(fill, value).Signed().Shr(amount).Truncate(wordWidth)
	return hdl.Mux(right, value, value.Reverse())
}
