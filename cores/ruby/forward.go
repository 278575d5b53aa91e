package ruby

import (
	"github.com/vsp/vsp/cores/unit"
	"github.com/vsp/vsp/hdl"
)

// operand is a register's value on its way from decode to execute.
type operand struct {
	Value hdl.Signal
	Stale hdl.Signal // the instruction just ahead writes the register, and has no result yet
}

// collect takes the newest value of a register that exists while an instruction is in decode.
func collect(c *hdl.Circuit, reg, stored hdl.Signal, inEX unit.Destination, inMEM, inWB unit.Writeback) operand {
	defer c.Module("forwarding").End()
	value := hdl.Mux(inWB.Writes(reg), inWB.Value, stored)
	value = hdl.Mux(inMEM.Writes(reg), inMEM.Value, value)
	return operand{Value: value, Stale: inEX.Writes(reg)}
}

// complete replaces a stale value, a cycle later, when the instruction ahead has reached the memory stage.
func (o operand) complete(c *hdl.Circuit, inMEM unit.Writeback) hdl.Signal {
	defer c.Module("forwarding").End()
	return hdl.Mux(o.Stale, inMEM.Value, o.Value)
}
