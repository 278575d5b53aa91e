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
	Generate          hdl.Signal // a bit that does not pass its carry on starts one, if it is set in left
	CarryIn           hdl.Signal

	Shift, ShiftLeft, ShiftSigned hdl.Signal
}

// lines has a store's data and a call's return address moved, and a load yield zero. A branch subtracts, so that
// the carry out is "greater or equal", or "greater" without the carry in, or "equal" when no carries are generated.
func (k *ALUControl) lines(op cahp.Op) []line {
	f := op.Func
	switch op.Class {
	case cahp.Store, cahp.Jump, cahp.JumpRegister:
		f = cahp.Move
	case cahp.Branch:
		f = cahp.Sub
	}
	computes, load, branch := op.Class != cahp.Nop, op.Class == cahp.Load, op.Class == cahp.Branch
	bitwise, result := usesRight(op) || load, writesRegister(op) || op.Class == cahp.Store
	shift := in(f, cahp.ShiftLeft, cahp.ShiftRight, cahp.ShiftRightSigned)
	generate := in(f, cahp.Add, cahp.Sub) && !load && (!branch || in(op.Cond, cahp.Less, cahp.LessOrEqual))
	return []line{
		{&k.Left, when(bitwise, !load && !in(f, cahp.And, cahp.Move))},
		{&k.Right, when(bitwise, !load && f != cahp.And && !shift)},
		{&k.Both, when(bitwise, in(f, cahp.And, cahp.Or))},
		{&k.Subtract, when(bitwise, f == cahp.Sub)},
		{&k.Generate, when(computes && f != cahp.Or && !shift, generate)},
		{&k.CarryIn, when(computes, f == cahp.Sub && (!branch || op.Cond != cahp.LessOrEqual))},
		{&k.Shift, when(result && !load, shift)},
		{&k.ShiftLeft, when(shift, f == cahp.ShiftLeft)},
		{&k.ShiftSigned, when(computes, f == cahp.ShiftRightSigned)},
	}
}

// Computed holds the outputs of the ALU.
type Computed struct {
	Result             hdl.Signal
	Carry, SignsDiffer hdl.Signal // of a subtraction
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

	generate, carry := left.Mask(k.Generate.Or(negative)), k.CarryIn.Or(negative)
	carries := hdl.Generate(wordWidth, func(i int) hdl.Signal {
		into := carry
		carry = hdl.Mux(bitwise.Bit(i), carry, generate.Bit(i))
		return into
	})

	shifted := shift(c, bitwise, right, k.Shift, k.ShiftLeft)
	return Computed{Result: shifted.Xor(carries), Carry: carry, SignsDiffer: bitwise.Top().Not()}
}

// shift moves value left or right when enable is set, and fills with zeros.
//
// Going left by n is rotating right by 16-n and keeping the bits that wrap around; going right keeps the others.
// Those are masked nibble by nibble, in a row of five, before the last two steps.
func shift(c *hdl.Circuit, value, amount, enable, left hdl.Signal) hdl.Signal {
	defer c.Module("shifter").End()
	inRange := amount.Bits(15, 4).Any().And(enable).Not()
	amount = amount.Bits(3, 0).Mask(enable)
	negates := hdl.Const(1, 0) // a negation inverts the bits above the lowest 1
	rotation := hdl.Generate(4, func(i int) hdl.Signal {
		bit := amount.Bit(i).Xor(negates)
		negates = negates.Or(amount.Bit(i).And(left))
		return bit
	})

	for _, step := range []int{3, 2} {
		value = hdl.Mux(rotation.Bit(step), hdl.Cat(value.Truncate(1<<step), value.Bits(15, 1<<step)), value)
	}
	var row []hdl.Signal
	for nibble := 4; nibble >= 0; nibble-- {
		wrapped := rotation.Bits(3, 2).Extend(3).Ge(hdl.Const(3, 4-nibble))
		row = append(row, value.Bits(nibble%4*4+3, nibble%4*4).Mask(wrapped.Eq(negates).And(inRange)))
	}
	value = hdl.Cat(row...)
	value = hdl.Mux(rotation.Bit(1), value.Bits(18, 2), value.Bits(16, 0))
	return hdl.Mux(rotation.Bit(0), value.Bits(16, 1), value.Bits(15, 0))
}
