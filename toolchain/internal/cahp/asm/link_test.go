package asm

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/isa"
)

func TestStartupPassesTheArguments(t *testing.T) {
	for _, size := range []int{256, 512, 65536} {
		e := mustBuild(t, fmt.Sprintf(".ram_size %d; .globl main; main: lw a1, 4(a1); lb a1, 1(a1); ret", size))
		m := run(t, e, "one", "two")
		assert.Equal(t, []uint16{3, 'w'}, m.Regs[cahp.A0:cahp.A2])
	}
}

func TestOnlyWhatIsUsedIsLinked(t *testing.T) {
	objects, err := assembleAll([]string{
		`.globl main, mine; main: la a0, used; js helper; mine: ret
		.section .text.dead; dead: jsal missing
		.section .data.dead; .zero 9000
		.section .data.used; used: .short 7`,
		`.globl helper, spare; .section .text.helper; helper: js mine; .section .text.spare; spare: ret`,
	})
	require.NoError(t, err)
	assert.Equal(t, []string{"main", "mine"}, objects[0].Globals())
	assert.Equal(t, []string{"helper", "missing"}, objects[0].Undefined())
	e, err := Link(objects, Options{})
	require.NoError(t, err)
	var names []string
	for _, s := range e.Symbols {
		names = append(names, s.Name)
	}
	assert.Equal(t, []string{"_start", "main", "mine", "helper", "used"}, names)
	assert.Equal(t, []byte{0, 0, 7, 0}, e.RAM)
}

func TestSymbolResolution(t *testing.T) {
	e := mustBuild(t,
		".weak f, absent; f: lsi a0, 1; ret; .comm c, 2; own: ret",
		".globl f, main; f: lsi a0, 2; ret; .comm c, 6; main: la a1, _end; la a2, c; js f; own: hlt")
	assert.Equal(t, []uint16{2, 8, 2}, run(t, e).Regs[cahp.A0:cahp.A3])
	assert.EqualValues(t, 3, run(t, mustBuild(t, "lsi a0, 1; hlt; _start: lsi a0, 3; hlt")).Regs[cahp.A0])

	_, err := build(".globl main; main: ret", "\n.globl main; main: ret")
	assert.ErrorContains(t, err, "b.s:2:14: error: main is already defined, at a.s:1")
	_, err = build("main: ret")
	assert.EqualError(t, err, "the program has no main; the one in a.s is local: add '.globl main' there")
}

func TestLoadConstantAtEveryLength(t *testing.T) {
	for number := int64(0); number < 1<<16; number += 7 {
		atLeast := int(number % 6)
		code := loadConstant(cahp.A0, number, atLeast)
		sum := 0
		for _, in := range code {
			require.True(t, in.Op.Format.Imm.Fits(in.Imm))
			sum += in.Imm
		}
		require.Equal(t, uint16(number), uint16(sum))
		require.GreaterOrEqual(t, sizeOf(code), atLeast)
	}
}

func TestLongBranchesKeepTheirCondition(t *testing.T) {
	for _, branch := range strings.Fields("beq bne blt bltu ble bleu bgt bgtu bge bgeu") {
		for _, right := range []int{-1, 1, 2} {
			outcome := func(padding int) uint16 {
				return run(t, mustBuild(t, fmt.Sprintf(
					".rom_size 1024; _start: lsi a1, 1; lsi a2, %d; %s a1, a2, 1f; hlt; .zero %d; 1: lsi a0, 1; hlt",
					right, branch, padding))).Regs[cahp.A0]
			}
			assert.Equal(t, outcome(0), outcome(600), "%s 1, %d", branch, right)
		}
	}
}

// scatteredProgram visits blocks of filler in a random order, by jumps, branches and calls. It returns the hash
// that the program leaves in a0 if, and only if, it runs every instruction once and in order.
func scatteredProgram(random *rand.Rand, blocks, longest int) (source string, hash uint16) {
	texts := make([]string, blocks)
	for step, place := range random.Perm(blocks) {
		var text strings.Builder
		fmt.Fprintf(&text, "b%d:\n", step)
		for range random.IntN(longest) {
			n := random.IntN(32)
			fmt.Fprintf(&text, "lsli a1, a0, 1; add2 a0, a1; addi2 a0, %d\n", n)
			hash = 3*hash + uint16(n)
		}
		fmt.Fprintf(&text, "%s b%d\nhlt\n", []string{"js", "jsal", "beq s0, s0,", "bne s0, s0, b0; js"}[random.IntN(4)], step+1)
		if random.IntN(4) == 0 {
			text.WriteString(".p2align 2\n")
		}
		texts[place] = text.String()
	}
	return fmt.Sprintf(".rom_size 65536\n_start: js b0\n%sb%d: hlt\n", strings.Join(texts, ""), blocks), hash
}

