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

	// The paths that lead backward.
	jump := hdl.Wires(c, "jump", redirect{Target: hdl.Width(io.PCWidth())})
	branch := hdl.Wires(c, "branch", redirect{Target: hdl.Width(io.PCWidth())})
	inEX := hdl.Wires(c, "pending", unit.Destination{})
	inMEM := hdl.Wires(c, "forward", unit.Writeback{})
	inWB := hdl.Wires(c, "bypass", unit.Writeback{})

	IF.Begin()
	pc, redirected := c.Reg("pc", hdl.Const(io.PCWidth(), 0)), jump.Taken.Or(branch.Taken)
	fetched, waiting := unit.Fetch(c, io, pc, redirected)
	following := pc.Add(fetched.Length().Mask(waiting.Not()))
	pc.Set(hdl.Mux(branch.Taken, branch.Target, hdl.Mux(jump.Taken, jump.Target, following)))
	IF.Stall(waiting)
	IF.Flush(redirected)

	id := hdl.Advance(ID, fetched)
	d := unit.Decode(c, cahp.Table(), id)
	left, right := registers.Read(d)
	target := id.PC.Add(d.Offset)
	hdl.Connect(jump, redirect{d.Jump.And(ID.Valid()), target})
	ID.Flush(branch.Taken)

	ex := hdl.Advance(EX, toExecute{
		Left:      collect(c, d.LeftReg, left, inEX, inMEM, inWB),
		Right:     collect(c, d.RightReg, right, inEX, inMEM, inWB),
		Immediate: d.Immediate, UseImmediate: d.UseImmediate, Target: target,
		ALU: d.ALU, Flow: d.Flow, Access: d.Access, Dest: d.Dest, Halt: d.Halt,
	})
	left, right = ex.Left.complete(c, inMEM), ex.Right.complete(c, inMEM)
	alu := unit.ALU(c, ex.ALU, left, hdl.Mux(ex.UseImmediate, ex.Immediate, right))
	hdl.Connect(branch, redirect{
		Taken:  unit.Taken(c, ex.Flow, alu).Or(ex.Flow.JumpRegister).And(EX.Valid()),
		Target: hdl.Mux(ex.Flow.JumpRegister, left.Truncate(pc.Width()), ex.Target),
	})
	hdl.Connect(inEX, ex.Dest.Result(EX.Valid(), alu.Result).Destination)

	mem := hdl.Advance(MEM, toMemory{alu.Result, right, ex.Access, inEX, ex.Halt})
	loaded := unit.Access(c, io, mem.Access, MEM.Valid(), mem.Result, mem.Data)
	hdl.Connect(inMEM, mem.Dest.Result(MEM.Valid(), hdl.Mux(mem.Access.Load, loaded, mem.Result)))

	wb := hdl.Advance(WB, toWriteback{inMEM.Destination, inMEM.Value, mem.Halt})
	hdl.Connect(inWB, wb.Dest.Result(WB.Valid(), wb.Result))
	registers.Write(inWB)
	unit.Finish(c, io.Finished, wb.Halt.And(WB.Valid()))
}

// redirect sends fetch elsewhere.
type redirect struct{ Taken, Target hdl.Signal }

// The pipeline registers; the first is a unit.Fetched.
type (
	toExecute struct {
		Left, Right             operand
		Immediate, UseImmediate hdl.Signal
		Target                  hdl.Signal
		ALU                     unit.ALUControl
		Flow                    unit.FlowControl
		Access                  unit.AccessControl
		Dest                    unit.Destination
		Halt                    hdl.Signal
	}
	toMemory struct {
		Result, Data hdl.Signal
		Access       unit.AccessControl
		Dest         unit.Destination
		Halt         hdl.Signal
	}
	toWriteback struct {
		Dest         unit.Destination
		Result, Halt hdl.Signal
	}
)
