// Package pearl is CAHP-Pearl, the CAHPv3 core that runs an instruction in one cycle.
// A jump to an instruction that straddles two ROM blocks takes a second one.
package pearl

import (
	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/cores/unit"
	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/synth/netlist"
)

// New elaborates the core.
func New(config cores.Config) (*netlist.Netlist, error) {
	return cores.Elaborate("pearl", config, design)
}

func design(c *hdl.Circuit, io cores.Ports) {
	// No registers lie between these stages: they only divide the cost reports and the diagram.
	p := c.Pipeline()
	IF, ID, EX, MEM, WB := p.Stage("IF"), p.Stage("ID"), p.Stage("EX"), p.Stage("MEM"), p.Stage("WB")
	registers := unit.NewRegisters(c, io)

	IF.Begin()
	pc, taken := c.Reg("pc", hdl.Const(io.PCWidth(), 0)), c.Wire("taken", 1)
	fetched := unit.Fetch(c, io, pc, taken)
	IF.Stall(fetched.Waiting)

	ID.Begin()
	d := unit.Decode(c, cahp.Table(), c.Name("instruction", fetched.Instruction), fetched.Following)
	left, right := registers.Read(d)
	right = hdl.Mux(d.UseImmediate, d.Immediate, right)
	offset := hdl.Mux(d.Jump, d.JumpOffset, d.Offset)

	EX.Begin()
	alu := unit.ALU(c, d.ALU, c.Name("left", left), c.Name("right", right))
	address := c.Name("address", unit.Address(c, io, d.Flow, pc, left, offset))
	taken.Set(unit.Taken(c, d.Flow, alu).And(EX.Valid()))
	pc.Set(hdl.Mux(taken, address.Truncate(pc.Width()), fetched.Following))

	MEM.Begin()
	result := unit.Access(c, io, d.Access, MEM.Valid(), address, c.Name("computed", alu.Result))

	WB.Begin()
	registers.Write(d.Dest.If(WB.Valid()).Gets(c.Name("result", result)))
	unit.Finish(c, io, d.Halt.And(WB.Valid()))
}
