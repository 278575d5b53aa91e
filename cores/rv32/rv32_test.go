package rv32_test

import (
	"encoding/binary"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/riscv"
	"github.com/vsp/vsp/cores/rv32"
	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/tfhe"
)

var fourKiB = rv32.Config{ROMSize: 4096, RAMSize: 4096}

// computer returns the core with its memories.
func computer(t testing.TB, config rv32.Config) *eval.Design {
	t.Helper()
	core, err := rv32.New(config)
	require.NoError(t, err)
	design, err := blueprint.Processor(synth.Clean(core, synth.Options{}))
	require.NoError(t, err)
	return design
}

func (p program) packet() *eval.Packet {
	return &eval.Packet{
		ROM: []eval.Entry{{Name: "rom", Size: 8 * len(p.rom), Bytes: p.rom}},
		RAM: []eval.Entry{{Name: "ram", Size: 8 * len(p.ram), Bytes: p.ram}},
	}
}

type simulator interface {
	Step()
	Result() *eval.Packet
}

// outcome is all that shows of a computer after a cycle: the registers before that cycle's write, and the RAM after it.
type outcome struct {
	Halted    bool
	Registers [32]uint32
	RAM       []byte
}

func outcomeOf(sim simulator) outcome {
	result := sim.Result()
	flag, _ := eval.FindEntry(result.Bits, blueprint.Finish)
	o := outcome{Halted: flag.Bit(0), RAM: result.RAM[0].Bytes}
	for i := range o.Registers {
		register, _ := eval.FindEntry(result.Bits, fmt.Sprint("reg_x", i))
		o.Registers[i] = binary.LittleEndian.Uint32(register.Bytes)
	}
	return o
}

// followModel holds a simulator to the model after every instruction, and so to [rv32.Config.Cycles] too.
// After the halt it runs for longer than any instruction takes, and nothing may change.
func followModel(t *testing.T, config rv32.Config, p program, sim simulator) {
	t.Helper()
	m := p.model(t)
	for !m.Halted {
		require.Less(t, m.Steps, 100_000)
		in, err := m.Next()
		require.NoError(t, err)
		before := *m
		require.NoError(t, m.Step())
		for range config.Cycles(in.Op) {
			sim.Step()
		}
		require.Equal(t, outcome{m.Halted, before.Regs, m.RAM}, outcomeOf(sim), "at or just before %v at %#x", in, before.PC)
	}
	for range 40 {
		sim.Step()
		require.Equal(t, outcome{true, m.Regs, m.RAM}, outcomeOf(sim), "after the halt")
	}
}

func checkNetlist(t *testing.T, config rv32.Config, design *eval.Design, p program) {
	t.Helper()
	sim, err := eval.NewSimulator(design, p.packet())
	require.NoError(t, err)
	followModel(t, config, p, sim)
}

// sized pads code to the size of the ROM.
func sized(t *testing.T, config rv32.Config, code ...riscv.Instruction) program {
	t.Helper()
	p := program{make([]byte, config.ROMSize), make([]byte, config.RAMSize)}
	require.LessOrEqual(t, 4*len(code), len(p.rom))
	copy(p.rom, assemble(t, code...))
	return p
}

// randomRuns gives the number of random programs for each size of the memories.
var randomRuns = map[rv32.Config]uint64{
	fourKiB:                          10,
	{ROMSize: 1024, RAMSize: 256}:    30,
	{ROMSize: 128, RAMSize: 16}:      10,
	{ROMSize: 1024, RAMSize: 65536}:  1,
	{ROMSize: 65536, RAMSize: 1024}:  3,
	{ROMSize: 32768, RAMSize: 16384}: 1,
}

func TestRandomProgramsOnTheNetlist(t *testing.T) {
	for config, count := range randomRuns {
		t.Run(fmt.Sprint(config), func(t *testing.T) {
			design := computer(t, config)
			for seed := range count {
				checkNetlist(t, config, design, randomProgram(t, config, seed))
			}
		})
	}
}

