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
	Offset            hdl.Signal // of a load, a store or a branch; zero for jr and jalr

	ALU    ALUControl
	Flow   FlowControl
	Access AccessControl
	Dest   Destination

	Jump, JumpOffset hdl.Signal // js and jsal, which need no register to know their target
	Halt             hdl.Signal
}

// Decode builds the decoder for the instructions of a table, such as [cahp.Table].
// following is the address of the next instruction in ROM.
func Decode(c *hdl.Circuit, table []cahp.Op, instruction, following hdl.Signal) Decoded {
	defer c.Module("decoder").End()
	var d Decoded
	var f format
	driveLines(instruction.Bits(7, 0), table, func(op cahp.Op) []line {
		return slices.Concat(f.lines(op), d.ALU.lines(op), d.Flow.lines(op), d.Access.lines(op), []line{
			{&d.UseImmediate, when(usesRight(op), takesImmediate(op) || op.Link)},
			{&d.Dest.Write, always(writesRegister(op))},
			{&d.Jump, always(op.Class == cahp.Jump)},
		})
	})

	a, b, third := instruction.Bits(11, 8), instruction.Bits(15, 12), instruction.Bits(19, 16)
	d.LeftReg = hdl.Mux(f.leftIsStack, hdl.Const(4, int(cahp.SP)), hdl.Mux(f.leftIsA, a, b))
	d.RightReg = hdl.Mux(f.rightIsA, a, hdl.Mux(f.rightIsC, third, b))
	d.Dest.Reg = hdl.Mux(f.link, hdl.Const(4, int(cahp.RA)), a)

	// Reserved bits are 0. So the amount of a shift reads as any other immediate, and jr has a stack offset of 0.
	field := func(kind cahp.Immediate) hdl.Signal { return unpack(instruction, kind) }
	small := hdl.Mux(f.long, field(cahp.Signed10), field(cahp.Signed6).Mask(f.short))
	d.Immediate = small.Or(field(cahp.Upper6).Mask(f.upper)).Or(following.Extend(wordWidth).Mask(f.link))
	d.Offset = hdl.Mux(f.longOffset, field(cahp.Signed10), field(cahp.StackOffset))
	d.JumpOffset = field(cahp.Signed11)
	d.Halt = d.Jump.AndNot(f.link).And(d.JumpOffset.Is(0))
	return d
}

func writesRegister(op cahp.Op) bool { return in(op.Class, cahp.Compute, cahp.Load) || op.Link }

func takesImmediate(op cahp.Op) bool {
	return op.Class == cahp.Compute && op.Format.Right == cahp.Constant
}

func usesRight(op cahp.Op) bool {
	return in(op.Class, cahp.Compute, cahp.Store, cahp.Branch) || op.Link
}

// format says where an instruction keeps its operands.
type format struct {
	leftIsA, leftIsStack, rightIsA, rightIsC hdl.Signal
	long, short, upper, link, longOffset     hdl.Signal
}

func (f *format) lines(op cahp.Op) []line {
	left, right, imm := op.Format.Left, op.Format.Right, op.Format.Imm
	if op.Class == cahp.Store {
		right = cahp.FieldA
	}
	constant, long := takesImmediate(op) || op.Link, in(imm, cahp.Signed10, cahp.LongShift)
	return []line{
		{&f.leftIsStack, when(left != cahp.Unused, left == cahp.Stack)},
		{&f.leftIsA, when(in(left, cahp.FieldA, cahp.FieldB), left == cahp.FieldA)},
		{&f.rightIsA, when(in(right, cahp.FieldA, cahp.FieldB, cahp.FieldC), right == cahp.FieldA)},
		{&f.rightIsC, when(in(right, cahp.FieldB, cahp.FieldC), right == cahp.FieldC)},
		{&f.long, when(constant, long)},
		{&f.short, when(constant && !long, in(imm, cahp.Signed6, cahp.ShortShift))},
		{&f.upper, when(constant, imm == cahp.Upper6)},
		{&f.link, when(writesRegister(op) || op.Class == cahp.Jump, op.Link)},
		{&f.longOffset, when(in(op.Class, cahp.Load, cahp.Store, cahp.Branch, cahp.JumpRegister), long)},
	}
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