func TestFarJumpsReachAndClobberNothing(t *testing.T) {
	for seed := range uint64(24) {
		shape := [][2]int{{4, 1000}, {30, 300}, {200, 40}}[seed%3]
		source, hash := scatteredProgram(rand.New(rand.NewPCG(seed, 0)), shape[0], shape[1])
		e := mustBuild(t, source)
		m := run(t, e)
		require.Equal(t, [16]uint16{cahp.RA: m.Regs[cahp.RA], cahp.A0: hash, cahp.A1: m.Regs[cahp.A1]}, m.Regs, "seed %d", seed)
		require.Equal(t, e.ELF(), mustBuild(t, Disassemble(e)).ELF(), "seed %d", seed)
	}
	_, err := build(".rom_size 4096; _start: js far; .zero 3000; far: hlt")
	assert.ErrorContains(t, err, "out of reach")
}

func TestDisassemblyIsReadable(t *testing.T) {
	e := mustBuild(t, ".globl _start; _start: js 1f; .byte 0; 1: bne a0, a1, 1b; hlt; .data; n: .short 5; .size n, 2; .zero 20")
	assert.Equal(t, strings.Fields(`.rom_size 512 .ram_size 512 .text .globl _start _start:
		js .L0003 # 0000: 6e 00
		.byte 0x00 # 0002: 00
		.L0003: bne a0, a1, .L0003 # 0003: 2f 89 00
		hlt # 0006: 0e 00
		.data .size n, 2 n: .byte 0x05, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00 # 0002
		.zero 14 # 000a`), strings.Fields(Disassemble(e)))
}

func FuzzDisassemble(f *testing.F) {
	random := rand.NewChaCha8([32]byte{})
	for size := range 40 {
		raw := make([]byte, 1+size*size)
		_, _ = random.Read(raw)
		f.Add(raw, raw[:size], "name")
	}
	f.Fuzz(func(t *testing.T, rom, data []byte, name string) {
		e := &exe.Executable{ISA: isa.CAHP, ROM: rom, RAM: append([]byte{0, 0}, data...), ROMSize: 4096, RAMSize: 4096, Symbols: []exe.Symbol{
			{Name: name, Address: len(rom) / 2}, {Name: name, Address: len(data) / 2, InRAM: true},
		}}
		if len(rom) == 0 || e.Check() != nil {
			t.Skip()
		}
		again := mustBuild(t, Disassemble(e))
		require.Equal(t, e.ROM, again.ROM)
		require.Equal(t, e.RAM, again.RAM)
	})
}

func FuzzAssemble(f *testing.F) {
	f.Add(startup + ".globl main\nmain: la a0, x+2\n1: blt a0, a1, 1b\nret\n.data\nx: .short 1, main\n.size x, .-x")
	f.Add(".rom_size 4096\n_start: beq a0, a1, f; jsal f; .zero 700; nop; .p2align 9; ret; .fill 300, 2, 0; nop\nf: js _start")
	f.Add("_start: lw a0, %lo(c)(a1); .comm c, 4, 2; .weak w; n = w*2; .section .text.a,\"axR\"; .asciz \"\\x41\"; .byte 'a'")
	f.Fuzz(func(t *testing.T, source string) {
		e, err := build(source)
		if err != nil {
			require.NotEmpty(t, err.Error())
			return
		}
		parsed, err := exe.ParseELF(e.ELF())
		require.NoError(t, err)
		again := mustBuild(t, Disassemble(parsed))
		require.Equal(t, e.ROM, again.ROM)
		require.Equal(t, e.RAM, again.RAM)
	})
}

func TestAFarJumpMayUseAScratchRegister(t *testing.T) {
	e := mustBuild(t, `.rom_size 8192
		_start: lsi a0, 1; .scratch t0; beq a0, a1, far; .scratch t1; bne a0, a1, far
		back: addi2 a0, 4; hlt
		.zero 5000
		far: addi2 a0, 2; .scratch t1; js back`)
	m := run(t, e)
	assert.EqualValues(t, 7, m.Regs[cahp.A0])
	assert.Zero(t, m.Regs[14], "a branch that is not taken leaves its register alone")
}
