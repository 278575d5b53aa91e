// Package ruby is CAHP-Ruby, the CAHPv3 core with a five-stage pipeline.
//
// Every result is forwarded, that of a load too, so no instruction waits for an operand. Fetch goes on in sequence
// until it is told otherwise: js and jsal are taken in decode and cost one cycle more, branches, jr and jalr in
// execute, for two. Fetch stalls for a cycle when a jump lands on an instruction that straddles two ROM blocks.
package ruby

import (
	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/cores/unit"
	"github.com/vsp/vsp/hdl"
	"github.com/vsp/vsp/synth/netlist"
)

// New elaborates the core.
func New(config cores.Config) (*netlist.Netlist, error) {
	return cores.Elaborate("ruby", config, design)
}

func design(c *hdl.Circuit, io cores.Ports) {
	p := c.Pipeline()
	IF, ID, EX, MEM, WB := p.Stage("IF"), p.Stage("ID"), p.Stage("EX"), p.Stage("MEM"), p.Stage("WB")
	registers := unit.NewRegisters(c, io)

	// The paths that go around the pipeline registers.
	following := c.Wire("following", io.PCWidth())
	jump := hdl.Wires(c, "jump", redirect{Target: hdl.Width(io.PCWidth())})
	branch := hdl.Wires(c, "branch", redirect{Target: hdl.Width(io.PCWidth())})
	ahead := results{
		InEX:  hdl.Wires(c, "pending", unit.Destination{}),
		InMEM: hdl.Wires(c, "forward", unit.Writeback{}),
		InWB:  hdl.Wires(c, "bypass", unit.Writeback{}),
	}

	IF.Begin()
	pc, redirected := c.Reg("pc", hdl.Const(io.PCWidth(), 0)), jump.Taken.Or(branch.Taken)
	fetched := hdl.Name(c, "fetched", unit.Fetch(c, io, pc, redirected))
	pc.Set(hdl.Mux(branch.Taken, branch.Target, hdl.Mux(jump.Taken, jump.Target, fetched.Following)))
	following.Set(pc) // while an instruction is in decode, fetch is at the one behind it
	IF.Stall(fetched.Waiting)
	IF.Flush(redirected)

	id := hdl.Advance(ID, toDecode{pc, fetched.Instruction})
	d := hdl.Name(c, "control", unit.Decode(c, cahp.Table(), id.Instruction, following))
	left, right := ahead.collect(c, d, registers.Read(d))
	target := id.PC.Add(d.Offset)
	hdl.Connect(jump, redirect{d.Jump.And(ID.Valid()), target})
	ID.Flush(branch.Taken)

	ex := hdl.Advance(EX, toExecute{target, left, right, d.Immediate, d.ALU, d.Flow, d.Access, d.Dest, d.Halt})
	in := hdl.Name(c, "operands", ahead.complete(c, ex.Left, ex.Right, ex.Immediate))
	alu := hdl.Name(c, "computed", unit.ALU(c, ex.ALU, in))
	hdl.Connect(branch, redirect{
		Taken:  unit.Taken(c, ex.Flow, alu).Or(ex.Flow.Indirect).And(EX.Valid()),
		Target: hdl.Mux(ex.Flow.Indirect, in.Left.Truncate(pc.Width()), ex.Target),
	})
	hdl.Connect(ahead.InEX, ex.Dest.If(EX.Valid()))

	address := alu.Address.Truncate(io.RAMAddr.Width() + 1)
	mem := hdl.Advance(MEM, toMemory{address, alu.Result, ex.Access, ex.Dest, ex.Halt})
	result := unit.Access(c, io, mem.Access, MEM.Valid(), mem.Address, mem.Value)
	hdl.Connect(ahead.InMEM, mem.Dest.If(MEM.Valid()).Gets(result))

	wb := hdl.Advance(WB, toWriteback{result, mem.Dest, mem.Halt})
	hdl.Connect(ahead.InWB, wb.Dest.If(WB.Valid()).Gets(wb.Result))
	registers.Write(ahead.InWB)
	unit.Finish(c, io, wb.Halt.And(WB.Valid()))
}

// redirect sends fetch elsewhere.
type redirect struct{ Taken, Target hdl.Signal }

// The pipeline registers.
type (
	toDecode  struct{ PC, Instruction hdl.Signal }
	toExecute struct {
		Target      hdl.Signal
		Left, Right operand
		Immediate   hdl.Signal
		ALU         unit.ALUControl
		Flow        unit.FlowControl
		Access      unit.AccessControl
		Dest        unit.Destination
		Halt        hdl.Signal
	}
	toMemory struct {
		Address, Value hdl.Signal
		Access         unit.AccessControl
		Dest           unit.Destination
		Halt           hdl.Signal
	}
	toWriteback struct {
		Result hdl.Signal
		Dest   unit.Destination
		Halt   hdl.Signal
	}
)
