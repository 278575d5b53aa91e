package rv32

import "github.com/vsp/vsp/hdl"

// operands are the values of an instruction's two source registers.
type operands struct{ Rs1, Rs2 hdl.Signal }

// registers is the register file. It is a memory, which the encrypted evaluator need not turn into gates.
// Register 0 is a word like the others, which stays zero because nothing writes it.
type registers struct {
	c    *hdl.Circuit
	file *hdl.Memory
}

func newRegisters(c *hdl.Circuit, io ports) registers {
	r := registers{c, c.Memory("registers", len(io.Registers), wordWidth)}
	c.When(c.Reset(), r.file.Clear)
	for number, port := range io.Registers {
		port.Set(r.file.Read(hdl.Const(5, number)))
	}
	return r
}

func (r registers) read(d decoded) operands {
	defer r.c.Module("registerRead").End()
	return operands{r.file.Read(d.Rs1), r.file.Read(d.Rs2)}
}

func (r registers) write(d decoded, valid, value hdl.Signal) {
	defer r.c.Module("registerWrite").End()
	r.c.When(d.Writes.And(valid), func() { r.file.Write(d.Rd, value) })
}
