package rv32

import "github.com/vsp/vsp/hdl"

// nextPC returns the word address of the next cycle's instruction.
func nextPC(c *hdl.Circuit, d decoded, sum added, pc, stalls hdl.Signal) hdl.Signal {
	defer c.Module("nextPC").End()
	k := d.Control
	ordered, negated, indirect := k.A, k.C, k.A

	// What is no branch has Following for its Target, so its condition does not matter.
	equal := sum.HalfSum.All()
	taken := hdl.Mux(ordered, isLess(k, sum), equal).Xor(negated)
	branched := hdl.Mux(taken, d.Target, d.Following)
	jumped := hdl.Mux(indirect, sum.Address.Bits(pc.Width()+1, 2), d.Target)
	return hdl.Mux(stalls, pc, hdl.Mux(k.Unit.Is(jumpUnit), jumped, branched))
}

// finish raises the flag at a jump to itself, which ecall and ebreak are too. The core stays there, and so the flag
// stays up. A jump that writes a register has to come round a second time, so that the flag follows the last change.
func finish(c *hdl.Circuit, io ports, d decoded, pc, next hdl.Signal) {
	defer c.Module("finish").End()
	stays := d.Control.Unit.Is(jumpUnit).And(next.Eq(pc))
	stayed := c.Reg("stayed", hdl.Const(1, 0))
	stayed.Set(stays)
	io.Finished.Set(stays.And(stayed.Or(d.Writes.Not())))
}
