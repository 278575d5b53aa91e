package rv32

import (
	"fmt"

	"github.com/vsp/vsp/hdl"
)

// maxDigitWidth is the widest digit whose multiples are all at hand: up to four times rs1, of which only the triple needs an addition.
const maxDigitWidth = 3

func multiplySteps(bitsPerStep int) int { return (wordWidth + bitsPerStep - 1) / bitsPerStep }

// multiplier does mul. It reads rs2 from the top, as Booth's signed digits. For each digit it shifts the product
// so far, and adds or subtracts a multiple of rs1. A step's last digit goes through the core's adder; any others have
// adders of their own.
type multiplier struct {
	progress
	bitsPerStep int
	digits      []digit    // of a step, the highest first
	unread      hdl.Signal // what is left of rs2, at the top
	triple      hdl.Signal
}

// digit is a number from -4 to 4 at most. Its size is half of its order's Choice, rounded up.
type digit struct {
	order
	width int
}

func newMultiplier(c *hdl.Circuit, p progress, bitsPerStep int) multiplier {
	defer c.Module("multiplier").End()
	m := multiplier{progress: p, bitsPerStep: bitsPerStep}
	count := (bitsPerStep + maxDigitWidth - 1) / maxDigitWidth
	for i := range count {
		d := digit{p.Order, (bitsPerStep + i) / count}
		if i < count-1 {
			d.order = hdl.Regs(c, fmt.Sprintf("digit%d", i), order{})
		}
		m.digits = append(m.digits, d)
	}
	m.unread = c.RegNoReset("unread", multiplySteps(bitsPerStep)*bitsPerStep+1)
	m.triple = c.RegNoReset("triple", wordWidth)
	return m
}

func (m multiplier) addends(in operands) (left, right hdl.Signal) {
	multiples := []hdl.Signal{hdl.Const(wordWidth, 0), in.Rs1, shiftedLeft(in.Rs1, 1), m.triple, shiftedLeft(in.Rs1, 2)}
	multiple := func(d digit) hdl.Signal {
		choices := make([]hdl.Signal, 1<<d.width)
		for choice := range choices {
			choices[choice] = multiples[(choice+1)/2]
		}
		return hdl.Select(d.Choice.Truncate(d.width), choices...)
	}
	product, last := m.Accumulator, m.digits[len(m.digits)-1]
	for _, d := range m.digits[:len(m.digits)-1] {
		row := addends{shiftedLeft(product, d.width), multiple(d), d.Subtract}
		product, _ = ripple(halfSumOf(row), row.Right.Xor(d.Subtract.Repeat(wordWidth)), d.Subtract)
	}
	return shiftedLeft(product, last.width), multiple(last)
}

func (m multiplier) advance(in operands, _ added, result hdl.Signal) order {
	m.triple.Set(hdl.Mux(m.Busy, m.triple, result))
	unread := hdl.Mux(m.Busy, m.unread, hdl.Cat(in.Rs2, hdl.Const(1, 0)).Extend(m.unread.Width()))
	m.unread.Set(shiftedLeft(unread, m.bitsPerStep))

	// A digit is its bits, with the top one as a sign, plus the bit below them.
	var next order
	for i, d := range m.digits {
		sign, rest := unread.Top(), unread.Bits(unread.Width()-2, unread.Width()-1-d.width)
		next = order{sign, rest.Xor(sign.Repeat(d.width)).Extend(maxDigitWidth)}
		if i < len(m.digits)-1 {
			hdl.Connect(d.order, next)
		}
		unread = shiftedLeft(unread, d.width)
	}
	return next
}

const multiplyHighSteps = wordWidth

// highMultiplier does mulh, mulhsu and mulhu. It reads rs2 from the bottom, adds rs1 for each bit that is set, and
// halves the sum. More than one bit a step would take a wider adder, which every cycle would pay for.
type highMultiplier struct {
	progress
	rightSigned hdl.Signal
	unread      hdl.Signal // what is left of rs2, at the bottom
}

func newHighMultiplier(c *hdl.Circuit, p progress, k control) highMultiplier {
	defer c.Module("highMultiplier").End()
	return highMultiplier{p, k.C.Not(), c.RegNoReset("unread", wordWidth-1)}
}

func (m highMultiplier) addends(in operands) (left, right hdl.Signal) {
	return m.Accumulator, in.Rs1.Mask(m.Order.Choice.Bit(0))
}

func (m highMultiplier) advance(in operands, _ added, _ hdl.Signal) order {
	unread := hdl.Mux(m.Busy, m.unread.Extend(wordWidth), in.Rs2)
	m.unread.Set(unread.Bits(wordWidth-1, 1))
	// The top bit of a signed number counts negatively.
	return order{m.Countdown.Bit(1).And(m.rightSigned), unread.Bit(0).Extend(m.Order.Choice.Width())}
}
