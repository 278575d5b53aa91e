package arith

import "github.com/vsp/vsp/synth/netlist"

// fullAdder costs four bootstraps, and its carry passes through one gate.
func fullAdder(n *netlist.Netlist, a, b, c netlist.Lit) (sum, carry netlist.Lit) {
	if c.IsConst() {
		a, c = c, a
	} else if b.IsConst() {
		a, b = b, a
	}
	differ := n.Xor(a, b)
	return n.Xor(differ, c), n.Mux(differ, c, a)
}

// Add returns a + b + carryIn from a ripple-carry adder: four bootstraps and one level per bit.
func Add(n *netlist.Netlist, a, b Bus, carryIn netlist.Lit) (sum Bus, carryOut netlist.Lit) {
	sum, carryOut = make(Bus, len(a)), carryIn
	for i := range sum {
		sum[i], carryOut = fullAdder(n, a[i], b[i], carryOut)
	}
	return sum, carryOut
}

// Sub returns a - b - borrowIn.
func Sub(n *netlist.Netlist, a, b Bus, borrowIn netlist.Lit) (difference Bus, borrowOut netlist.Lit) {
	difference, carry := Add(n, a, Not(b), borrowIn.Not())
	return difference, carry.Not()
}

// Negate returns -a.
func Negate(n *netlist.Netlist, a Bus) Bus { return negateIf(n, netlist.True, a) }

// negateIf flips the bits above the lowest one that is set.
func negateIf(n *netlist.Netlist, negate netlist.Lit, a Bus) Bus {
	seen := netlist.False
	return each(a, func(_ int, bit netlist.Lit) netlist.Lit {
		flip := n.And(negate, seen)
		seen = n.Or(seen, bit)
		return n.Xor(bit, flip)
	})
}

// biased maps the order of signed numbers onto that of unsigned ones.
func biased(a Bus, signed bool) Bus {
	return each(a, func(i int, bit netlist.Lit) netlist.Lit { return bit.NotIf(signed && i == len(a)-1) })
}

// Less reports whether a < b, in three bootstraps and one level per bit. It shares its gates with [Sub].
func Less(n *netlist.Netlist, a, b Bus, signed bool) netlist.Lit {
	_, borrow := Sub(n, biased(a, signed), biased(b, signed), netlist.False)
	return borrow
}
