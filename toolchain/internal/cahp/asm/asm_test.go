package asm

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

func assembleAll(sources []string) (objects []*Object, err error) {
	for i, source := range sources {
		object, err := Assemble(fmt.Sprintf("%c.s", 'a'+i), []byte(source))
		if err != nil {
			return nil, err
		}
		objects = append(objects, object)
	}
	return objects, nil
}

func build(sources ...string) (*exe.Executable, error) {
	objects, err := assembleAll(sources)
	if err != nil {
		return nil, err
	}
	return Link(objects, Options{})
}

func mustBuild(t *testing.T, sources ...string) *exe.Executable {
	t.Helper()
	e, err := build(sources...)
	require.NoError(t, err)
	return e
}

func run(t *testing.T, e *exe.Executable, args ...string) *cahp.Machine {
	t.Helper()
	rom, ram, err := e.Load(args)
	require.NoError(t, err)
	m, err := cahp.NewMachine(rom, ram)
	require.NoError(t, err)
	require.NoError(t, m.Run(1_000_000))
	return m
}

func TestEncodings(t *testing.T) {
	for source, want := range map[string]string{
		"lsi ra, 24; li sp, 510; lw ra, 0(ra); jsal 48":        "74 80 75 01 fe 15 00 00 1e 06",
		"addi2 sp, -6; swsp ra, 4(sp); mov s0, a0":             "c2 a1 1c 20 c0 83",
		"ble a0, s0, 7; addi a0, s0, -1; jsal -22":             "3f 83 07 c3 38 ff 5e fd",
		"ADD2 X8, x4 # c\n/* c\n */ hlt // c":                  "80 48 0e 00",
		"bge s0, a0, 7; ret; nop; lw ra, (ra)":                 "3f 83 07 06 00 00 00 15 00 00",
		"addi a0, s0, 0xffff; lui a0, -1; lui a0, 63":          "c3 38 ff c4 f8 c4 f8",
		"lui a0, %hi(0x7fff); addi a0, s0, %lo(0x7fff)":        "84 08 c3 38 ff",
		"1: js 1f; 1: js 1b; js . - 2; sp: js sp":              "4e 00 0e 00 ce ff 0e 00",
		"la a0, -1; la a0, 1024; la a0, 100; la a0, 1025":      "f4 f8 04 18 35 08 64 04 18 02 18",
		".byte 1+2*3, (1+2)*3, 1+2&2, ~0, 'A', 0b11, 010, 7%4": "07 09 03 ff 41 03 08 03",
		"n = 1; .byte n; .set n, n+1; .byte n, m; .equ m, 9":   "01 02 09",
		`.ascii "a#;\n", "\x41\101"; .asciz "\""`:              "61 23 3b 0a 41 41 22 00",
		".short e - _start, -2; .long 1<<16; e: .fill 2, 2, 7": "08 00 fe ff 00 00 01 00 07 00 07 00",
		"ret; .byte 1; .p2align 2; .zero 2, 5":                 "06 00 01 00 05 05",
		"li ra, 0; .p2align 1; hlt":                            "35 00 00 03 00 00 0e 00",
	} {
		assert.Equal(t, want, fmt.Sprintf("% x", mustBuild(t, "_start: "+source).ROM), source)
	}
}

func TestErrorsNameThePlace(t *testing.T) {
	for source, want := range map[string]string{
		"\tfoo a0":                          "a.s:2:2: error: unknown instruction \"foo\"\n\tfoo a0\n\t^",
		"\x1b[0m":                           "found \"\\x1b\"\n [0m\n^",
		"add a0, a1":                        "a.s:2:11: error: expected ',', found the end of the line",
		"add a0, a1, 5":                     `expected a register, found "5"`,
		"addi a0, a1, a2":                   "found the register a2",
		"li a0, 512":                        "a.s:2:8: error: li takes a number from -512 to 511, not 512; la loads any value",
		"lwsp a0, 3(sp)":                    "a multiple of 2 from 0 to 126, not 3",
		"lwsp a0, 2(a1)":                    "works only with sp",
		"lsli a0, a0, 16":                   "from 0 to 15",
		"lui a0, 64":                        "from -32 to 63",
		"la a0, 65536":                      "does not fit in 16 bits",
		"js 1024":                           "from -1024 to 1023",
		"js nowhere":                        "a.s:2:4: error: undefined symbol nowhere",
		"js 3f":                             "there is no label 3:",
		"js d; .data; d:":                   "the target is in RAM",
		".data; nop":                        "put .text before it",
		"_start:":                           "already defined, on line 1",
		".byte 256":                         "256 does not fit in 8 bits",
		".byte 1/0":                         "division by zero",
		".byte 09":                          "not a number",
		`.ascii "abc`:                       "never closed",
		`.ascii "\q"`:                       "escape is unknown",
		"a = b; b = a; .byte a":             "defined by itself",
		".zero later; later = 1":            "already defined",
		".macro m":                          "unknown directive",
		".zero 513":                         "the program's code takes 513 bytes, but ROM has only 512; use --rom-size 1024",
		"nop; .bss; .zero 4000":             "but RAM has only 512; use --ram-size 4096",
		".zero 70000":                       "no ROM is larger than 65536 bytes",
		".rom_size 300":                     "power of two",
		".byte " + strings.Repeat("(", 1e5): "more than 500 terms",
	} {
		_, err := build("_start:\n" + source)
		assert.ErrorContains(t, err, want)
	}
}

func TestAFileThatExpectsThePreprocessorIsRefused(t *testing.T) {
	source := []byte("main:\n#ifdef FAST\nlsi a0, 1\n#endif\nret")
	_, err := Assemble("a.S", source)
	assert.ErrorContains(t, err, "a.S:2:1: error: assembly is not preprocessed")
	_, err = Assemble("a.s", source)
	assert.NoError(t, err)
	_, err = Assemble("a.S", []byte("# iffy\nret # if done"))
	assert.NoError(t, err)
}

func TestLLVMOutput(t *testing.T) {
	e := mustBuild(t, `	.text
	.file	"a;b.c"
	.globl	main                    # -- Begin function main
	.p2align	1
	.type	main,@function
main:                                   # @main
	.cfi_startproc
# %bb.0:
	lui	a1, %hi(.L.str+1)
	lb	a0, %lo(.L.str+1)(a1)
	lui	a1, %hi(saved)
	sw	a0, %lo(saved)(a1)
	jr	ra
.Lfunc_end0:
	.size	main, .Lfunc_end0-main
	.section	.rodata.str1.1,"aMS",@progbits,1
.L.str:
	.asciz	"hi"
	.local	saved
	.comm	saved,2,2
	.ident	"clang version 10.0.0"
	.section	".note.GNU-stack","",@progbits
	.addrsig
`)
	saved, err := e.Variable("saved")
	require.NoError(t, err)
	assert.Equal(t, []byte{'i', 0}, run(t, e).RAM[saved.Address:][:saved.Size])
	assert.Contains(t, e.Symbols, exe.Symbol{Name: "main", Address: 12, Size: 12, Global: true})
}

func TestSourcesAsEditorsSaveThem(t *testing.T) {
	want := mustBuild(t, "_start:\nhlt\n").ELF()
	for _, source := range []string{"\ufeff_start:\r\nhlt", "\xff\xfe" + strings.Join(strings.Split("_start:\r\nhlt", ""), "\x00") + "\x00"} {
		assert.Equal(t, want, mustBuild(t, source).ELF())
	}
}
