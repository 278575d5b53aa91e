// Package cahp defines the CAHPv3 instruction set and models it.
//
// One table, returned by [Table], describes every instruction. The encoder, the decoder, the model, the
// assembler, the disassembler and the hardware decoder of the cores are all derived from it.
package cahp

import "slices"

// Class says what kind of work an instruction does. Left, right and imm are the operands of its [Format].
type Class uint8

// The classes of instruction.
const (
	Nop          Class = iota
	Compute            // a = left Func right
	Load               // a = RAM[left + imm]
	Store              // RAM[left + imm] = a
	Branch             // if left Cond right: pc += imm
	Jump               // pc += imm
	JumpRegister       // pc = left
)

// Func is an operation of the ALU. The first eight have the values that encode them in bits 5:3.
type Func uint8

// The operations of the ALU.
const (
	Add Func = iota
	Sub
	And
	Xor
	Or
	ShiftLeft
	ShiftRight
	ShiftRightSigned
	Move // the right operand
)

// Cond is the comparison of a branch.
type Cond uint8

// The comparisons.
const (
	Equal Cond = iota
	NotEqual
	Less
	LessOrEqual
)

// Op is one row of the instruction table.
type Op struct {
	Mnemonic string
	// Pattern spells the 16 or 24 bits, the highest first. '0' and '1' identify the instruction; 'a', 'b', 'c' and
	// 'i' belong to operands; 'x' may be anything; '-' is reserved: it must be 0, but hardware need not check.
	Pattern string
	Format  Format
	Class   Class
	Func    Func // of Compute; Add, which forms the address, for Load and Store
	Cond    Cond // of Branch
	Signed  bool // a Branch compares signed numbers; a byte Load extends the sign
	Byte    bool // a Load or Store moves one byte
	Link    bool // a jump leaves the next instruction's address in ra
}

// Table returns a copy of the instruction table. No word matches two rows.
func Table() []Op { return slices.Clone(table) }

