package unit

import (
	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/hdl"
)

// Destination says which register an instruction writes, if any.
type Destination struct {
	Write hdl.Signal
	Reg   hdl.Signal `width:"4"`
}

// Writeback is a result on its way to a register.
type Writeback struct {
	Destination
	Value hdl.Signal `width:"16"`
}

// If returns the destination, which is written only when valid is set.
func (d Destination) If(valid hdl.Signal) Destination { return Destination{d.Write.And(valid), d.Reg} }

// Gets returns the write of value to the destination.
func (d Destination) Gets(value hdl.Signal) Writeback { return Writeback{d, value} }

// Writes reports whether the destination is that register.
func (d Destination) Writes(reg hdl.Signal) hdl.Signal { return d.Write.And(d.Reg.Eq(reg)) }

// Registers is the register file. It is a memory, which the encrypted evaluator need not turn into gates.
type Registers struct {
	c    *hdl.Circuit
	file *hdl.Memory
}

// NewRegisters declares the sixteen registers, which a reset clears, and shows them on the core's ports.
func NewRegisters(c *hdl.Circuit, io cores.Ports) Registers {
	file := c.Memory("registers", len(io.Registers), wordWidth)
	c.When(c.Reset(), file.Clear)
	for i, port := range io.Registers {
		port.Set(file.Read(hdl.Const(4, i)))
	}
	return Registers{c, file}
}

// Read returns an instruction's operands, with the registers as they were at the start of the cycle.
func (r Registers) Read(d Decoded) Operands {
	defer r.c.Module("registerRead").End()
	return Operands{r.file.Read(d.LeftReg), r.file.Read(d.RightReg), d.Immediate}
}

// Write stores a result at the clock edge.
func (r Registers) Write(w Writeback) {
	defer r.c.Module("registerWrite").End()
	r.c.When(w.Write, func() { r.file.Write(w.Reg, w.Value) })
}
