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
	fetched, waiting := unit.Fetch(c, io, pc, jumps)
	IF.Stall(waiting)

	ID.Begin()
	d := unit.Decode(c, cahp.Table(), fetched)
	left, right := registers.Read(d)

	EX.Begin()
	alu := unit.ALU(c, d.ALU, left, hdl.Mux(d.UseImmediate, d.Immediate, right))
	taken := unit.Taken(c, d.Flow, alu).Or(d.Jump).And(EX.Valid())
	indirect := d.Flow.JumpRegister.And(EX.Valid())
	step := hdl.Mux(taken, d.Offset, fetched.Length().Mask(EX.Valid()))
	pc.Set(hdl.Mux(indirect, left.Truncate(pc.Width()), pc.Add(step)))
	jumps.Set(taken.Or(indirect))

	MEM.Begin()
	loaded := unit.Access(c, io, d.Access, MEM.Valid(), alu.Sum, right)
	result := hdl.Mux(d.Access.Load, loaded, alu.Result)

	WB.Begin()
	registers.Write(d.Dest.Result(WB.Valid(), result))
	unit.Finish(c, io.Finished, d.Halt.And(WB.Valid()))
}
