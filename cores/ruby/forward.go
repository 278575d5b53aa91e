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
func (r results) collect(c *hdl.Circuit, d unit.Decoded, stored unit.Operands) (left, right operand) {
	defer c.Module("bypassing").End()
	newest := func(reg, value hdl.Signal) operand {
		value = hdl.Mux(r.InWB.Writes(reg), r.InWB.Value, value)
		value = hdl.Mux(r.InMEM.Writes(reg), r.InMEM.Value, value)
		return operand{Value: value, Stale: r.InEX.Writes(reg)}
	}
	return newest(d.LeftReg, stored.Left), newest(d.RightReg, stored.Right)
}

// complete replaces stale operands a cycle later, when the instruction ahead has reached the memory stage.
func (r results) complete(c *hdl.Circuit, left, right operand, immediate hdl.Signal) unit.Operands {
	defer c.Module("forwarding").End()
	return unit.Operands{
		Left:      hdl.Mux(left.Stale, r.InMEM.Value, left.Value),
		Right:     hdl.Mux(right.Stale, r.InMEM.Value, right.Value),
		Immediate: immediate,
	}
}
