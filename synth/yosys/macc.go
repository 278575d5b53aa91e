package yosys

import (
	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
)

// term is what a $macc or $macc_v2 cell adds or subtracts: the product of two operands, or one alone.
type term struct {
	signed, subtract bool
	operands         []operand
}

// operand is the next so many bits of a port.
type operand struct {
	port  string
	width int
}

func (c cellIn) terms() []term {
	if c.typeName() == "$macc" {
		return c.packedTerms()
	}
	return c.listedTerms()
}

// field returns some bits of a constant as a number.
func (c constant) field(first, width int) (value int) {
	for i := range width {
		if c.bit(first + i) {
			value |= 1 << i
		}
	}
	return value
}

// packedTerms reads the CONFIG of a $macc cell: the width of a size, and then two flags and two sizes for each term.
func (c cellIn) packedTerms() (terms []term) {
	config := c.value("CONFIG")
	end := min(int(c.value("CONFIG_WIDTH").int()), len(config))
	sizeBits := max(config.field(0, 4), 1)
	for at := 4; at+2+2*sizeBits <= end; at += 2 + 2*sizeBits {
		t := term{signed: config.bit(at), subtract: config.bit(at + 1), operands: []operand{{"A", config.field(at+2, sizeBits)}}}
		if second := config.field(at+2+sizeBits, sizeBits); second > 0 {
			t.operands = append(t.operands, operand{"A", second})
		}
		terms = append(terms, t)
	}
	return terms
}

// listedTerms reads the parameters of a $macc_v2 cell, which has factors at A and B, and addends at C.
func (c cellIn) listedTerms() (terms []term) {
	const sizeBits = 16
	count := func(name, widths string) int {
		// Terms past the end of the widths have no bits, and add nothing.
		return min(int(c.value(name).int()), (len(c.value(widths))+sizeBits-1)/sizeBits)
	}
	at := func(port string, index int) operand {
		return operand{port, c.value(port+"_WIDTHS").field(index*sizeBits, sizeBits)}
	}
	for i := range count("NPRODUCTS", "A_WIDTHS") {
		signed := c.value("A_SIGNED").bit(i) && c.value("B_SIGNED").bit(i)
		terms = append(terms, term{signed, c.value("PRODUCT_NEGATED").bit(i), []operand{at("A", i), at("B", i)}})
	}
	for i := range count("NADDENDS", "C_WIDTHS") {
		terms = append(terms, term{c.value("C_SIGNED").bit(i), c.value("ADDEND_NEGATED").bit(i), []operand{at("C", i)}})
	}
	return terms
}

func accumulationCost(c cellIn) int64 {
	width := int64(c.width("Y")) + 1
	cost := costPerBit(1)(c) + 2*width*int64(c.width("B")) + int64(len(c.value("CONFIG")))
	for _, t := range c.terms() {
		productBits := int64(1)
		for _, o := range t.operands {
			productBits *= min(int64(o.width), width)
		}
		cost += gatesPerProductBit * (2*width + productBits)
	}
	return cost
}

func accumulation(s *site, name string) bus {
	n, width := s.n, s.width("Y")
	unread := map[string]bus{}
	take := func(o operand) bus {
		if _, started := unread[o.port]; !started && o.width > 0 {
			unread[o.port] = s.input(o.port)
		}
		bits := unread[o.port]
		if o.width > len(bits) {
			s.failf("has fewer bits at %s than its parameters name", o.port)
			return nil
		}
		if o.width > 0 {
			unread[o.port] = bits[o.width:]
		}
		return bits[:o.width]
	}
	total := make(bus, width)
	for _, t := range s.terms() {
		addend := take(t.operands[0])
		if len(t.operands) > 1 {
			addend = arith.Multiply(n, addend, take(t.operands[1]), width, t.signed)
		}
		total = addOrSubtract(n, total, arith.Resize(addend, width, t.signed), t.subtract)
	}
	if name == "$macc" {
		total = addSingleBits(n, total, s.input("B"))
	}
	return total
}

func addSingleBits(n *netlist.Netlist, total, bits bus) bus {
	for _, bit := range bits {
		total, _ = arith.Add(n, total, make(bus, len(total)), bit)
	}
	return total
}
