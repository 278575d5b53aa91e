package unit

import (
	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/hdl"
)

// FlowControl says where an instruction goes next.
type FlowControl struct {
	Transfer hdl.Signal // a branch or a jump
	Relative hdl.Signal // the offset counts from the pc, not from the left register
	Invert   hdl.Signal // it is taken when the ALU's carry is clear, as it is for every jump
	Signed   hdl.Signal
}

func (k *FlowControl) lines(op cahp.Op) []line {
	branch := op.Class == cahp.Branch
	transfer := in(op.Class, cahp.Branch, cahp.Jump, cahp.JumpRegister)
	return []line{
		{&k.Transfer, always(transfer)},
		{&k.Relative, when(transfer || in(op.Class, cahp.Load, cahp.Store), in(op.Class, cahp.Branch, cahp.Jump))},
		{&k.Invert, when(transfer, !branch || op.Cond != cahp.Equal)},
		{&k.Signed, when(transfer, op.Signed)},
	}
}

// Address adds up the address of a load or a store, or the target of a branch or a jump.
// It is as wide as the larger of the two memories needs.
func Address(c *hdl.Circuit, io cores.Ports, k FlowControl, pc, left, offset hdl.Signal) hdl.Signal {
	defer c.Module("address").End()
	width := io.AddressWidth()
	base := hdl.Generate(width, func(i int) hdl.Signal {
		if i >= pc.Width() {
			return left.Bit(i)
		}
		return hdl.Mux(k.Relative, pc.Bit(i), left.Bit(i))
	})
	return base.Add(offset.Truncate(width))
}

// Taken reports whether the instruction is a jump, or a branch whose condition holds.
func Taken(c *hdl.Circuit, k FlowControl, flags Computed) hdl.Signal {
	defer c.Module("condition").End()
	return k.Transfer.And(flags.Carry.Xor(k.Invert.Xor(k.Signed.And(flags.SignsDiffer))))
}

// Finish raises the finish flag when halt is set, and keeps it up until a reset.
func Finish(c *hdl.Circuit, io cores.Ports, halt hdl.Signal) {
	defer c.Module("finish").End()
	halted := c.Reg("halted", hdl.Const(1, 0))
	halted.Set(halted.Or(halt))
	io.Finished.Set(halted.Or(halt))
}