// edgeProgram tries an instruction on every pair of edge values.
func edgeProgram(t *testing.T, config rv32.Config, op riscv.Op) program {
	t.Helper()
	var code []riscv.Instruction
	for i, value := range edgeValues {
		code = append(code, loadConstant(riscv.Reg(10+i), value)...)
	}
	for left := range edgeValues {
		for right := range edgeValues {
			code = append(code,
				instruction(op.Mnemonic, 1, riscv.Reg(10+left), riscv.Reg(10+right), 0),
				instruction("add", checksum, checksum, 1, 0))
		}
	}
	return sized(t, config, append(code, instruction("ecall", 0, 0, 0, 0))...)
}

// registerOps returns the instructions that compute on two registers.
func registerOps() []riscv.Op {
	return slices.DeleteFunc(riscv.Table(), func(op riscv.Op) bool {
		return op.Class != riscv.Compute || op.Format.Right != riscv.Register
	})
}

func TestArithmeticAtItsEdges(t *testing.T) {
	config := rv32.Config{ROMSize: 4096, RAMSize: 16}
	design := computer(t, config)
	for _, op := range registerOps() {
		checkNetlist(t, config, design, edgeProgram(t, config, op))
	}
}

func TestEveryWidthOfMultiplier(t *testing.T) {
	for _, bits := range []int{1, 2, 4, 5, 7, 16, 31, 32} {
		config := rv32.Config{ROMSize: 1024, RAMSize: 16, MultiplierBits: bits}
		var code []riscv.Instruction
		for i, value := range append(slices.Clone(edgeValues), 0x12345678, -0x6543210f, 0x3b6db6db) {
			code = append(code, loadConstant(2, value)...)
			code = append(code, loadConstant(3, 0x2f6b9d41*int32(i+1))...)
			code = append(code, instruction("mul", 4, 2, 3, 0), instruction("mul", 2, 3, 2, 0))
		}
		code = append(code, instruction("rem", 1, 3, 2, 0), instruction("mulh", 1, 3, 2, 0), instruction("ecall", 0, 0, 0, 0))
		checkNetlist(t, config, computer(t, config), sized(t, config, code...))
	}
}

func TestJumpsToThemselves(t *testing.T) {
	config := rv32.Config{ROMSize: 16, RAMSize: 16}
	design, nop := computer(t, config), instruction("fence", 0, 0, 0, 0)
	for steps, code := range map[int][]riscv.Instruction{
		2: {instruction("jal", 1, 0, 0, 0)},
		3: {nop, instruction("jalr", 1, 0, 0, 4)},
		4: {nop, instruction("jalr", 1, 1, 0, 4), nop, instruction("ecall", 0, 0, 0, 0)}, // the second time it leaves
	} {
		p := sized(t, config, code...)
		assert.Equal(t, steps, p.runModel(t).Steps)
		checkNetlist(t, config, design, p)
	}
}

func TestTheMappedCore(t *testing.T) {
	mapped, err := eval.Compile(computer(t, fourKiB), tfhe.DefaultParameters(), eval.Options{Threads: 2})
	require.NoError(t, err)
	assert.LessOrEqual(t, mapped.Work().Cost(), 260.0)
	for seed := range uint64(3) {
		p := randomProgram(t, fourKiB, seed)
		sim, err := eval.NewMappedSimulator(mapped, p.packet())
		require.NoError(t, err)
		followModel(t, fourKiB, p, sim)
	}
}

func TestBadParameters(t *testing.T) {
	for message, config := range map[string]rv32.Config{
		"a ROM of 1000 bytes: the size must be a power of two from 16 to 65536":   {ROMSize: 1000},
		"a RAM of 131072 bytes: the size must be a power of two from 16 to 65536": {RAMSize: 1 << 17},
		"a multiplier of 33 bits a cycle: it takes from 1 to 32":                  {MultiplierBits: 33},
		"a multiplier of -1 bits a cycle: it takes from 1 to 32":                  {MultiplierBits: -1},
	} {
		_, err := rv32.New(config)
		assert.EqualError(t, err, message)
	}
}
