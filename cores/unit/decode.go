package unit

import (
	"slices"

	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/hdl"
)

// Decoded is what the other units need to know about an instruction.
type Decoded struct {
	LeftReg, RightReg hdl.Signal // the registers to read; a store's data is in the right one
	Immediate         hdl.Signal // the return address, for a call
	UseImmediate      hdl.Signal // the ALU takes it in place of the right register
	Offset            hdl.Signal // of a branch or a jump, as wide as the pc

	ALU    ALUControl
	Flow   FlowControl
	Access AccessControl
	Dest   Destination

	Jump hdl.Signal // pc += Offset, whatever the registers hold
	Halt hdl.Signal
}

// Decode builds the decoder for the instructions of a table, such as [cahp.Table].
func Decode(c *hdl.Circuit, table []cahp.Op, f Fetched) Decoded {
	defer c.Module("decoder").End()
	var d Decoded
	var form format
	driveLines(f.Instruction.Bits(7, 0), table, func(op cahp.Op) []line {
		return slices.Concat(form.lines(op), d.ALU.lines(op), d.Flow.lines(op), d.Access.lines(op), []line{
			{&d.UseImmediate, when(op.Format.Right != cahp.Unused || op.Link, op.Format.Right == cahp.Constant || op.Link)},
			{&d.Dest.Write, always(writesRegister(op))},
			{&d.Jump, always(op.Class == cahp.Jump)},
		})
	})

	a, b, third := f.Instruction.Bits(11, 8), f.Instruction.Bits(15, 12), f.Instruction.Bits(19, 16)
	d.LeftReg = hdl.Mux(form.leftIsStack, hdl.Const(4, int(cahp.SP)), hdl.Mux(form.leftIsA, a, b))
	d.RightReg = hdl.Mux(form.rightIsA, a, hdl.Mux(form.rightIsC, third, b))
	d.Dest.Reg = hdl.Mux(form.link, hdl.Const(4, int(cahp.RA)), a)

	width := f.PC.Width()
	returnAddress := f.PC.Add(hdl.Const(width, 2)).Extend(wordWidth)
	d.Immediate = hdl.Mux(form.link, returnAddress, form.immediate(f.Instruction))
	jumpOffset := unpack(f.Instruction, cahp.Signed11)
	d.Offset = hdl.Mux(form.jumpOffset, jumpOffset, unpack(f.Instruction, cahp.Signed10)).Truncate(width)
	d.Halt = d.Jump.AndNot(form.link).And(jumpOffset.Is(0))
	return d
}

func writesRegister(op cahp.Op) bool { return in(op.Class, cahp.Compute, cahp.Load) || op.Link }

// format says where an instruction keeps its operands.
type format struct {
	leftIsA, leftIsStack, rightIsA, rightIsC hdl.Signal
	long, upper, stack, jumpOffset, link     hdl.Signal
}

func (f *format) lines(op cahp.Op) []line {
	left, right, imm := op.Format.Left, op.Format.Right, op.Format.Imm
	constant := right == cahp.Constant
	if op.Class == cahp.Store {
		right = cahp.FieldA
	}
	return []line{
		{&f.leftIsStack, when(left != cahp.Unused, left == cahp.Stack)},
		{&f.leftIsA, when(in(left, cahp.FieldA, cahp.FieldB), left == cahp.FieldA)},
		{&f.rightIsA, when(in(right, cahp.FieldA, cahp.FieldB, cahp.FieldC), right == cahp.FieldA)},
		{&f.rightIsC, when(in(right, cahp.FieldB, cahp.FieldC), right == cahp.FieldC)},
		{&f.upper, when(constant, imm == cahp.Upper6)},
		{&f.stack, when(constant && imm != cahp.Upper6, imm == cahp.StackOffset)},
		{&f.long, when(constant && !in(imm, cahp.Upper6, cahp.StackOffset), in(imm, cahp.Signed10, cahp.LongShift))},
		{&f.jumpOffset, when(in(op.Class, cahp.Jump, cahp.Branch), imm == cahp.Signed11)},
		{&f.link, when(writesRegister(op) || op.Class == cahp.Jump || constant, op.Link)},
	}
}

// immediate relies on the reserved bits of a shift being 0, which makes its amount an ordinary immediate.
func (f *format) immediate(instruction hdl.Signal) hdl.Signal {
	value := hdl.Mux(f.long, unpack(instruction, cahp.Signed10), unpack(instruction, cahp.Signed6))
	value = hdl.Mux(f.stack, unpack(instruction, cahp.StackOffset), value)
	return hdl.Mux(f.upper, unpack(instruction, cahp.Upper6), value)
}

func unpack(instruction hdl.Signal, kind cahp.Immediate) hdl.Signal {
	wiring := kind.Wiring()
	return hdl.Generate(wordWidth, func(i int) hdl.Signal {
		if wiring[i] < 0 {
			return hdl.Const(1, 0)
		}
		return instruction.Bit(wiring[i])
	})
}
