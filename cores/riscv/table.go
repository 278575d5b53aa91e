// Package riscv defines RV32IM, the 32-bit RISC-V instruction set with multiplication and division, and models it.
//
// One table, returned by [Table], describes every instruction. The encoder, the decoder, the model, the
// disassembler and the control of the core in package rv32 are all derived from it.
package riscv

import "slices"

// Class says what kind of work an instruction does. Left, right and imm are the operands of its [Format].
type Class uint8

// The classes of instruction.
const (
	Nop          Class = iota
	Compute            // rd = left Func right
	Load               // rd = memory[left + imm]
	Store              // RAM[left + imm] = rs2
	Branch             // if left Cond right: pc += imm
	Jump               // rd = pc + 4; pc += imm
	JumpRegister       // rd = pc + 4; pc = left + imm
	Halt               // there are no traps, so the program ends
)

// Func is what a Compute instruction computes.
type Func uint8

// The functions. Where the sign of an operand matters, [Op.Signs] gives it.
const (
	Add Func = iota
	Sub
	SetIfLess
	And
	Or
	Xor
	ShiftLeft
	ShiftRight
	Multiply     // the lower 32 bits of the product
	MultiplyHigh // the upper 32
	Divide
	Remainder
)

// Cond is the comparison of a branch.
type Cond uint8

// The comparisons.
const (
	Equal Cond = iota
	NotEqual
	Less
	GreaterOrEqual
)

// Signs says which operands are signed numbers. For a Load, Signed means that the sign is extended.
type Signs uint8

// The choices of sign.
const (
	Unsigned   Signs = iota
	Signed           // both
	LeftSigned       // only the left one
)

// Op is one row of the instruction table.
type Op struct {
	Mnemonic string
	// Pattern spells the 32 bits, the highest first. '0' and '1' identify the instruction; 'd', 'a', 'b' and 'i'
	// belong to rd, rs1, rs2 and the immediate; 'x' may be anything.
	Pattern string
	Format  Format
	Class   Class
	Func    Func // of Compute
	Cond    Cond // of Branch
	Signs   Signs
	Bytes   int // that a Load or Store moves
}

// Table returns a copy of the instruction table. No word matches two rows.
func Table() []Op { return slices.Clone(table) }

