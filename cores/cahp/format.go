package cahp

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

type immediateLayout struct {
	bits   []int // positions in the instruction, lowest bit of the number first
	shift  int
	signed bool
}

var layouts = [...]immediateLayout{
	Signed10:    {bits: []int{16, 17, 18, 19, 20, 21, 22, 23, 6, 7}, signed: true},
	Signed6:     {bits: []int{12, 13, 14, 15, 6, 7}, signed: true},
	Signed11:    {bits: []int{5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}, signed: true},
	LongShift:   {bits: []int{16, 17, 18, 19}},
	ShortShift:  {bits: []int{12, 13, 14, 15}},
	Upper6:      {bits: []int{12, 13, 14, 15, 6, 7}, shift: 10},
	StackOffset: {bits: []int{12, 13, 14, 15, 6, 7}, shift: 1},
}

// Wiring gives, for each bit of the immediate's 16-bit value from the lowest up, the bit of the instruction that
// supplies it, or -1 for a constant 0.
func (k Immediate) Wiring() (wiring [16]int) {
	layout := layouts[k]
	for i := range wiring {
		switch at := i - layout.shift; {
		case at >= 0 && at < len(layout.bits):
			wiring[i] = layout.bits[at]
		case at >= 0 && layout.signed:
			wiring[i] = layout.bits[len(layout.bits)-1]
		default:
			wiring[i] = -1
		}
	}
	return wiring
}

// Range describes the values that fit: the multiples of step from low to high.
func (k Immediate) Range() (low, high, step int) {
	layout := layouts[k]
	step = 1 << layout.shift
	span := step << len(layout.bits)
	if layout.signed {
		low = -span / 2
	}
	return low, low + span - step, step
}

// Fits reports whether the immediate can hold the value.
func (k Immediate) Fits(value int) bool {
	low, high, step := k.Range()
	return low <= value && value <= high && value%step == 0
}

func (k Immediate) pack(value int) (word uint32) {
	layout := &layouts[k]
	for i, position := range layout.bits {
		word |= uint32(value>>(layout.shift+i)&1) << position
	}
	return word
}

func (k Immediate) unpack(word uint32) (value int) {
	layout := &layouts[k]
	for i, position := range layout.bits {
		value |= int(word>>position&1) << i
	}
	if width := len(layout.bits); layout.signed && value>>(width-1) != 0 {
		value -= 1 << width
	}
	return value << layout.shift
}
