package unit

import (
	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/hdl"
)

// FlowControl says how the registers decide where an instruction goes next.
type FlowControl struct {
	Branch, Ordered  hdl.Signal
	NotEqual, Signed hdl.Signal
	Indirect         hdl.Signal // jr and jalr: pc = left
}

func (k *FlowControl) lines(op cahp.Op) []line {
	branch := op.Class == cahp.Branch
	return []line{
		{&k.Branch, always(branch)},
		{&k.Ordered, when(branch, isOrdered(op))},
		{&k.NotEqual, when(branch && !isOrdered(op), op.Cond == cahp.NotEqual)},
		{&k.Signed, when(branch && isOrdered(op), op.Signed)},
		{&k.Indirect, always(op.Class == cahp.JumpRegister)},
	}
}

// Taken reports whether the instruction is a branch whose condition holds.
func Taken(c *hdl.Circuit, k FlowControl, flags Computed) hdl.Signal {
	defer c.Module("condition").End()
	less := flags.Less.Xor(k.Signed.AndNot(flags.SameSigns))
	return k.Branch.And(hdl.Mux(k.Ordered, less, flags.Equal.Xor(k.NotEqual)))
}

// Finish raises the finish flag when halt is set, and keeps it up until a reset.
func Finish(c *hdl.Circuit, io cores.Ports, halt hdl.Signal) {
	defer c.Module("finish").End()
	halted := c.Reg("halted", hdl.Const(1, 0))
	halted.Set(halted.Or(halt))
	io.Finished.Set(halted.Or(halt))
}
