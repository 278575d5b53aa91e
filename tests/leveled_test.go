package tests

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/pearl"
	"github.com/vsp/vsp/cores/ruby"
	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain"
)

// These tests run, in plaintext, the very operations that a server runs at the default parameters.

func mapForServer(t *testing.T, design *eval.Design) *eval.Program {
	t.Helper()
	program, err := eval.Compile(design, tfhe.DefaultParameters(), eval.Options{Threads: 2})
	require.NoError(t, err)
	require.LessOrEqual(t, program.Work().Failure, 0x1p-40)
	return program
}

func memories(rom, ram []byte) *eval.Packet {
	return &eval.Packet{ROM: []eval.Entry{{Name: "rom", Size: 4096, Bytes: rom}}, RAM: []eval.Entry{{Name: "ram", Size: 4096, Bytes: ram}}}
}

// runToHalt returns the registers and the RAM.
func runToHalt(t *testing.T, program *eval.Program, in *eval.Packet) (registers [16]uint16, ram []byte) {
	t.Helper()
	sim, err := eval.NewMappedSimulator(program, in)
	require.NoError(t, err)
	for range 100 {
		for range 32 {
			sim.Step()
		}
		result := sim.Result()
		if flag, _ := eval.FindEntry(result.Bits, "finflag"); flag.Bit(0) {
			for i := range registers {
				register, _ := eval.FindEntry(result.Bits, fmt.Sprint("reg_x", i))
				registers[i] = uint16(register.Uint())
			}
			return registers, result.RAM[0].Bytes
		}
	}
	require.FailNow(t, "the program does not halt")
	return registers, nil
}

func TestMappedCores(t *testing.T) {
	hamming, err := toolchain.Compile([]string{"../toolchain/examples/hamming.c"}, toolchain.Options{})
	require.NoError(t, err)
	args := strings.Fields("10 10 10 10 de ad be ef")
	rom, ram, err := hamming.Load(args...)
	require.NoError(t, err)
	for _, c := range []struct {
		name string
		new  func(cores.Config) (*netlist.Netlist, error)
		most eval.Operations // the speed of a run follows from these
	}{
		{"pearl", pearl.New, eval.Operations{CircuitBootstraps: 63, Bootstraps: 16, CMuxes: 2600}},
		{"ruby", ruby.New, eval.Operations{CircuitBootstraps: 92, Bootstraps: 20, CMuxes: 2000}},
	} {
		t.Run(c.name, func(t *testing.T) {
			core, err := c.new(cores.Config{})
			require.NoError(t, err)
			design, err := blueprint.Processor(core, blueprint.ProcessorOptions{})
			require.NoError(t, err)
			program := mapForServer(t, design)
			work := program.Work()
			assert.LessOrEqual(t, work.CircuitBootstraps, c.most.CircuitBootstraps)
			assert.LessOrEqual(t, work.Bootstraps, c.most.Bootstraps)
			assert.LessOrEqual(t, work.CMuxes, c.most.CMuxes)

			want, err := hamming.Emulate(core, 5000, args...)
			require.NoError(t, err)
			registers, finalRAM := runToHalt(t, program, memories(rom, ram))
			assert.EqualValues(t, 24, registers[8])
			assert.Equal(t, want.Registers, registers)
			assert.Equal(t, want.RAM, finalRAM)
			t.Run("ISA vectors", func(t *testing.T) { checkISAVectors(t, program) })
		})
	}
}

func checkISAVectors(t *testing.T, program *eval.Program) {
	raw, err := os.ReadFile(filepath.Join(iyokanPath(t), "..", "isa", "vectors.json"))
	require.NoError(t, err)
	var vectors []struct {
		Name, ROM, RAM string
		FinalRAM       string `json:"final_ram"`
		Registers      [16]uint16
	}
	require.NoError(t, json.Unmarshal(raw, &vectors))
	require.NotEmpty(t, vectors)
	image := func(text string) []byte {
		bytes, err := hex.DecodeString(text)
		require.NoError(t, err)
		return append(bytes, make([]byte, 512-len(bytes))...)
	}
	for _, v := range vectors {
		registers, ram := runToHalt(t, program, memories(image(v.ROM), image(v.RAM)))
		require.Equal(t, v.Registers, registers, v.Name)
		require.Equal(t, image(v.FinalRAM), ram, v.Name)
	}
}

func TestMappedOriginalCores(t *testing.T) {
	ran := 0
	for _, c := range iyokanCases(t) {
		if c.input != "test10" {
			continue
		}
		ran++
		program := mapForServer(t, c.load(t))
		assert.Less(t, program.Work().CircuitBootstraps, 200, c.name)
		sim, err := eval.NewMappedSimulator(program, c.in)
		require.NoError(t, err)
		for range c.cycles {
			sim.Step()
		}
		c.check(t, sim.Result())
	}
	assert.Equal(t, 2, ran)
}
