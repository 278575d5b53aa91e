package cahp

import "github.com/vsp/vsp/cores/internal/immediate"

// Source says where an operand comes from.
type Source uint8

// The sources of an operand.
const (
	Unused   Source = iota
	FieldA          // the register named by bits 11:8
	FieldB          // the register named by bits 15:12
	FieldC          // the register named by bits 19:16
	Stack           // sp
	Constant        // the immediate
)

// The lowest bits of the three register fields.
const (
	fieldA = 8
	fieldB = 12
	fieldC = 16
)

// Format describes the operands of an instruction.
type Format struct {
	// Syntax shows how they are written: a, b and c stand for registers, i for the immediate, s for sp.
	Syntax      string
	Left, Right Source
	Imm         Immediate
}

var (
	threeRegisters = Format{"a, b, c", FieldB, FieldC, NoImmediate}
	withImmediate  = Format{"a, b, i", FieldB, Constant, Signed10}
	withShift      = Format{"a, b, i", FieldB, Constant, LongShift}
	constant       = Format{"a, i", Unused, Constant, Signed10}
	memory         = Format{"a, i(b)", FieldB, Constant, Signed10}
	comparison     = Format{"b, a, i", FieldB, FieldA, Signed10}
	copyRegister   = Format{"a, b", Unused, FieldB, NoImmediate}
	twoRegisters   = Format{"a, b", FieldA, FieldB, NoImmediate}
	shortImmediate = Format{"a, i", FieldA, Constant, Signed6}
	shortShift     = Format{"a, i", FieldA, Constant, ShortShift}
	shortConstant  = Format{"a, i", Unused, Constant, Signed6}
	upperConstant  = Format{"a, i", Unused, Constant, Upper6}
	stackSlot      = Format{"a, i(s)", Stack, Constant, StackOffset}
	target         = Format{"a", FieldA, Unused, NoImmediate}
	offset         = Format{"i", Unused, Unused, Signed11}
)

// Immediate is a way to pack a number into an instruction.
type Immediate uint8

// The kinds of immediate.
const (
	NoImmediate Immediate = iota
	Signed10
	Signed6
	Signed11
	LongShift
	ShortShift
	Upper6
	StackOffset
)

var layouts = [...]immediate.Layout{
	Signed10:    {Bits: []int{16, 17, 18, 19, 20, 21, 22, 23, 6, 7}, Signed: true},
	Signed6:     {Bits: []int{12, 13, 14, 15, 6, 7}, Signed: true},
	Signed11:    {Bits: []int{5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}, Signed: true},
	LongShift:   {Bits: []int{16, 17, 18, 19}},
	ShortShift:  {Bits: []int{12, 13, 14, 15}},
	Upper6:      {Bits: []int{12, 13, 14, 15, 6, 7}, Shift: 10},
	StackOffset: {Bits: []int{12, 13, 14, 15, 6, 7}, Shift: 1},
}

// Wiring gives, for each bit of the immediate's 16-bit value from the lowest up, the bit of the instruction that
// supplies it, or -1 for a constant 0.
func (k Immediate) Wiring() (wiring [16]int) {
	layouts[k].Wire(wiring[:])
	return wiring
}

// Range describes the values that fit: the multiples of step from low to high.
func (k Immediate) Range() (low, high, step int) {
	layout := layouts[k]
	step = 1 << layout.Shift
	span := step << len(layout.Bits)
	if layout.Signed {
		low = -span / 2
	}
	return low, low + span - step, step
}

// Fits reports whether the immediate can hold the value.
func (k Immediate) Fits(value int) bool {
	low, high, step := k.Range()
	return low <= value && value <= high && value%step == 0
}
