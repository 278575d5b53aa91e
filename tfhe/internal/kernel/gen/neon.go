package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
)

// avo knows only x86. So the NEON kernel is written as one for AVX2, and once its registers are
// allocated each instruction is replaced by arm64 instructions that do the same. A vector of four
// numbers becomes a pair of NEON registers: Y0 is V0 and V1, and so on.

// toNEON replaces the instructions of a compiled function.
func toNEON(function *ir.Function) error {
	t := translator{allocation: function.Allocation}
	for _, node := range function.Nodes {
		instruction, ok := node.(*ir.Instruction)
		if !ok {
			t.nodes = append(t.nodes, node)
			continue
		}
		t.present = instruction
		if !t.integerInstruction(instruction) && !t.vectorInstruction(instruction) {
			return fmt.Errorf("%s: no translation of %s for arm64", function.Name, instruction.Opcode)
		}
	}
	function.Nodes, function.ISA, function.LocalSize = t.nodes, nil, 0
	return nil
}

// integerInstruction translates an instruction without vectors, or reports false.
// Jumps may follow only SUBQ, CMPQ and TESTQ: no other sets the flags here.
func (t *translator) integerInstruction(in *ir.Instruction) bool {
	o := in.Operands
	arithmetic := map[string]string{"ADDQ": "ADD", "SUBQ": "SUBS", "IMULQ": "MUL", "ANDQ": "AND", "SHLQ": "LSL", "SHRQ": "LSR"}
	jumps := map[string]string{"JE": "BEQ", "JG": "BGT", "JGE": "BGE", "JLE": "BLE"}
	switch in.Opcode {
	case "ADDQ", "SUBQ", "IMULQ", "ANDQ", "SHLQ", "SHRQ":
		t.emit(arithmetic[in.Opcode], t.integer(o[0]), general(o[1]))
	case "JE", "JG", "JGE", "JLE":
		t.emit(jumps[in.Opcode], o[0].Asm())
	case "MOVQ":
		t.emit("MOVD", t.source(o[0]), general(o[1]))
	case "LEAQ":
		t.emit("MOVD", "$"+t.memory(o[0]), general(o[1]))
	case "CMPQ":
		t.emit("CMP", t.integer(o[1]), general(o[0]))
	case "TESTQ":
		t.emit("TST", general(o[1]), general(o[0]))
	case "PREFETCHT0":
		t.emit("PRFM", t.memory(o[0]), "PLDL1KEEP")
	case "RET":
		t.emit("RET")
	case "VZEROUPPER":
	default:
		return false
	}
	return true
}

// vectorInstruction translates an instruction with vectors, or reports false.
// Its operands are in Go's order, with the destination last.
func (t *translator) vectorInstruction(in *ir.Instruction) bool {
	o := in.Operands
	switch in.Opcode {
	case "VADDPD":
		t.pairwise(fadd, t.vector(o[0]), pairOf(o[1]), pairOf(o[2]))
	case "VSUBPD":
		t.pairwise(fsub, t.vector(o[0]), pairOf(o[1]), pairOf(o[2]))
	case "VMULPD":
		t.pairwise(fmul, t.vector(o[0]), pairOf(o[1]), pairOf(o[2]))
	case "VPSUBD":
		t.pairwise(sub32, t.vector(o[0]), pairOf(o[1]), pairOf(o[2]))
	case "VPMULLD":
		t.pairwise(mul32, t.vector(o[0]), pairOf(o[1]), pairOf(o[2]))
	case "VUNPCKLPD":
		t.pairwise(zip1, t.vector(o[0]), pairOf(o[1]), pairOf(o[2]))
	case "VUNPCKHPD":
		t.pairwise(zip2, t.vector(o[0]), pairOf(o[1]), pairOf(o[2]))
	case "VFMADD231PD":
		t.pairwise(fmla, t.vector(o[0]), pairOf(o[1]), pairOf(o[2]))
	case "VFNMADD231PD":
		t.pairwise(fmls, t.vector(o[0]), pairOf(o[1]), pairOf(o[2]))
	case "VFMADD213PD":
		t.copy(t.vector(o[0]), t.spare())
		t.replaceFactor(fmla, o)
	case "VFNMADD213PD":
		t.copy(t.vector(o[0]), t.spare())
		t.replaceFactor(fmls, o)
	case "VFMSUB213PD":
		t.pairwise(fneg, t.vector(o[0]), t.spare())
		t.replaceFactor(fmla, o)
	case "VROUNDPD": // always to the nearest, ties to even
		t.pairwise(frintn, t.vector(o[1]), pairOf(o[2]))
	default:
		return t.moveInstruction(in)
	}
	return true
}

// replaceFactor ends a fused multiply-add that overwrites a factor, where NEON overwrites the
// addend. The addend is in the spare pair.
func (t *translator) replaceFactor(op neonOp, o []operand.Op) {
	t.pairwise(op, pairOf(o[1]), pairOf(o[2]), t.spare())
	t.copy(t.spare(), pairOf(o[2]))
}

// moveInstruction translates an instruction that only moves numbers, or reports false.
func (t *translator) moveInstruction(in *ir.Instruction) bool {
	o := in.Operands
	from, to := o[0], o[len(o)-1]
	switch {
	case in.Opcode == "VMOVUPD" && operand.IsMem(to):
		t.emit("FSTPQ", pairOf(from).String(), t.memory(to))
	case in.Opcode == "VMOVUPD" && operand.IsMem(from):
		t.emit("FLDPQ", t.memory(from), pairOf(to).String())
	case in.Opcode == "VMOVUPD":
		t.copy(pairOf(from), pairOf(to))
	case in.Opcode == "VMOVQ":
		t.emit("FMOVD", general(from), fmt.Sprint("F", pairOf(to).low))
	case in.Opcode == "VBROADCASTSD" && operand.IsMem(from):
		t.broadcast(from, pairOf(to), "D2")
	case in.Opcode == "VPBROADCASTD":
		t.broadcast(from, pairOf(to), "S4")
	case in.Opcode == "VBROADCASTSD":
		t.emit("VDUP", fmt.Sprintf("V%d.D[0]", pairOf(from).low), fmt.Sprintf("V%d.D2", pairOf(to).low))
		t.move(pairOf(to).low, pairOf(to).high)
	// The next two join halves, in an order that is safe when the destination is also a source.
	case in.Opcode == "VINSERTF128" && from == operand.U8(1):
		t.move(pairOf(o[1]).low, pairOf(to).high)
		t.move(pairOf(o[2]).low, pairOf(to).low)
	case in.Opcode == "VPERM2F128" && from == operand.U8(0x31):
		t.move(pairOf(o[2]).high, pairOf(to).low)
		t.move(pairOf(o[1]).high, pairOf(to).high)
	default:
		return false
	}
	return true
}
