package hdl

import (
	"slices"

	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
)

func (s Signal) unary(gates func(*netlist.Netlist, arith.Bus) arith.Bus) Signal {
	return build([]Signal{s}, func(n *netlist.Netlist) arith.Bus { return gates(n, s.bits) })
}

func (s Signal) reduce(gates func(*netlist.Netlist, arith.Bus) netlist.Lit) Signal {
	return s.unary(func(n *netlist.Netlist, a arith.Bus) arith.Bus { return arith.Bus{gates(n, a)} })
}

func (s Signal) binary(name string, t Signal, gates func(n *netlist.Netlist) arith.Bus) Signal {
	sameWidth(name, s, t)
	commonEnum(name, s, t)
	return build([]Signal{s, t}, gates)
}

// Not inverts every bit.
func (s Signal) Not() Signal {
	return s.unary(func(_ *netlist.Netlist, a arith.Bus) arith.Bus { return arith.Not(a) })
}

// And returns s & t.
func (s Signal) And(t Signal) Signal {
	return s.binary("And", t, func(n *netlist.Netlist) arith.Bus { return arith.Bitwise(n.And, s.bits, t.bits) })
}

// AndNot returns s &^ t.
func (s Signal) AndNot(t Signal) Signal {
	return s.binary("AndNot", t, func(n *netlist.Netlist) arith.Bus { return arith.Bitwise(n.And, s.bits, arith.Not(t.bits)) })
}

// Or returns s | t.
func (s Signal) Or(t Signal) Signal {
	return s.binary("Or", t, func(n *netlist.Netlist) arith.Bus { return arith.Bitwise(n.Or, s.bits, t.bits) })
}

// Xor returns s ^ t.
func (s Signal) Xor(t Signal) Signal {
	return s.binary("Xor", t, func(n *netlist.Netlist) arith.Bus { return arith.Bitwise(n.Xor, s.bits, t.bits) })
}

// Mask returns s when the one bit of keep is set, else zero.
func (s Signal) Mask(keep Signal) Signal {
	s.checkSet()
	return s.And(keep.single("the condition").Repeat(s.Width()))
}

// Any reports whether some bit is set.
func (s Signal) Any() Signal { return s.reduce(arith.Any) }

// All reports whether every bit is set.
func (s Signal) All() Signal { return s.reduce(arith.All) }

// Parity reports whether an odd number of bits is set.
func (s Signal) Parity() Signal { return s.reduce(arith.Parity) }

// Add returns s + t in the operands' width. [Signal.AddCarry] keeps the carry.
func (s Signal) Add(t Signal) Signal {
	return s.binary("Add", t, func(n *netlist.Netlist) arith.Bus {
		sum, _ := arith.Add(n, s.bits, t.bits, netlist.False)
		return sum
	})
}

// AddCarry returns s + t + carryIn in the operands' width, and the carry out of the top bit.
// With t.Not() and a carry of 1 it subtracts, and the carry out then says that s >= t.
func (s Signal) AddCarry(t, carryIn Signal) (sum, carryOut Signal) {
	sameWidth("AddCarry", s, t)
	carryIn.single("the carry")
	both := build([]Signal{s, t, carryIn}, func(n *netlist.Netlist) arith.Bus {
		low, carry := arith.Add(n, s.bits, t.bits, carryIn.bits[0])
		return append(low, carry)
	})
	return both.Truncate(s.Width()), both.Top()
}

// Sub returns s - t in the operands' width.
func (s Signal) Sub(t Signal) Signal {
	return s.binary("Sub", t, func(n *netlist.Netlist) arith.Bus {
		difference, _ := arith.Sub(n, s.bits, t.bits, netlist.False)
		return difference
	})
}

// Neg returns -s.
func (s Signal) Neg() Signal { return s.unary(arith.Negate) }

// Mul returns the whole product, as wide as both operands together. Bits that nothing reads cost nothing.
func (s Signal) Mul(t Signal) Signal { return s.mul(t, false) }

func (s Signal) mul(t Signal, signed bool) Signal {
	return build([]Signal{s, t}, func(n *netlist.Netlist) arith.Bus {
		return arith.Multiply(n, s.bits, t.bits, s.Width()+t.Width(), signed)
	})
}

// DivMod returns s / t and s % t. Dividing by zero gives all ones and s.
func (s Signal) DivMod(t Signal) (quotient, remainder Signal) { return s.divMod(t, false) }

