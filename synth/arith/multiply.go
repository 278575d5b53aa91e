package arith

import "github.com/vsp/vsp/synth/netlist"

// columns holds, for each power of two, the bits of that weight that remain to be added.
type columns []Bus

func (c columns) add(weight int, bit netlist.Lit) {
	if weight < len(c) && bit != netlist.False {
		c[weight] = append(c[weight], bit)
	}
}

// sum adds the oldest bits of each column first, which keeps the tree shallow.
func (c columns) sum(n *netlist.Netlist) Bus {
	total := make(Bus, len(c))
	for weight, bits := range c {
		if len(bits)%2 == 0 {
			bits = append(Bus{netlist.False}, bits...)
		}
		for len(bits) > 1 {
			sum, carry := fullAdder(n, bits[0], bits[1], bits[2])
			bits = append(bits[3:], sum)
			c.add(weight+1, carry)
		}
		total[weight] = bits[0]
	}
	return total
}

// addConst adds the sum of the powers of two that counts describes.
func (c columns) addConst(counts []int) {
	carry := 0
	for weight := range c {
		carry += counts[weight]
		c.add(weight, netlist.Bool(carry&1 != 0))
		carry >>= 1
	}
}

// Multiply returns the low width bits of a × b. The operands may have any widths.
func Multiply(n *netlist.Netlist, a, b Bus, width int, signed bool) Bus {
	product, constant := make(columns, width), make([]int, width)
	for i := range min(len(a), width) {
		for j := range min(len(b), width-i) {
			// A sign bit has a negative weight, and -x is (not x) - 1.
			negative := signed && (i == len(a)-1) != (j == len(b)-1)
			if negative {
				constant[i+j]--
			}
			product.add(i+j, n.And(a[i], b[j]).NotIf(negative))
		}
	}
	product.addConst(constant)
	return product.sum(n)
}

// Divide returns a / b, rounded towards zero, and the remainder, which has the sign of a.
// Dividing by zero leaves the remainder a, and a quotient of all ones, or 1 when a is negative.
func Divide(n *netlist.Netlist, a, b Bus, signed bool) (quotient, remainder Bus) {
	if !signed {
		return divideUnsigned(n, a, b)
	}
	quotient, remainder = divideUnsigned(n, negateIf(n, sign(a), a), negateIf(n, sign(b), b))
	return negateIf(n, n.Xor(sign(a), sign(b)), quotient), negateIf(n, sign(a), remainder)
}

// divideUnsigned is long division. Step k has a remainder of only k bits, at five bootstraps each.
func divideUnsigned(n *netlist.Netlist, a, b Bus) (quotient, remainder Bus) {
	tooWide := make(Bus, len(b)+1)
	for i := len(b) - 1; i >= 0; i-- {
		tooWide[i] = n.Or(tooWide[i+1], b[i])
	}
	quotient = make(Bus, len(a))
	for i := len(a) - 1; i >= 0; i-- {
		remainder = append(Bus{a[i]}, remainder...)
		flips, borrow := make(Bus, len(remainder)), netlist.False
		for j, bit := range remainder {
			flips[j] = n.Xor(b[j], borrow)
			borrow = n.Mux(flips[j], bit.Not(), borrow)
		}
		quotient[i] = n.Or(borrow, tooWide[len(remainder)]).Not()
		remainder = Bitwise(n.Xor, remainder, Mask(n, quotient[i], flips))
	}
	return quotient, remainder
}
