package rv32_test

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/riscv"
	"github.com/vsp/vsp/cores/rv32"
)

// program is the two memories at the start.
type program struct{ rom, ram []byte }

func (p program) model(t testing.TB) *riscv.Machine {
	t.Helper()
	m, err := riscv.NewMachine(p.rom, p.ram)
	require.NoError(t, err)
	return m
}

func (p program) runModel(t testing.TB) *riscv.Machine {
	t.Helper()
	m := p.model(t)
	require.NoError(t, m.Run(100_000))
	return m
}

func instruction(mnemonic string, rd, rs1, rs2 riscv.Reg, imm int32) riscv.Instruction {
	op, _ := riscv.Lookup(mnemonic)
	return riscv.Instruction{Op: op, Rd: rd, Rs1: rs1, Rs2: rs2, Imm: imm}
}

// loadConstant takes two instructions, whatever the value.
func loadConstant(rd riscv.Reg, value int32) []riscv.Instruction {
	low := value << 20 >> 20
	return []riscv.Instruction{instruction("lui", rd, 0, 0, value-low), instruction("addi", rd, rd, 0, low)}
}

func assemble(t testing.TB, code ...riscv.Instruction) (bytes []byte) {
	t.Helper()
	for _, in := range code {
		word, err := in.Encode()
		require.NoError(t, err)
		bytes = binary.LittleEndian.AppendUint32(bytes, word)
	}
	return bytes
}

// edgeValues are the operands at which arithmetic tends to go wrong.
var edgeValues = []int32{0, 1, -1, 2, -2, 3, -7, 31, 32, 0xffff, 0x10000, 0x1ffff, -0x10000, 1<<31 - 1, -1 << 31, -1<<31 + 1, 0x55555555}

const (
	blockSize = 32 // bytes: room for the longest block
	maxBlocks = 100
	checksum  = riscv.Reg(9) // adds up the results, so that the end of a program depends on them all
)

// generator writes programs that always halt, and never fault. A program is a chain of blocks, which lie anywhere in the
// ROM with noise between them. Each tries one instruction, and jumps to the next.
type generator struct {
	*rand.Rand
	config rv32.Config
	table  []riscv.Op
}

// reg returns any register but the checksum, and mostly one of a few, so that operands and results meet.
func (g generator) reg() riscv.Reg {
	r := riscv.Reg(g.IntN([]int{4, 32}[g.IntN(2)]))
	if r == checksum {
		return 0
	}
	return r
}

func (g generator) value() int32 {
	if g.IntN(2) == 0 {
		return edgeValues[g.IntN(len(edgeValues))]
	}
	return int32(g.Uint32()) >> g.IntN(32)
}

// randomInstruction fills in the operands of a row with noise.
func (g generator) randomInstruction(op riscv.Op) riscv.Instruction {
	var word uint32
	for _, letter := range op.Pattern {
		word <<= 1
		if letter == '1' || letter != '0' && g.IntN(2) == 0 {
			word |= 1
		}
	}
	in, _ := riscv.Decode(word)
	in.Rd, in.Rs1, in.Rs2 = g.reg(), g.reg(), g.reg()
	return in
}

// dataAddress returns a place that the access may touch. Loads from the ROM keep off its last block, which has the halt.
func (g generator) dataAddress(op riscv.Op) int32 {
	base, size := riscv.RAMBase, g.config.RAMSize
	switch {
	case op.Class == riscv.Load && g.IntN(3) == 0:
		base, size = 0, g.config.ROMSize-blockSize
	case g.IntN(2) == 0:
		size = 8 // where loads find what was stored
	}
	return int32(base + g.IntN(size)/op.Bytes*op.Bytes)
}

// block returns the code at an address, which goes on to next.
func (g generator) block(address, next int32) (code []riscv.Instruction) {
	in := g.randomInstruction(g.table[g.IntN(len(g.table))])
	here := func() int32 { return address + 4*int32(len(code)) }
	loadBase := func(target int32) {
		in.Rs1 = max(in.Rs1, 1)
		code = loadConstant(in.Rs1, target-in.Imm)
	}
	switch in.Op.Class {
	case riscv.Load, riscv.Store:
		loadBase(g.dataAddress(in.Op))
	case riscv.JumpRegister:
		loadBase(next + g.Int32N(2))
	case riscv.Jump:
		in.Imm = next - here()
	case riscv.Halt:
		return []riscv.Instruction{instruction("jal", 0, 0, 0, next-address)}
	default:
		for _, operand := range []riscv.Reg{in.Rs1, in.Rs2}[:g.IntN(3)] {
			code = append(code, loadConstant(operand, g.value())...)
		}
	}
	after := instruction("add", checksum, checksum, in.Rd, 0)
	if in.Op.Class == riscv.Branch {
		in.Imm = next - here()
		if in.Imm < -4096 || in.Imm >= 4096 {
			in.Imm = 8
		}
		after = instruction("addi", checksum, checksum, 0, g.Int32N(2048))
	}
	code = append(code, in, after)
	return append(code, instruction("jal", 0, 0, 0, next-here()))
}

func (g generator) halt(address int32) []riscv.Instruction {
	base := max(g.reg(), 1)
	return [][]riscv.Instruction{
		{instruction("ecall", 0, 0, 0, 0)},
		{instruction("ebreak", 0, 0, 0, 0)},
		{instruction("jal", 0, 0, 0, 0)},
		append(loadConstant(base, address), instruction("jalr", 0, base, 0, 8)),
	}[g.IntN(4)]
}

func (g generator) noise(size int) []byte {
	bytes := make([]byte, size)
	for i := range bytes {
		bytes[i] = byte(g.Uint32())
	}
	return bytes
}

func randomProgram(t testing.TB, config rv32.Config, seed uint64) program {
	t.Helper()
	g := generator{rand.New(rand.NewPCG(seed, 32)), config, riscv.Table()}
	p := program{g.noise(config.ROMSize), g.noise(config.RAMSize)}
	last := config.ROMSize/blockSize - 1
	order := g.Perm(last - 1)
	address := int32(0)
	for _, slot := range append(order[:min(len(order), maxBlocks)], last-1) {
		next := int32(slot+1) * blockSize
		copy(p.rom[address:], assemble(t, g.block(address, next)...))
		address = next
	}
	copy(p.rom[address:], assemble(t, g.halt(address)...))
	return p
}
