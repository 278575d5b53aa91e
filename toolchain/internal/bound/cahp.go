package bound

import (
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/toolchain/internal/walk/word"
)

var cahpOperations = map[cahp.Func]operation{
	cahp.Add: plain(word.Add), cahp.Sub: plain(word.Sub),
	cahp.And: plain(word.And), cahp.Xor: plain(word.Xor), cahp.Or: plain(word.Or),
	cahp.ShiftLeft: plain(word.ShiftLeft), cahp.ShiftRight: plain(word.ShiftRight), cahp.ShiftRightSigned: plain(word.ShiftRightSigned),
	cahp.Move: func(_ *word.Graph, _, right word.Word) word.Word { return right },
}

func decodeCAHP(rom []byte, address int) instruction {
	inROM := func(offset int) int { return (address + offset) & (len(rom) - 1) }
	decoded, ok := cahp.Decode([]byte{rom[address], rom[inROM(1)], rom[inROM(2)]})
	if !ok {
		return instruction{address: address}
	}
	op := decoded.Op
	in := instruction{
		kind: compute, address: address, size: op.Size(), cycles: 1, next: inROM(op.Size()), target: inROM(decoded.Imm),
		left: cahpOperand(decoded, op.Format.Left), right: cahpOperand(decoded, op.Format.Right),
		result: noRegister, operation: cahpOperations[op.Func], bytes: 2, signed: op.Signed,
	}
	if op.Byte {
		in.bytes = 1
	}
	switch op.Class {
	case cahp.Compute:
		in.result = int(decoded.A)
		if op.Func == cahp.Add && in.left == register(in.result) {
			in.step = decoded.Imm
		}
	case cahp.Load:
		in.kind, in.result = load, int(decoded.A)
	case cahp.Store:
		in.kind, in.stored = store, register(int(decoded.A))
	case cahp.Branch:
		in.kind, in.operation = branch, cahpCondition(op)
	case cahp.Jump:
		in.kind = jump
	case cahp.JumpRegister:
		in.kind, in.right = jumpRegister, constant(0)
	}
	if op.Link {
		in.result = int(cahp.RA)
	}
	if decoded.Halts() {
		in.kind = halt
	}
	return in
}

func cahpOperand(in cahp.Instruction, source cahp.Source) operand {
	switch source {
	case cahp.FieldA:
		return register(int(in.A))
	case cahp.FieldB:
		return register(int(in.B))
	case cahp.FieldC:
		return register(int(in.C))
	case cahp.Stack:
		return register(int(cahp.SP))
	case cahp.Constant:
		return constant(in.Imm)
	}
	return constant(0)
}

func cahpCondition(op cahp.Op) operation {
	switch op.Cond {
	case cahp.Equal:
		return plain(word.Equal)
	case cahp.NotEqual:
		return negated(plain(word.Equal))
	case cahp.Less:
		return less(op.Signed)
	}
	isLess := less(op.Signed)
	return func(g *word.Graph, left, right word.Word) word.Word { return g.Not(isLess(g, right, left)) }
}
