package arith

import (
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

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

// span is a run of adder bits. It passes its carry on when propagates is set, and else gives carry.
type span struct{ propagates, carry netlist.Lit }

func join(n *netlist.Netlist, low, high span) span {
	return span{n.And(low.propagates, high.propagates), n.Mux(high.propagates, low.carry, high.carry)}
}

// spans has an entry for the carry in, then one for each bit.
func spans(n *netlist.Netlist, a, b Bus, carryIn netlist.Lit) []span {
	all := []span{{netlist.False, carryIn}}
	for i := range a {
		all = append(all, span{n.Xor(a[i], b[i]), min(a[i], b[i])})
	}
	return all
}

// prefixes replaces each span by its join with all before it, in a Brent-Kung network.
func prefixes(n *netlist.Netlist, all []span) {
	step := 1
	for ; step < len(all); step *= 2 {
		for i := 2*step - 1; i < len(all); i += 2 * step {
			all[i] = join(n, all[i-step], all[i])
		}
	}
	for ; step > 0; step /= 2 {
		for i := 3*step - 1; i < len(all); i += 2 * step {
			all[i] = join(n, all[i-step], all[i])
		}
	}
}

// AddShallow is [Add] in logarithmic depth. Sixteen bits take 8 levels instead of 17, and about 95 bootstraps instead of 64.
func AddShallow(n *netlist.Netlist, a, b Bus, carryIn netlist.Lit) (sum Bus, carryOut netlist.Lit) {
	bits := spans(n, a, b, carryIn)
	carries := slices.Clone(bits)
	prefixes(n, carries)
	sum = make(Bus, len(a))
	for i := range sum {
		sum[i] = n.Xor(bits[i+1].propagates, carries[i].carry)
	}
	return sum, carries[len(a)].carry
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

// LessShallow is [Less] in logarithmic depth, for half a bootstrap more per bit.
func LessShallow(n *netlist.Netlist, a, b Bus, signed bool) netlist.Lit {
	all := spans(n, biased(a, signed), Not(biased(b, signed)), netlist.True)
	if len(all) > 1 {
		all = slices.Replace(all, 0, 2, join(n, all[0], all[1]))
	}
	return joinAll(n, all).carry.Not()
}

func joinAll(n *netlist.Netlist, all []span) span {
	if len(all) == 1 {
		return all[0]
	}
	return join(n, joinAll(n, all[:len(all)/2]), joinAll(n, all[len(all)/2:]))
}
