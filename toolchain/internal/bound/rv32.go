package bound

import (
	"encoding/binary"

	"github.com/vsp/vsp/cores/riscv"
	"github.com/vsp/vsp/toolchain/internal/walk/word"
)

func decodeRV32(rom []byte, address int) instruction {
	const size = 4
	if address < 0 || address%size != 0 || address+size > len(rom) {
		return instruction{address: address}
	}
	decoded, ok := riscv.Decode(binary.LittleEndian.Uint32(rom[address:]))
	if !ok {
		return instruction{address: address}
	}
	op := decoded.Op
	source := func(source riscv.Source, number riscv.Reg) operand {
		return map[riscv.Source]operand{
			riscv.Zero: constant(0), riscv.Register: register(int(number)), riscv.Constant: constant(int(decoded.Imm)), riscv.PC: constant(address),
		}[source]
	}
	in := instruction{
		kind: compute, address: address, size: size, cycles: rv32Cycles(op), next: address + size, target: address + int(decoded.Imm),
		left: source(op.Format.Left, decoded.Rs1), right: source(op.Format.Right, decoded.Rs2), stored: register(int(decoded.Rs2)),
		result: int(decoded.Rd), operation: rv32Operation(op), bytes: op.Bytes, signed: op.Signs == riscv.Signed,
	}
	if decoded.Rd == 0 {
		in.result = noRegister
	}
	switch op.Class {
	case riscv.Compute:
		if op.Func == riscv.Add && in.left == register(in.result) {
			in.step = int(decoded.Imm)
		}
	case riscv.Load:
		in.kind = load
	case riscv.Store:
		in.kind = store
	case riscv.Branch:
		in.kind, in.operation = branch, rv32Condition(op)
	case riscv.Jump:
		in.kind = jump
	case riscv.JumpRegister:
		in.kind = jumpRegister
	}
	if op.Class == riscv.Halt || op.Class == riscv.Jump && decoded.Imm == 0 {
		in.kind = halt
		if decoded.Rd != 0 { // a jump that writes a register halts when it has stayed twice
			in.cycles *= 2
		}
	}
	return in
}

func rv32Condition(op riscv.Op) operation {
	switch op.Cond {
	case riscv.Equal:
		return plain(word.Equal)
	case riscv.NotEqual:
		return negated(plain(word.Equal))
	case riscv.Less:
		return less(op.Signs == riscv.Signed)
	}
	return negated(less(op.Signs == riscv.Signed))
}

func rv32Operation(op riscv.Op) operation {
	switch op.Func {
	case riscv.SetIfLess:
		isLess := less(op.Signs == riscv.Signed)
		return func(g *word.Graph, left, right word.Word) word.Word {
			return g.Resize(isLess(g, left, right), 32, false)
		}
	case riscv.ShiftLeft:
		return rv32Shift(word.ShiftLeft)
	case riscv.ShiftRight:
		if op.Signs == riscv.LeftSigned {
			return rv32Shift(word.ShiftRightSigned)
		}
		return rv32Shift(word.ShiftRight)
	case riscv.MultiplyHigh:
		return func(g *word.Graph, left, right word.Word) word.Word {
			left, right = g.Resize(left, 64, op.Signs != riscv.Unsigned), g.Resize(right, 64, op.Signs == riscv.Signed)
			return g.Slice(g.Apply(word.Mul, left, right), 32, 32)
		}
	case riscv.Divide, riscv.Remainder:
		return rv32Division(op)
	}
	return plain(map[riscv.Func]word.Op{
		riscv.Add: word.Add, riscv.Sub: word.Sub, riscv.And: word.And, riscv.Or: word.Or, riscv.Xor: word.Xor, riscv.Multiply: word.Mul,
	}[op.Func])
}

func rv32Shift(op word.Op) operation {
	return func(g *word.Graph, left, count word.Word) word.Word {
		return g.Apply(op, left, g.ApplyConst(word.And, count, 31))
	}
}

func rv32Division(op riscv.Op) operation {
	return func(g *word.Graph, left, right word.Word) word.Word {
		quotient, remainder := g.Divide(left, right, op.Signs == riscv.Signed, word.Mask(32))
		if op.Func == riscv.Divide {
			return quotient
		}
		return remainder
	}
}
