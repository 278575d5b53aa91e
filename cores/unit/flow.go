package unit

import (
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/hdl"
)

// FlowControl says how the registers decide where an instruction goes next.
type FlowControl struct {
	Branch            hdl.Signal
	Ordered, NotEqual hdl.Signal // the test is for "less", which the ALU's CarryIn makes strict, or else for equality
	Signed            hdl.Signal
	JumpRegister      hdl.Signal // pc = the left register
}

func (k *FlowControl) lines(op cahp.Op) []line {
	branch, ordered := op.Class == cahp.Branch, in(op.Cond, cahp.Less, cahp.LessOrEqual)
	return []line{
		{&k.Branch, always(branch)},
		{&k.Ordered, when(branch, ordered)},
		{&k.NotEqual, when(branch && !ordered, op.Cond == cahp.NotEqual)},
		{&k.Signed, when(branch && ordered, op.Signed)},
		{&k.JumpRegister, always(op.Class == cahp.JumpRegister)},
	}
}

// Taken reports whether the instruction is a branch whose condition holds.
func Taken(c *hdl.Circuit, k FlowControl, flags Computed) hdl.Signal {
	defer c.Module("condition").End()
	less := flags.Borrow.Xor(k.Signed.And(flags.SignsDiffer))
	return k.Branch.And(hdl.Mux(k.Ordered, less, flags.Equal.Xor(k.NotEqual)))
}

// Finish raises the finish flag when halt is set, and keeps it up until a reset.
func Finish(c *hdl.Circuit, flag, halt hdl.Signal) {
	halted := c.Reg("halted", hdl.Const(1, 0))
	halted.Set(halted.Or(halt))
	flag.Set(halted.Or(halt))
}
