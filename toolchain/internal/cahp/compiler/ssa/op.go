package ssa

// Op says what a Value computes.
type Op uint8

// The operations. Every value is one 16-bit word, and arithmetic wraps.
const (
	// Leaves have no arguments, belong to no block, and are known by link time.
	Const Op = iota // the number Aux
	Addr            // the address of Sym, plus Aux
	Local           // the address of Slot, plus Aux

	Param // word Aux of the function's arguments; in the entry block
	Phi   // one argument for each predecessor
	Copy  // what a replaced value becomes, until Func.Sweep removes it

	Add
	Sub
	And
	Or
	Xor
	Shl // like the hardware's, shifts take any unsigned count
	Shr
	Sar
	Mul
	Div
	DivU
	Rem
	RemU

	// Comparisons give 0 or 1.
	Eq
	Ne
	Lt
	Le
	LtU
	LeU

	Extend // copies bit 7 into the high byte
	Load   // from Args[0]; Aux is a Width
	Store  // Args[1] to Args[0]; Aux is Word or Byte
	Call   // Args[0] with the other arguments, the first Aux of them in registers
	Result // word Aux of what the call Args[0] returns; follows the call directly
)

// The widths of a memory access.
const (
	Word = iota
	Byte
	SignedByte
)

// ArgRegisters is how many words of arguments travel in registers.
const ArgRegisters = 6

var opNames = [...]string{
	"const", "addr", "local", "param", "phi", "copy",
	"add", "sub", "and", "or", "xor", "shl", "shr", "sar", "mul", "div", "divu", "rem", "remu",
	"eq", "ne", "lt", "le", "ltu", "leu", "extend", "load", "store", "call", "result",
}

func (op Op) String() string { return opNames[op] }

// IsLeaf reports whether op is Const, Addr or Local.
func (op Op) IsLeaf() bool { return op <= Local }

// IsBinary reports whether op is a pure function of two words.
func (op Op) IsBinary() bool { return op >= Add && op <= LeU }

// IsPure reports whether op depends on its arguments alone and has no effect.
func (op Op) IsPure() bool { return op >= Add && op <= Extend }

// IsCompare reports whether op is a comparison.
func (op Op) IsCompare() bool { return op >= Eq && op <= LeU }

// Commutes reports whether op's arguments may be exchanged.
func (op Op) Commutes() bool {
	switch op {
	case Add, And, Or, Xor, Mul, Eq, Ne:
		return true
	}
	return false
}

// Negate returns the comparison that holds exactly when x op y does not.
func Negate[T any](op Op, x, y T) (Op, T, T) {
	switch op {
	case Eq:
		return Ne, x, y
	case Ne:
		return Eq, x, y
	case Lt:
		return Le, y, x
	case Le:
		return Lt, y, x
	case LtU:
		return LeU, y, x
	}
	return LtU, y, x
}

// Wrap reduces n to a signed 16-bit number, the form in which Aux holds constants.
func Wrap(n int) int { return int(int16(n)) }

// Eval computes a binary operation. It reports false for a division by zero.
func Eval(op Op, x, y int) (int, bool) {
	x, y = Wrap(x), Wrap(y)
	ux, uy := int(uint16(x)), int(uint16(y))
	if op >= Div && op <= RemU && y == 0 {
		return 0, false
	}
	var n int
	switch op {
	case Add:
		n = x + y
	case Sub:
		n = x - y
	case And:
		n = x & y
	case Or:
		n = x | y
	case Xor:
		n = x ^ y
	case Shl:
		n = x << uy
	case Shr:
		n = ux >> uy
	case Sar:
		n = x >> uy
	case Mul:
		n = x * y
	case Div:
		n = x / y
	case DivU:
		n = ux / uy
	case Rem:
		n = x % y
	case RemU:
		n = ux % uy
	default:
		if Holds(op, x, y) {
			n = 1
		}
	}
	return Wrap(n), true
}

// Holds evaluates a comparison.
func Holds(op Op, x, y int) bool {
	switch op {
	case Eq:
		return int16(x) == int16(y)
	case Ne:
		return int16(x) != int16(y)
	case Lt:
		return int16(x) < int16(y)
	case Le:
		return int16(x) <= int16(y)
	case LtU:
		return uint16(x) < uint16(y)
	}
	return uint16(x) <= uint16(y)
}
