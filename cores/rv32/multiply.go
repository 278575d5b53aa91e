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

// digit is a number from -4 to 4 at most: some bits of rs2, with the top one as a sign, plus the bit below them.
// Its order's Choice says which neighbours among those bits differ, which gives its size:
//
//	Choice  000  0-1  -10  1-1  100
//	size    0    1    2    3    4
type digit struct {
	order
	width int
}

// times returns the digit's size times a value.
func (d digit) times(value, triple hdl.Signal) hdl.Signal {
	choice := d.Choice.Truncate(d.width).Extend(maxDigitWidth)
	odd := hdl.Mux(choice.Bit(2), triple, value)
	even := hdl.Mux(choice.Bit(1), shiftedLeft(value, 1), shiftedLeft(value, 2).Mask(choice.Bit(2)))
	return hdl.Mux(choice.Bit(0), odd, even)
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

// addends returns what the present step adds.
func (m multiplier) addends(in operands) (product, multiple hdl.Signal) {
	product = m.Accumulator
	others, last := m.digits[:len(m.digits)-1], m.digits[len(m.digits)-1]
	for _, d := range others {
		addend := d.times(in.Rs1, m.triple).Xor(d.Subtract.Repeat(wordWidth))
		product, _ = ripple(addend.Xor(shiftedLeft(product, d.width)), addend, d.Subtract)
	}
	return shiftedLeft(product, last.width), last.times(in.Rs1, m.triple)
}

// advance reads the next step's digits, and returns the order for the last of them.
func (m multiplier) advance(in operands, result hdl.Signal) (next order) {
	m.triple.Set(hdl.Mux(m.Busy, m.triple, result))
	unread := hdl.Mux(m.Busy, m.unread, hdl.Cat(in.Rs2, hdl.Const(1, 0)).Extend(m.unread.Width()))
	m.unread.Set(shiftedLeft(unread, m.bitsPerStep))
	top := unread.Width() - 1
	for i, d := range m.digits {
		differences := unread.Bits(top, top-d.width+1).Xor(unread.Bits(top-1, top-d.width))
		next = order{Subtract: unread.Bit(top), Choice: differences.Extend(maxDigitWidth)}
		if i < len(m.digits)-1 {
			hdl.Connect(d.order, next)
		}
		top -= d.width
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
	return highMultiplier{p, k.C, c.RegNoReset("unread", wordWidth-1)}
}

// advance reads the next bit, and orders it from the multiplier as a digit of size 0 or 1.
func (m highMultiplier) advance(in operands) order {
	unread := hdl.Mux(m.Busy, m.unread.Extend(wordWidth), in.Rs2)
	m.unread.Set(unread.Bits(wordWidth-1, 1))
	// The top bit of a signed number counts negatively.
	return order{m.Countdown.Bit(1).And(m.rightSigned), unread.Bit(0).Extend(m.Order.Choice.Width())}
}
