package tests

import (
	"fmt"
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
	return program
}

// runMapped looks at the flag only now and then, because cycles after the halt change nothing and a result is slow to pack.
func runMapped(t *testing.T, program *eval.Program, in *eval.Packet, maxCycles int) *eval.Packet {
	t.Helper()
	sim, err := eval.NewMappedSimulator(program, in)
	require.NoError(t, err)
	for {
		for range 32 {
			sim.Step()
		}
		result := sim.Result()
		if flag, _ := eval.FindEntry(result.Bits, blueprint.Finish); flag.Bit(0) {
			return result
		}
		require.Less(t, result.Cycles, maxCycles)
	}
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
		{"ruby", ruby.New, eval.Operations{CircuitBootstraps: 66, Bootstraps: 32, CMuxes: 2200}},
	} {
		t.Run(c.name, func(t *testing.T) {
			core, err := c.new(cores.Config{})
			require.NoError(t, err)
			design, err := blueprint.Processor(core)
			require.NoError(t, err)
			program := mapForServer(t, design)
			work := program.Work()
			assert.LessOrEqual(t, work.CircuitBootstraps, c.most.CircuitBootstraps)
			assert.LessOrEqual(t, work.Bootstraps, c.most.Bootstraps)
			assert.LessOrEqual(t, work.CMuxes, c.most.CMuxes)

			want, err := hamming.Emulate(core, 5000, args...)
			require.NoError(t, err)
			run := func(in *eval.Packet, maxCycles int) *eval.Packet { return runMapped(t, program, in, maxCycles) }
			got := run(&eval.Packet{
				ROM: []eval.Entry{{Name: "rom", Size: 4096, Bytes: rom}},
				RAM: []eval.Entry{{Name: "ram", Size: 4096, Bytes: ram}},
			}, want.Cycles)
			assert.EqualValues(t, 24, want.Registers[8])
			assert.Equal(t, want.RAM, got.RAM[0].Bytes)
			for i, value := range want.Registers {
				register, _ := eval.FindEntry(got.Bits, fmt.Sprint("reg_x", i))
				assert.EqualValues(t, value, register.Uint(), "x%d", i)
			}
			t.Run("ISA vectors", func(t *testing.T) { checkISAVectors(t, run) })
		})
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