var table = []Op{
	{Mnemonic: "add", Pattern: "----ccccbbbbaaaa--000001", Format: threeRegisters, Class: Compute, Func: Add},
	{Mnemonic: "sub", Pattern: "----ccccbbbbaaaa--001001", Format: threeRegisters, Class: Compute, Func: Sub},
	{Mnemonic: "and", Pattern: "----ccccbbbbaaaa--010001", Format: threeRegisters, Class: Compute, Func: And},
	{Mnemonic: "xor", Pattern: "----ccccbbbbaaaa--011001", Format: threeRegisters, Class: Compute, Func: Xor},
	{Mnemonic: "or", Pattern: "----ccccbbbbaaaa--100001", Format: threeRegisters, Class: Compute, Func: Or},
	{Mnemonic: "lsl", Pattern: "----ccccbbbbaaaa--101001", Format: threeRegisters, Class: Compute, Func: ShiftLeft},
	{Mnemonic: "lsr", Pattern: "----ccccbbbbaaaa--110001", Format: threeRegisters, Class: Compute, Func: ShiftRight},
	{Mnemonic: "asr", Pattern: "----ccccbbbbaaaa--111001", Format: threeRegisters, Class: Compute, Func: ShiftRightSigned},

	{Mnemonic: "addi", Pattern: "iiiiiiiibbbbaaaaii000011", Format: withImmediate, Class: Compute, Func: Add},
	{Mnemonic: "andi", Pattern: "iiiiiiiibbbbaaaaii010011", Format: withImmediate, Class: Compute, Func: And},
	{Mnemonic: "xori", Pattern: "iiiiiiiibbbbaaaaii011011", Format: withImmediate, Class: Compute, Func: Xor},
	{Mnemonic: "ori", Pattern: "iiiiiiiibbbbaaaaii100011", Format: withImmediate, Class: Compute, Func: Or},
	{Mnemonic: "lsli", Pattern: "----iiiibbbbaaaa--101011", Format: withShift, Class: Compute, Func: ShiftLeft},
	{Mnemonic: "lsri", Pattern: "----iiiibbbbaaaa--110011", Format: withShift, Class: Compute, Func: ShiftRight},
	{Mnemonic: "asri", Pattern: "----iiiibbbbaaaa--111011", Format: withShift, Class: Compute, Func: ShiftRightSigned},
	{Mnemonic: "li", Pattern: "iiiiiiii----aaaaii110101", Format: constant, Class: Compute, Func: Move},

	{Mnemonic: "lw", Pattern: "iiiiiiiibbbbaaaaii010101", Format: memory, Class: Load},
	{Mnemonic: "lb", Pattern: "iiiiiiiibbbbaaaaii100101", Format: memory, Class: Load, Byte: true, Signed: true},
	{Mnemonic: "lbu", Pattern: "iiiiiiiibbbbaaaaii000101", Format: memory, Class: Load, Byte: true},
	{Mnemonic: "sw", Pattern: "iiiiiiiibbbbaaaaii011101", Format: memory, Class: Store},
	{Mnemonic: "sb", Pattern: "iiiiiiiibbbbaaaaii001101", Format: memory, Class: Store, Byte: true},

	{Mnemonic: "beq", Pattern: "iiiiiiiibbbbaaaaii001111", Format: comparison, Class: Branch, Cond: Equal},
	{Mnemonic: "bne", Pattern: "iiiiiiiibbbbaaaaii101111", Format: comparison, Class: Branch, Cond: NotEqual},
	{Mnemonic: "blt", Pattern: "iiiiiiiibbbbaaaaii110111", Format: comparison, Class: Branch, Cond: Less, Signed: true},
	{Mnemonic: "bltu", Pattern: "iiiiiiiibbbbaaaaii010111", Format: comparison, Class: Branch, Cond: Less},
	{Mnemonic: "ble", Pattern: "iiiiiiiibbbbaaaaii111111", Format: comparison, Class: Branch, Cond: LessOrEqual, Signed: true},
	{Mnemonic: "bleu", Pattern: "iiiiiiiibbbbaaaaii011111", Format: comparison, Class: Branch, Cond: LessOrEqual},

	{Mnemonic: "nop", Pattern: "xxxxxxxx0xxxx000", Class: Nop},
	{Mnemonic: "mov", Pattern: "bbbbaaaa11000000", Format: copyRegister, Class: Compute, Func: Move},
	{Mnemonic: "add2", Pattern: "bbbbaaaa10000000", Format: twoRegisters, Class: Compute, Func: Add},
	{Mnemonic: "sub2", Pattern: "bbbbaaaa10001000", Format: twoRegisters, Class: Compute, Func: Sub},
	{Mnemonic: "and2", Pattern: "bbbbaaaa10010000", Format: twoRegisters, Class: Compute, Func: And},
	{Mnemonic: "xor2", Pattern: "bbbbaaaa10011000", Format: twoRegisters, Class: Compute, Func: Xor},
	{Mnemonic: "or2", Pattern: "bbbbaaaa10100000", Format: twoRegisters, Class: Compute, Func: Or},
	{Mnemonic: "lsl2", Pattern: "bbbbaaaa10101000", Format: twoRegisters, Class: Compute, Func: ShiftLeft},
	{Mnemonic: "lsr2", Pattern: "bbbbaaaa10110000", Format: twoRegisters, Class: Compute, Func: ShiftRight},
	{Mnemonic: "asr2", Pattern: "bbbbaaaa10111000", Format: twoRegisters, Class: Compute, Func: ShiftRightSigned},

	{Mnemonic: "addi2", Pattern: "iiiiaaaaii000010", Format: shortImmediate, Class: Compute, Func: Add},
	{Mnemonic: "andi2", Pattern: "iiiiaaaaii010010", Format: shortImmediate, Class: Compute, Func: And},
	{Mnemonic: "lsli2", Pattern: "iiiiaaaa--101010", Format: shortShift, Class: Compute, Func: ShiftLeft},
	{Mnemonic: "lsri2", Pattern: "iiiiaaaa--110010", Format: shortShift, Class: Compute, Func: ShiftRight},
	{Mnemonic: "asri2", Pattern: "iiiiaaaa--111010", Format: shortShift, Class: Compute, Func: ShiftRightSigned},
	{Mnemonic: "lsi", Pattern: "iiiiaaaaii110100", Format: shortConstant, Class: Compute, Func: Move},
	{Mnemonic: "lui", Pattern: "iiiiaaaaii000100", Format: upperConstant, Class: Compute, Func: Move},

	{Mnemonic: "lwsp", Pattern: "iiiiaaaaii010100", Format: stackSlot, Class: Load},
	{Mnemonic: "swsp", Pattern: "iiiiaaaaii011100", Format: stackSlot, Class: Store},

	{Mnemonic: "jr", Pattern: "----aaaa---00110", Format: target, Class: JumpRegister},
	{Mnemonic: "jalr", Pattern: "----aaaa---10110", Format: target, Class: JumpRegister, Link: true},
	{Mnemonic: "js", Pattern: "iiiiiiiiiii01110", Format: offset, Class: Jump},
	{Mnemonic: "jsal", Pattern: "iiiiiiiiiii11110", Format: offset, Class: Jump, Link: true},
}

// Lookup finds the row of a mnemonic.
func Lookup(mnemonic string) (Op, bool) {
	i := slices.IndexFunc(table, func(op Op) bool { return op.Mnemonic == mnemonic })
	if i < 0 {
		return Op{}, false
	}
	return table[i], true
}

// Size is the instruction's length in bytes.
func (op Op) Size() int { return len(op.Pattern) / 8 }

// match returns the bits that identify the instruction: a word encodes it if word&mask == value.
func (op Op) match() (mask, value uint32) { return op.bits('0') | op.bits('1'), op.bits('1') }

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
