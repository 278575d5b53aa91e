package compare_test

import (
	"fmt"
	"math"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/rv32"
	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/build"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/stockcc"
)

const memorySize = 4096

// An everydayProgram is one of toolchain/examples/inputs, with what its main returns.
type everydayProgram struct {
	name       string
	result     uint32
	executable *exe.Executable
}

func buildEverydayPrograms(b *testing.B) []everydayProgram {
	b.Helper()
	const gcc = "riscv64-unknown-elf-gcc"
	if _, err := exec.LookPath(gcc); err != nil {
		b.Skipf("%s is not installed", gcc)
	}
	core, err := computer.Choose("rv32")
	require.NoError(b, err)
	options := build.Options{Core: core, RV32: stockcc.Options{Level: "2", ROMSize: memorySize, RAMSize: memorySize}}
	programs := []everydayProgram{
		{name: "auction", result: 3}, {name: "chi", result: 18734}, {name: "distance", result: 3},
		{name: "hamming", result: 41}, {name: "matrix", result: 27386}, {name: "risk", result: 39},
	}
	for i, p := range programs {
		programs[i].executable, _, err = build.Executable([]string{"../../examples/inputs/" + p.name + ".c"}, options)
		require.NoError(b, err)
	}
	return programs
}

// timeCycles times the encrypted cycles of a program, and returns the cost of one in gate bootstraps.
func timeCycles(b *testing.B, machine *computer.Computer, program *exe.Executable, secret *tfhe.SecretKey, key *tfhe.EvaluationKey) float64 {
	b.Helper()
	rom, ram, err := program.Load(nil)
	require.NoError(b, err)
	design, packet, err := machine.ForEncryption(rom, ram)
	require.NoError(b, err)
	mapped, err := eval.Compile(design, tfhe.DefaultParameters(), eval.Options{})
	require.NoError(b, err)
	job, err := eval.Encrypt(design, secret, packet)
	require.NoError(b, err)
	encrypted, err := eval.NewMachine(mapped, key, job)
	require.NoError(b, err)
	for b.Loop() {
		encrypted.Step()
	}
	return mapped.Work().Cost()
}

// BenchmarkMultiplier is what the default of rv32's MultiplierBits rests on. For each width it times an encrypted cycle, and
// reports that cycle's cost and the cycles of the everyday programs. Time and cost to a result are geometric means over these.
func BenchmarkMultiplier(b *testing.B) {
	programs := buildEverydayPrograms(b)
	secret := tfhe.NewSecretKey(tfhe.DefaultParameters())
	key := tfhe.NewBootstrapKey(secret, nil).Expand()
	for _, bits := range []int{1, 2, 3, 4, 6, 8} {
		b.Run(fmt.Sprintf("bits=%d", bits), func(b *testing.B) {
			core, err := rv32.New(rv32.Config{ROMSize: memorySize, RAMSize: memorySize, MultiplierBits: bits})
			require.NoError(b, err)
			machine, err := computer.New(b.Name(), core)
			require.NoError(b, err)
			cost := timeCycles(b, machine, programs[0].executable, secret, key)

			meanCycles := 1.0
			for _, p := range programs {
				outcome, err := machine.Emulate(p.executable, nil, computer.DefaultLimit)
				require.NoError(b, err)
				require.Equal(b, p.result, outcome.Result(), p.name)
				b.ReportMetric(float64(outcome.Cycles), "cycles/"+p.name)
				meanCycles *= math.Pow(float64(outcome.Cycles), 1/float64(len(programs)))
			}
			b.ReportMetric(cost, "cost/cycle")
			b.ReportMetric(cost*meanCycles, "cost/result")
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)*meanCycles, "s/result")
		})
	}
}
