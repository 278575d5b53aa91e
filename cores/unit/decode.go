package unit

import (
	"slices"

	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/hdl"
)

// Decoded is what the other units need to know about an instruction.
type Decoded struct {
	LeftReg, RightReg hdl.Signal // the registers to read; see [Operands] for which is which
	Immediate         hdl.Signal
	Offset            hdl.Signal // of a branch or a jump, as wide as the pc

	ALU    ALUControl
	Flow   FlowControl
	Access AccessControl
	Dest   Destination

	Jump hdl.Signal // js and jsal, which need no register to know where they go
	Halt hdl.Signal
}

// Decode builds the decoder for the instructions of a table, such as [cahp.Table].
// following is the address of the next instruction in ROM. A malformed row, or one whose opcode is taken, is an error.
func Decode(c *hdl.Circuit, table []cahp.Op, instruction, following hdl.Signal) Decoded {
	defer c.Module("decoder").End()
	checkTable(table)
	d, f := Decoded{}, format{}
	driveLines(instruction.Bits(7, 0), table, func(op cahp.Op) []line {
		return slices.Concat(f.lines(op), d.ALU.lines(op), d.Flow.lines(op), d.Access.lines(op), []line{
			{&d.Dest.Write, always(writesRegister(op))},
			{&d.Jump, always(op.Class == cahp.Jump)},
		})
	})

	a, b, third := instruction.Bits(11, 8), instruction.Bits(15, 12), instruction.Bits(19, 16)
	d.LeftReg = hdl.Mux(f.leftIsA, a, b)
	d.RightReg = hdl.Mux(f.rightIsStack, hdl.Const(4, int(cahp.SP)), hdl.Mux(f.rightIsA, a, hdl.Mux(f.rightIsC, third, b)))
	d.Dest.Reg = hdl.Mux(f.link, hdl.Const(4, int(cahp.RA)), a)

	// At most one term is not zero. Reserved bits are 0, so the amount of a shift reads as any other immediate.
	field := func(kind cahp.Immediate) hdl.Signal { return unpack(instruction, kind) }
	d.Immediate = f.invert.Repeat(wordWidth).
		Xor(field(cahp.Signed6).Mask(f.short)).
		Xor(field(cahp.Signed10).Mask(f.long)).
		Xor(field(cahp.StackOffset).Mask(f.stack)).
		Xor(field(cahp.Upper6).Mask(f.upper)).
		Xor(following.Extend(wordWidth).Mask(f.link))

	d.Offset = hdl.Mux(f.jumpOffset, field(cahp.Signed11), field(cahp.Signed10)).Truncate(following.Width())
	d.Halt = d.Jump.AndNot(f.link).And(field(cahp.Signed11).Is(0))
	return d
}

// ZeroedBy returns control under which the result is zero whenever the condition holds. Given the reset, it lets
// synthesis drop the sixteen gates that clear the register file's input, for the price of seven.
func (d Decoded) ZeroedBy(condition hdl.Signal) Decoded {
	for _, line := range []*hdl.Signal{&d.ALU.UseShifter, &d.ALU.Shift, &d.ALU.UseHalfSum, &d.ALU.UseCarries, &d.Access.Load, &d.Access.Byte} {
		*line = line.AndNot(condition)
	}
	d.ALU.Invert = d.ALU.Invert.Or(condition)
	return d
}

func writesRegister(op cahp.Op) bool { return in(op.Class, cahp.Compute, cahp.Load) || op.Link }

// format says where an instruction keeps its operands.
type format struct {
	leftIsA, rightIsA, rightIsC, rightIsStack hdl.Signal
	short, long, stack, upper, link, invert   hdl.Signal
	jumpOffset                                hdl.Signal
}

func (f *format) lines(op cahp.Op) []line {
	plan := planOf(op)
	imm := op.Format.Imm
	if op.Format.Right != cahp.Constant {
		imm = cahp.NoImmediate
	}
	used := plan.used && plan.immediate
	return []line{
		{&f.leftIsA, when(plan.left != cahp.Unused, plan.left == cahp.FieldA)},
		{&f.rightIsStack, when(plan.right != cahp.Unused, plan.right == cahp.Stack)},
		{&f.rightIsA, when(in(plan.right, cahp.FieldA, cahp.FieldB, cahp.FieldC), plan.right == cahp.FieldA)},
		{&f.rightIsC, when(in(plan.right, cahp.FieldB, cahp.FieldC), plan.right == cahp.FieldC)},
		{&f.short, when(used, in(imm, cahp.Signed6, cahp.ShortShift))},
		{&f.long, when(used, in(imm, cahp.Signed10, cahp.LongShift))},
		{&f.stack, when(used, imm == cahp.StackOffset)},
		{&f.upper, when(used, imm == cahp.Upper6)},
		{&f.link, when(used || writesRegister(op) || op.Class == cahp.Jump, op.Link)},
		{&f.invert, when(used, op.Func == cahp.Or)},
		{&f.jumpOffset, when(in(op.Class, cahp.Jump, cahp.Branch), op.Class == cahp.Jump)},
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
