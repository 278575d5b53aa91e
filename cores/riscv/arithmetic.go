package riscv

import "math"

// numbers reads the operands as the instruction means them. In 64 bits, no quotient overflows.
func (op *Op) numbers(left, right uint32) (a, b int64) {
	switch op.Signs {
	case Signed:
		return int64(int32(left)), int64(int32(right))
	case LeftSigned:
		return int64(int32(left)), int64(right)
	}
	return int64(left), int64(right)
}

func (op *Op) compute(left, right uint32) uint32 {
	a, b := op.numbers(left, right)
	switch op.Func {
	case Add:
		return left + right
	case Sub:
		return left - right
	case SetIfLess:
		if a < b {
			return 1
		}
	case And:
		return left & right
	case Or:
		return left | right
	case Xor:
		return left ^ right
	case ShiftLeft:
		return left << (right % 32)
	case ShiftRight:
		return uint32(a >> (right % 32))
	case Multiply:
		return left * right
	case MultiplyHigh:
		return uint32(a * b >> 32)
	case Divide:
		if b == 0 {
			return math.MaxUint32
		}
		return uint32(a / b)
	case Remainder:
		if b == 0 {
			return left
		}
		return uint32(a % b)
	}
	return 0
}

func (op *Op) taken(left, right uint32) bool {
	a, b := op.numbers(left, right)
	switch op.Cond {
	case Equal:
		return a == b
	case NotEqual:
		return a != b
	case Less:
		return a < b
	}
	return a >= b
}
