package rv32

import "github.com/vsp/vsp/hdl"

// advancePC chooses the next cycle's instruction.
func advancePC(c *hdl.Circuit, io ports, d decoded, sum added, pc, stalls hdl.Signal) {
	defer c.Module("flow").End()
	k := d.Control
	ordered, negated, indirect := k.A, k.C, k.A

	// What is no branch has Following for its Target, so its condition does not matter.
	equal := sum.HalfSum.All()
	taken := hdl.Mux(ordered, isLess(k, sum), equal).Xor(negated)
	branched := hdl.Mux(taken, d.Target, d.Following)
	jumped := hdl.Mux(indirect, sum.Address.Bits(pc.Width()+1, 2), d.Target)
	next := hdl.Name(c, "next", hdl.Mux(stalls, pc, hdl.Mux(k.Unit.Is(jumpUnit), jumped, branched)))
	pc.Set(next)
	finish(c, io, d, pc, next)
}

// finish raises the flag at a jump to itself, which ecall and ebreak are too. The core stays there, and so the flag
// stays up. A jump that writes a register has to come round a second time, so that the flag follows the last change.
func finish(c *hdl.Circuit, io ports, d decoded, pc, next hdl.Signal) {
	stays := d.Control.Unit.Is(jumpUnit).And(next.Eq(pc))
	stayed := c.Reg("stayed", hdl.Const(1, 0))
	stayed.Set(stays)
	io.Finished.Set(stays.And(stayed.Or(d.Writes.Not())))
}
