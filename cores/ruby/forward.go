package ruby

import (
	"github.com/vsp/vsp/cores/unit"
	"github.com/vsp/vsp/hdl"
)

// results are the register writes of the three instructions that are ahead of decode.
type results struct {
	InEX        unit.Destination // its value is still being computed
	InMEM, InWB unit.Writeback
}

// operand is a value on its way from decode to execute.
type operand struct {
	Value hdl.Signal
	Stale hdl.Signal // the instruction just ahead writes the register
}

// collect takes the newest operands that exist while an instruction is in decode.
func (r results) collect(c *hdl.Circuit, d unit.Decoded, registers unit.Registers) (left, right operand) {
	storedLeft, storedRight := registers.Read(d)
	defer c.Module("operands").End()
	newest := func(reg, value hdl.Signal) operand {
		value = hdl.Mux(r.InWB.Writes(reg), r.InWB.Value, value)
		value = hdl.Mux(r.InMEM.Writes(reg), r.InMEM.Value, value)
		return operand{Value: value, Stale: r.InEX.Writes(reg)}
	}
	immediate := operand{Value: d.Immediate, Stale: hdl.Const(1, 0)}
	return newest(d.LeftReg, storedLeft), hdl.Mux(d.UseImmediate, immediate, newest(d.RightReg, storedRight))
}

// complete replaces stale operands a cycle later, when the instruction ahead has reached the memory stage.
func (r results) complete(c *hdl.Circuit, left, right operand) (hdl.Signal, hdl.Signal) {
	defer c.Module("forwarding").End()
	return hdl.Mux(left.Stale, r.InMEM.Value, left.Value), hdl.Mux(right.Stale, r.InMEM.Value, right.Value)
}