func (s Signal) divMod(t Signal, signed bool) (quotient, remainder Signal) {
	both := s.binary("DivMod", t, func(n *netlist.Netlist) arith.Bus {
		low, high := arith.Divide(n, s.bits, t.bits, signed)
		return append(low[:len(low):len(low)], high...)
	})
	return both.Truncate(s.Width()), both.Bits(both.Width()-1, s.Width())
}

// Shl shifts left by an amount of any width. A [Const] amount costs nothing.
func (s Signal) Shl(amount Signal) Signal {
	return build([]Signal{s, amount}, func(n *netlist.Netlist) arith.Bus {
		return arith.ShiftLeft(n, s.bits, amount.bits, netlist.False)
	})
}

// Shr shifts right by an amount of any width, and fills with zeros.
func (s Signal) Shr(amount Signal) Signal { return s.shr(amount, Const(1, 0)) }

func (s Signal) shr(amount, fill Signal) Signal {
	return build([]Signal{s, amount}, func(n *netlist.Netlist) arith.Bus {
		return arith.ShiftRight(n, s.bits, amount.bits, fill.bits[0])
	})
}

// RotateRight moves the bits down by an amount of any width; those that leave the bottom come in at the top.
// A [Const] amount costs nothing.
func (s Signal) RotateRight(amount Signal) Signal {
	return build([]Signal{s, amount}, func(n *netlist.Netlist) arith.Bus {
		rotated, step := s.bits, 1%s.Width()
		for _, bit := range amount.bits {
			rotated = arith.Mux(n, bit, slices.Concat(rotated[step:], rotated[:step]), rotated)
			step = 2 * step % s.Width()
		}
		return rotated
	})
}

// RotateLeft is [Signal.RotateRight] the other way.
func (s Signal) RotateLeft(amount Signal) Signal { return s.Reverse().RotateRight(amount).Reverse() }

// Eq reports whether s == t.
func (s Signal) Eq(t Signal) Signal {
	return s.binary("comparison", t, func(n *netlist.Netlist) arith.Bus { return arith.Bus{arith.Equal(n, s.bits, t.bits)} })
}

// Ne reports whether s != t.
func (s Signal) Ne(t Signal) Signal { return s.Eq(t).Not() }

// Is reports whether s equals a constant.
func (s Signal) Is(value int) Signal {
	s.checkSet()
	return s.Eq(Const(s.Width(), value))
}

// Lt reports whether s < t.
func (s Signal) Lt(t Signal) Signal { return s.less(t, false) }

// Le reports whether s <= t.
func (s Signal) Le(t Signal) Signal { return t.Lt(s).Not() }

// Gt reports whether s > t.
func (s Signal) Gt(t Signal) Signal { return t.Lt(s) }

// Ge reports whether s >= t.
func (s Signal) Ge(t Signal) Signal { return s.Lt(t).Not() }

func (s Signal) less(t Signal, signed bool) Signal {
	return s.binary("comparison", t, func(n *netlist.Netlist) arith.Bus { return arith.Bus{arith.Less(n, s.bits, t.bits, signed)} })
}

// Signed is a signal read as two's complement. It has the operations in which the sign matters, so the Go
// compiler rejects a comparison of signed with unsigned. Add, Sub, Neg, Shl and Eq are the same for both.
type Signed struct{ s Signal }

// Signed reads the signal as two's complement.
func (s Signal) Signed() Signed { return Signed{s} }

// Extend repeats the sign at the top.
func (s Signed) Extend(width int) Signal { return s.s.extend(width, true) }

// Mul returns the whole product, as wide as both operands together.
func (s Signed) Mul(t Signed) Signal { return s.s.mul(t.s, true) }

// DivMod divides as Go does. Dividing by zero gives -1, or 1 for a negative s, and the remainder s.
func (s Signed) DivMod(t Signed) (quotient, remainder Signal) { return s.s.divMod(t.s, true) }

// Shr shifts right by an unsigned amount of any width, and fills with the sign.
func (s Signed) Shr(amount Signal) Signal { return s.s.shr(amount, s.s.Top()) }

// Lt reports whether s < t.
func (s Signed) Lt(t Signed) Signal { return s.s.less(t.s, true) }

// Le reports whether s <= t.
func (s Signed) Le(t Signed) Signal { return t.Lt(s).Not() }

// Gt reports whether s > t.
func (s Signed) Gt(t Signed) Signal { return t.Lt(s) }

// Ge reports whether s >= t.
func (s Signed) Ge(t Signed) Signal { return s.Lt(t).Not() }
