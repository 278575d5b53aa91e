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
	pc, jumps := c.Reg("pc", hdl.Const(io.PCWidth(), 0)), c.Wire("jumps", 1)
	fetched := hdl.Name(c, "fetched", unit.Fetch(c, io, pc, jumps))
	IF.Stall(fetched.Waiting)

	ID.Begin()
	d := unit.Decode(c, cahp.Table(), fetched.Instruction, fetched.Following).ZeroedBy(c.Reset())
	operands := hdl.Name(c, "operands", registers.Read(d))
	target := hdl.Name(c, "target", pc.Add(d.Offset))
	hdl.Name(c, "control", d)

	EX.Begin()
	computed := hdl.Name(c, "computed", unit.ALU(c, d.ALU, operands))
	taken := unit.Taken(c, d.Flow, computed).Or(d.Jump).And(EX.Valid())
	indirect := d.Flow.Indirect.And(EX.Valid())
	pc.Set(hdl.Mux(indirect, operands.Left.Truncate(pc.Width()), hdl.Mux(taken, target, fetched.Following)))
	jumps.Set(taken.Or(indirect))

	MEM.Begin()
	result := hdl.Name(c, "result", unit.Access(c, io, d.Access, MEM.Valid(), computed.Address, computed.Result))

	WB.Begin()
	registers.Write(d.Dest.If(WB.Valid()).Gets(result))
	unit.Finish(c, io, d.Halt.And(WB.Valid()))
}
