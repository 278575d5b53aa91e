package riscv_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/internal/oracle"
	"github.com/vsp/vsp/cores/riscv"
)

func row(t *testing.T, mnemonic string) riscv.Op {
	op, ok := riscv.Lookup(mnemonic)
	require.True(t, ok, mnemonic)
	return op
}

func machine(t *testing.T, program ...riscv.Instruction) *riscv.Machine {
	rom := make([]byte, 64)
	for i, in := range program {
		word, err := in.Encode()
		require.NoError(t, err)
		binary.LittleEndian.PutUint32(rom[4*i:], word)
	}
	m, err := riscv.NewMachine(rom, make([]byte, 64))
	require.NoError(t, err)
	return m
}

// randomWords returns many encodings of a row.
func randomWords(op riscv.Op) []uint32 {
	random, words := rand.New(rand.NewPCG(1, 1)), make([]uint32, 100)
	for i := range words {
		for _, letter := range op.Pattern {
			words[i] <<= 1
			if letter == '1' || letter != '0' && letter != 'x' && random.IntN(2) == 1 {
				words[i] |= 1
			}
		}
	}
	return words
}

func TestEveryRowDecodesToItself(t *testing.T) {
	for _, op := range riscv.Table() {
		for _, word := range randomWords(op) {
			in, ok := riscv.Decode(word)
			require.True(t, ok)
			require.Equal(t, op, in.Op)
			again, err := in.Encode()
			require.NoError(t, err)
			require.Equal(t, word, again, "%v", in)
		}
	}
}

func TestTheGNUAssemblerReadsTheDisassemblyBack(t *testing.T) {
	const fullFence = 0x0ff0000f // what a bare "fence" stands for
	lastOperand := regexp.MustCompile(`\S+$`)
	var source, want []byte
	for _, op := range riscv.Table() {
		for _, word := range randomWords(op) {
			if op.Class == riscv.Nop {
				word = fullFence
			}
			in, _ := riscv.Decode(word)
			text := in.String()
			if op.Class == riscv.Branch || op.Class == riscv.Jump {
				text = lastOperand.ReplaceAllString(text, ". + $0")
			}
			source, want = fmt.Appendln(source, text), binary.LittleEndian.AppendUint32(want, word)
		}
	}
	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "all.s"), source, 0o600))
	oracle.Run(t, folder, "riscv64-unknown-elf-as", "-march=rv32im", "-mno-relax", "-o", "all.o", "all.s")
	assert.Equal(t, want, oracle.Section(t, filepath.Join(folder, "all.o"), ".text"))
}

func TestEncodeRefusesWhatDoesNotFit(t *testing.T) {
	for message, in := range map[string]riscv.Instruction{
		"addi cannot hold the immediate 2048":  {Op: row(t, "addi"), Imm: 2048},
		"beq cannot hold the immediate 3":      {Op: row(t, "beq"), Imm: 3},
		"add: there is no register x32":        {Op: row(t, "add"), Rs2: 32},
		`the pattern "" does not have 32 bits`: {},
	} {
		_, err := in.Encode()
		assert.EqualError(t, err, message)
	}
}

func TestDivisionAtItsEdges(t *testing.T) {
	const lowest, minusOne = 1 << 31, math.MaxUint32
	for _, c := range []struct {
		mnemonic          string
		left, right, want uint32
	}{
		{"div", 7, 0, minusOne}, {"divu", 7, 0, minusOne}, {"rem", lowest, 0, lowest}, {"remu", 7, 0, 7},
		{"div", lowest, minusOne, lowest}, {"rem", lowest, minusOne, 0},
	} {
		m := machine(t, riscv.Instruction{Op: row(t, c.mnemonic), Rd: 3, Rs1: 1, Rs2: 2})
		m.Regs[1], m.Regs[2] = c.left, c.right
		require.NoError(t, m.Step())
		assert.Equal(t, c.want, m.Regs[3], "%v", c)
	}
}

func TestFaultsAreReportedAndChangeNothing(t *testing.T) {
	for message, in := range map[string]riscv.Instruction{
		"lw ra, 2(zero) at address 0x0: 0x2 is misaligned: it is no multiple of 4":                                {Op: row(t, "lw"), Rd: 1, Imm: 2},
		"sb zero, 4(zero) at address 0x0: 0x4 is in the ROM, which cannot be written":                             {Op: row(t, "sb"), Imm: 4},
		"lb ra, 64(sp) at address 0x0: 0x10040 is outside the ROM (0x0 to 0x3f) and the RAM (0x10000 to 0x1003f)": {Op: row(t, "lb"), Rd: 1, Rs1: 2, Imm: 64},
		"jal ra, 6 at address 0x0: the target 0x6 is misaligned or outside the ROM of 64 bytes":                   {Op: row(t, "jal"), Rd: 1, Imm: 6},
		"jalr ra, 0(sp) at address 0x0: the target 0x10000 is misaligned or outside the ROM of 64 bytes":          {Op: row(t, "jalr"), Rd: 1, Rs1: 2},
	} {
		m := machine(t, in)
		m.Regs[riscv.SP] = riscv.RAMBase
		before := *m
		assert.EqualError(t, m.Step(), message)
		assert.Equal(t, before, *m)
	}
	assert.EqualError(t, machine(t).Step(), "illegal instruction 0x00000000 at address 0x0")
}

func TestHalts(t *testing.T) {
	nop := riscv.Instruction{Op: row(t, "fence")}
	for _, in := range []riscv.Instruction{{Op: row(t, "ecall")}, {Op: row(t, "ebreak")}, {Op: row(t, "jal")}, {Op: row(t, "jalr"), Imm: 4}} {
		m := machine(t, nop, in)
		require.ErrorIs(t, m.Run(1), riscv.ErrStillRunning)
		require.NoError(t, m.Run(10))
		require.NoError(t, m.Step())
		assert.Equal(t, 2, m.Steps, "%v", in)
		assert.Equal(t, uint32(4), m.PC, "%v", in)
	}
}
