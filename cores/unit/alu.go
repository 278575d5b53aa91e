package unit

import (
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/hdl"
)

// ALUControl selects the ALU's operation.
type ALUControl struct {
	// Left, Right and Both say which terms of left ^ right ^ left&right make up the bitwise function.
	Left, Right, Both hdl.Signal
	Subtract          hdl.Signal // inverts that function
	Carry, CarryIn    hdl.Signal // carries pass from bit to bit, and one enters at the bottom

	ShiftLeft, ShiftRight, ShiftSigned hdl.Signal
}

func (k *ALUControl) lines(op cahp.Op) []line {
	f := op.Func
	switch {
	case op.Link:
		f = cahp.Move
	case op.Class == cahp.Branch:
		f = cahp.Sub
	}
	used := op.Link || in(op.Class, cahp.Compute, cahp.Load, cahp.Store, cahp.Branch)
	shift := in(f, cahp.ShiftLeft, cahp.ShiftRight, cahp.ShiftRightSigned)
	result := op.Link || op.Class == cahp.Compute
	carries := used && (op.Class != cahp.Branch || in(op.Cond, cahp.Less, cahp.LessOrEqual))
	return []line{
		{&k.Left, when(used, !in(f, cahp.And, cahp.Move))},
		{&k.Right, when(used, f != cahp.And && !shift)},
		{&k.Both, when(used, in(f, cahp.And, cahp.Or))},
		{&k.Subtract, when(used, f == cahp.Sub)},
		{&k.Carry, when(carries && f != cahp.Or, in(f, cahp.Add, cahp.Sub))},
		{&k.CarryIn, when(carries, f == cahp.Sub && (op.Class != cahp.Branch || op.Cond == cahp.Less))},
		{&k.ShiftLeft, when(result, f == cahp.ShiftLeft)},
		{&k.ShiftRight, when(result, shift && f != cahp.ShiftLeft)},
		{&k.ShiftSigned, when(used, f == cahp.ShiftRightSigned)},
	}
}

// Computed holds the outputs of the ALU.
type Computed struct {
	Result hdl.Signal
	Sum    hdl.Signal // the result without the shifter, and so a shorter way to an address

	// The flags of a subtraction.
	Equal, Borrow, SignsDiffer hdl.Signal
}

// ALU computes a bitwise function of its operands, shifts that, and adds the carries to it. Every operation takes
// this one path, so there are no results to choose between.
func ALU(c *hdl.Circuit, k ALUControl, left, right hdl.Signal) Computed {
	defer c.Module("alu").End()
	all := func(bit hdl.Signal) hdl.Signal { return bit.Repeat(wordWidth) }

	// The shifter fills with zeros, so a negative number is inverted before it, and again after it by carries of 1.
	negative := k.ShiftSigned.And(left.Top())
	takeLeft := right.Mask(k.Both).Xor(all(k.Left))
	bitwise := left.And(takeLeft).Xor(right.Mask(k.Right).Xor(all(k.Subtract.Or(negative))))

	generate, carry := left.Mask(k.Carry.Or(negative)), k.CarryIn.Or(negative)
	carries := hdl.Generate(wordWidth, func(i int) hdl.Signal {
		into := carry
		carry = hdl.Mux(bitwise.Bit(i), carry, generate.Bit(i))
		return into
	})

	return Computed{
		Result: shift(c, bitwise, right, k.ShiftLeft, k.ShiftRight).Xor(carries),
		Sum:    bitwise.Xor(carries),
		Equal:  bitwise.All(), Borrow: carry.Not(), SignsDiffer: bitwise.Top().Not(),
	}
}

// shift moves value left or right, or not at all, and fills with zeros.
//
// It takes 16 bits at some position from a row of 31: value at the bottom and zeros above it to go right, value at
// the top to go left. The part of that position that is a multiple of 4 is a rotation, with the wrapped bits masked.
func shift(c *hdl.Circuit, value, amount, left, right hdl.Signal) hdl.Signal {
	defer c.Module("shifter").End()
	shifts := left.Or(right)
	inRange := amount.Bits(15, 4).Any().And(shifts).Not()

	// Going left by n is going right by 16-n, which is ^n + 1.
	coarse := amount.Bits(3, 2).Mask(shifts).Xor(left.Repeat(2))
	for i, by := range []int{4, 8} {
		value = hdl.Mux(coarse.Bit(i), hdl.Cat(value.Truncate(by), value.Bits(15, by)), value)
	}
	var row []hdl.Signal
	for nibble := 4; nibble >= 0; nibble-- {
		wrapped := coarse.Extend(3).Ge(hdl.Const(3, 4-nibble))
		row = append(row, value.Bits(nibble%4*4+3, nibble%4*4).Mask(wrapped.Eq(left).And(inRange)))
	}
	value = hdl.Cat(row...)

	fine := amount.Bits(1, 0).Mask(shifts).Xor(left.Repeat(2)).Extend(3).Add(left.Extend(3))
	return value.Shr(fine).Truncate(wordWidth)
}
