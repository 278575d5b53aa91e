package rv32_test

import (
	"debug/elf"
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/internal/oracle"
	"github.com/vsp/vsp/cores/riscv"
	"github.com/vsp/vsp/cores/rv32"
)

// Under qemu-user a program is one writable segment of a Linux process, with code of the test's own above the RAM.
const (
	entryAddress = 0x20000
	exitAddress  = entryAddress + 4*32
)

// entryCode clears the registers and starts the program. It ends just before exitAddress.
func entryCode() (code []riscv.Instruction) {
	for r := riscv.Reg(1); r < 32; r++ {
		code = append(code, instruction("addi", r, 0, 0, 0))
	}
	return append(code, instruction("jalr", 0, 0, 0, 0))
}

// exitCode prints the registers, which it first stores over the start of the ROM, and then the RAM.
func exitCode(ramSize int) (code []riscv.Instruction) {
	const write, exit, stdout, number = 64, 93, 1, riscv.Reg(17)
	systemCall := func(call int32, arguments ...int32) {
		for i, argument := range arguments {
			code = append(code, loadConstant(riscv.A0+riscv.Reg(i), argument)...)
		}
		code = append(code, instruction("addi", number, 0, 0, call), instruction("ecall", 0, 0, 0, 0))
	}
	for r := range riscv.Reg(32) {
		code = append(code, instruction("sw", 0, 0, r, 4*int32(r)))
	}
	systemCall(write, stdout, 0, 4*32)
	systemCall(write, stdout, riscv.RAMBase, int32(ramSize))
	systemCall(exit, 0)
	return code
}

// linuxExecutable returns the program as an ELF file, with a jump to the exit code in place of its halt.
func linuxExecutable(t *testing.T, p program, halt uint32) []byte {
	t.Helper()
	image := make([]byte, entryAddress)
	copy(image, p.rom)
	copy(image[riscv.RAMBase:], p.ram)
	copy(image[halt:], assemble(t, instruction("jal", 0, 0, 0, exitAddress-int32(halt))))
	image = append(image, assemble(t, slices.Concat(entryCode(), exitCode(len(p.ram)))...)...)

	const page = 4096
	var headers struct {
		File    elf.Header32
		Segment elf.Prog32
	}
	headerSize, segmentSize := binary.Size(headers.File), binary.Size(headers.Segment)
	headers.File = elf.Header32{
		Type: uint16(elf.ET_EXEC), Machine: uint16(elf.EM_RISCV), Version: uint32(elf.EV_CURRENT), Entry: entryAddress,
		Ehsize: uint16(headerSize), Phoff: uint32(headerSize), Phentsize: uint16(segmentSize), Phnum: 1,
	}
	copy(headers.File.Ident[:], append([]byte(elf.ELFMAG), byte(elf.ELFCLASS32), byte(elf.ELFDATA2LSB), byte(elf.EV_CURRENT)))
	headers.Segment = elf.Prog32{
		Type: uint32(elf.PT_LOAD), Flags: uint32(elf.PF_R | elf.PF_W | elf.PF_X),
		Off: page, Filesz: uint32(len(image)), Memsz: uint32(len(image)), Align: page,
	}
	file := make([]byte, page)
	_, err := binary.Encode(file, binary.LittleEndian, headers)
	require.NoError(t, err)
	return append(file, image...)
}

func checkUnderQEMU(t *testing.T, p program) {
	t.Helper()
	m, folder := p.runModel(t), t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "program"), linuxExecutable(t, p, m.PC), 0o700))
	printed := []byte(oracle.Run(t, folder, "qemu-riscv32", "program"))
	got := outcome{Halted: true}
	read, err := binary.Decode(printed, binary.LittleEndian, &got.Registers)
	require.NoError(t, err)
	got.RAM = printed[read:]
	require.Equal(t, got, outcome{true, m.Regs, m.RAM})
}

// The programs are those that the netlist and the mapped core run in the other tests.
func TestTheModelAgreesWithQEMU(t *testing.T) {
	for config, count := range randomRuns {
		for seed := range count {
			checkUnderQEMU(t, randomProgram(t, config, seed))
		}
	}
	for _, op := range registerOps() {
		checkUnderQEMU(t, edgeProgram(t, rv32.Config{ROMSize: 4096, RAMSize: 16}, op))
	}
}