var table = []Op{
	{Mnemonic: "add", Pattern: "0000000bbbbbaaaaa000ddddd0110011", Format: threeRegisters, Class: Compute, Func: Add},
	{Mnemonic: "sub", Pattern: "0100000bbbbbaaaaa000ddddd0110011", Format: threeRegisters, Class: Compute, Func: Sub},
	{Mnemonic: "sll", Pattern: "0000000bbbbbaaaaa001ddddd0110011", Format: threeRegisters, Class: Compute, Func: ShiftLeft},
	{Mnemonic: "slt", Pattern: "0000000bbbbbaaaaa010ddddd0110011", Format: threeRegisters, Class: Compute, Func: SetIfLess, Signs: Signed},
	{Mnemonic: "sltu", Pattern: "0000000bbbbbaaaaa011ddddd0110011", Format: threeRegisters, Class: Compute, Func: SetIfLess},
	{Mnemonic: "xor", Pattern: "0000000bbbbbaaaaa100ddddd0110011", Format: threeRegisters, Class: Compute, Func: Xor},
	{Mnemonic: "srl", Pattern: "0000000bbbbbaaaaa101ddddd0110011", Format: threeRegisters, Class: Compute, Func: ShiftRight},
	{Mnemonic: "sra", Pattern: "0100000bbbbbaaaaa101ddddd0110011", Format: threeRegisters, Class: Compute, Func: ShiftRight, Signs: LeftSigned},
	{Mnemonic: "or", Pattern: "0000000bbbbbaaaaa110ddddd0110011", Format: threeRegisters, Class: Compute, Func: Or},
	{Mnemonic: "and", Pattern: "0000000bbbbbaaaaa111ddddd0110011", Format: threeRegisters, Class: Compute, Func: And},

	{Mnemonic: "addi", Pattern: "iiiiiiiiiiiiaaaaa000ddddd0010011", Format: withImmediate, Class: Compute, Func: Add},
	{Mnemonic: "slli", Pattern: "0000000iiiiiaaaaa001ddddd0010011", Format: withShift, Class: Compute, Func: ShiftLeft},
	{Mnemonic: "slti", Pattern: "iiiiiiiiiiiiaaaaa010ddddd0010011", Format: withImmediate, Class: Compute, Func: SetIfLess, Signs: Signed},
	{Mnemonic: "sltiu", Pattern: "iiiiiiiiiiiiaaaaa011ddddd0010011", Format: withImmediate, Class: Compute, Func: SetIfLess},
	{Mnemonic: "xori", Pattern: "iiiiiiiiiiiiaaaaa100ddddd0010011", Format: withImmediate, Class: Compute, Func: Xor},
	{Mnemonic: "srli", Pattern: "0000000iiiiiaaaaa101ddddd0010011", Format: withShift, Class: Compute, Func: ShiftRight},
	{Mnemonic: "srai", Pattern: "0100000iiiiiaaaaa101ddddd0010011", Format: withShift, Class: Compute, Func: ShiftRight, Signs: LeftSigned},
	{Mnemonic: "ori", Pattern: "iiiiiiiiiiiiaaaaa110ddddd0010011", Format: withImmediate, Class: Compute, Func: Or},
	{Mnemonic: "andi", Pattern: "iiiiiiiiiiiiaaaaa111ddddd0010011", Format: withImmediate, Class: Compute, Func: And},

	{Mnemonic: "lui", Pattern: "iiiiiiiiiiiiiiiiiiiiddddd0110111", Format: upperConstant, Class: Compute, Func: Add},
	{Mnemonic: "auipc", Pattern: "iiiiiiiiiiiiiiiiiiiiddddd0010111", Format: upperFromPC, Class: Compute, Func: Add},

	{Mnemonic: "mul", Pattern: "0000001bbbbbaaaaa000ddddd0110011", Format: threeRegisters, Class: Compute, Func: Multiply},
	{Mnemonic: "mulh", Pattern: "0000001bbbbbaaaaa001ddddd0110011", Format: threeRegisters, Class: Compute, Func: MultiplyHigh, Signs: Signed},
	{Mnemonic: "mulhsu", Pattern: "0000001bbbbbaaaaa010ddddd0110011", Format: threeRegisters, Class: Compute, Func: MultiplyHigh, Signs: LeftSigned},
	{Mnemonic: "mulhu", Pattern: "0000001bbbbbaaaaa011ddddd0110011", Format: threeRegisters, Class: Compute, Func: MultiplyHigh},
	{Mnemonic: "div", Pattern: "0000001bbbbbaaaaa100ddddd0110011", Format: threeRegisters, Class: Compute, Func: Divide, Signs: Signed},
	{Mnemonic: "divu", Pattern: "0000001bbbbbaaaaa101ddddd0110011", Format: threeRegisters, Class: Compute, Func: Divide},
	{Mnemonic: "rem", Pattern: "0000001bbbbbaaaaa110ddddd0110011", Format: threeRegisters, Class: Compute, Func: Remainder, Signs: Signed},
	{Mnemonic: "remu", Pattern: "0000001bbbbbaaaaa111ddddd0110011", Format: threeRegisters, Class: Compute, Func: Remainder},

	{Mnemonic: "lb", Pattern: "iiiiiiiiiiiiaaaaa000ddddd0000011", Format: indexed, Class: Load, Bytes: 1, Signs: Signed},
	{Mnemonic: "lh", Pattern: "iiiiiiiiiiiiaaaaa001ddddd0000011", Format: indexed, Class: Load, Bytes: 2, Signs: Signed},
	{Mnemonic: "lw", Pattern: "iiiiiiiiiiiiaaaaa010ddddd0000011", Format: indexed, Class: Load, Bytes: 4},
	{Mnemonic: "lbu", Pattern: "iiiiiiiiiiiiaaaaa100ddddd0000011", Format: indexed, Class: Load, Bytes: 1},
	{Mnemonic: "lhu", Pattern: "iiiiiiiiiiiiaaaaa101ddddd0000011", Format: indexed, Class: Load, Bytes: 2},
	{Mnemonic: "sb", Pattern: "iiiiiiibbbbbaaaaa000iiiii0100011", Format: indexedStore, Class: Store, Bytes: 1},
	{Mnemonic: "sh", Pattern: "iiiiiiibbbbbaaaaa001iiiii0100011", Format: indexedStore, Class: Store, Bytes: 2},
	{Mnemonic: "sw", Pattern: "iiiiiiibbbbbaaaaa010iiiii0100011", Format: indexedStore, Class: Store, Bytes: 4},

	{Mnemonic: "beq", Pattern: "iiiiiiibbbbbaaaaa000iiiii1100011", Format: comparison, Class: Branch, Cond: Equal},
	{Mnemonic: "bne", Pattern: "iiiiiiibbbbbaaaaa001iiiii1100011", Format: comparison, Class: Branch, Cond: NotEqual},
	{Mnemonic: "blt", Pattern: "iiiiiiibbbbbaaaaa100iiiii1100011", Format: comparison, Class: Branch, Cond: Less, Signs: Signed},
	{Mnemonic: "bge", Pattern: "iiiiiiibbbbbaaaaa101iiiii1100011", Format: comparison, Class: Branch, Cond: GreaterOrEqual, Signs: Signed},
	{Mnemonic: "bltu", Pattern: "iiiiiiibbbbbaaaaa110iiiii1100011", Format: comparison, Class: Branch, Cond: Less},
	{Mnemonic: "bgeu", Pattern: "iiiiiiibbbbbaaaaa111iiiii1100011", Format: comparison, Class: Branch, Cond: GreaterOrEqual},

	{Mnemonic: "jal", Pattern: "iiiiiiiiiiiiiiiiiiiiddddd1101111", Format: offset, Class: Jump},
	{Mnemonic: "jalr", Pattern: "iiiiiiiiiiiiaaaaa000ddddd1100111", Format: indexed, Class: JumpRegister},

	{Mnemonic: "fence", Pattern: "xxxxxxxxxxxxxxxxx000xxxxx0001111", Class: Nop},
	{Mnemonic: "ecall", Pattern: "00000000000000000000000001110011", Class: Halt},
	{Mnemonic: "ebreak", Pattern: "00000000000100000000000001110011", Class: Halt},
}

// Lookup finds the row of a mnemonic.
func Lookup(mnemonic string) (Op, bool) {
	i := slices.IndexFunc(table, func(op Op) bool { return op.Mnemonic == mnemonic })
	if i < 0 {
		return Op{}, false
	}
	return table[i], true
}

// bits marks the places where the pattern has the letter.
func (op Op) bits(letter byte) (marked uint32) {
	for i := range len(op.Pattern) {
		marked <<= 1
		if op.Pattern[i] == letter {
			marked |= 1
		}
	}
	return marked
}
