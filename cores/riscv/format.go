package riscv

import (
	"slices"

	"github.com/vsp/vsp/cores/internal/immediate"
)

// Source says where an operand comes from.
type Source uint8

// The sources of an operand.
const (
	Zero     Source = iota
	Register        // rs1 on the left, rs2 on the right
	Constant        // the immediate
	PC              // the instruction's own address
)

// The lowest bits of the three register fields.
const (
	fieldRd  = 7
	fieldRs1 = 15
	fieldRs2 = 20
)

// Format describes the operands of an instruction.
type Format struct {
	// Syntax shows how they are written: d, a and b stand for rd, rs1 and rs2, and i for the immediate.
	Syntax      string
	Left, Right Source
	Imm         Immediate
}

var (
	threeRegisters = Format{"d, a, b", Register, Register, NoImmediate}
	withImmediate  = Format{"d, a, i", Register, Constant, TypeI}
	withShift      = Format{"d, a, i", Register, Constant, ShiftAmount}
	upperConstant  = Format{"d, i", Zero, Constant, TypeU}
	upperFromPC    = Format{"d, i", PC, Constant, TypeU}
	indexed        = Format{"d, i(a)", Register, Constant, TypeI}
	indexedStore   = Format{"b, i(a)", Register, Constant, TypeS}
	comparison     = Format{"a, b, i", Register, Register, TypeB}
	offset         = Format{"d, i", Zero, Zero, TypeJ}
)

// Immediate is a way to pack a number into an instruction.
type Immediate uint8

// The kinds of immediate, by the letters of the RISC-V specification.
const (
	NoImmediate Immediate = iota
	TypeI
	TypeS
	TypeB
	TypeU
	TypeJ
	ShiftAmount
)

var layouts = [...]immediate.Layout{
	TypeI:       {Bits: span(20, 31), Signed: true},
	TypeS:       {Bits: slices.Concat(span(7, 11), span(25, 31)), Signed: true},
	TypeB:       {Bits: slices.Concat(span(8, 11), span(25, 30), []int{7, 31}), Shift: 1, Signed: true},
	TypeU:       {Bits: span(12, 31), Shift: 12, Signed: true},
	TypeJ:       {Bits: slices.Concat(span(21, 30), []int{20}, span(12, 19), []int{31}), Shift: 1, Signed: true},
	ShiftAmount: {Bits: span(20, 24)},
}

func span(first, last int) (positions []int) {
	for position := first; position <= last; position++ {
		positions = append(positions, position)
	}
	return positions
}

// Wiring gives, for each bit of the immediate's 32-bit value from the lowest up, the bit of the instruction that
// supplies it, or -1 for a constant 0.
func (k Immediate) Wiring() (wiring [32]int) {
	layouts[k].Wire(wiring[:])
	return wiring
}
