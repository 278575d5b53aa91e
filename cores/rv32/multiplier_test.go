package rv32_test

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/internal/oracle"
	"github.com/vsp/vsp/cores/riscv"
	"github.com/vsp/vsp/cores/rv32"
	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/tfhe"
)

// everydayPrograms are in toolchain/examples/inputs, with what their main returns.
var everydayPrograms = []struct {
	name   string
	result uint32
}{{"auction", 3}, {"chi", 18734}, {"distance", 3}, {"hamming", 41}, {"matrix", 27386}, {"risk", 39}}

// compile builds a program with the least start-up code, so that the comparison does not depend on the toolchain's.
func compile(b *testing.B, name string) program {
	b.Helper()
	folder := b.TempDir()
	executable := filepath.Join(folder, name)
	oracle.Run(b, ".", "riscv64-unknown-elf-gcc", "-march=rv32im", "-mabi=ilp32", "-O2", "-ffreestanding", "-nostdlib",
		"-Itestdata", "-Ttestdata/link.ld", "testdata/start.s", "../../toolchain/examples/inputs/"+name+".c", "-o", executable)
	p := program{make([]byte, fourKiB.ROMSize), make([]byte, fourKiB.RAMSize)}
	copy(p.rom, oracle.Section(b, executable, ".text"))
	copy(p.ram, oracle.Section(b, executable, ".data"))
	return p
}

func countCycles(b *testing.B, config rv32.Config, p program, result uint32) (cycles int) {
	b.Helper()
	m := p.model(b)
	for !m.Halted {
		in, err := m.Next()
		require.NoError(b, err)
		require.NoError(b, m.Step())
		cycles += config.Cycles(in.Op)
	}
	require.Equal(b, result, m.Regs[riscv.A0])
	return cycles
}

// BenchmarkMultiplier is what the default of MultiplierBits rests on. For each width it times an encrypted cycle, and
// reports that cycle's cost and the cycles of the everyday programs. Time and cost to a result are geometric means over these.
func BenchmarkMultiplier(b *testing.B) {
	var programs []program
	for _, p := range everydayPrograms {
		programs = append(programs, compile(b, p.name))
	}
	secret := tfhe.NewSecretKey(tfhe.DefaultParameters())
	key := tfhe.NewBootstrapKey(secret, nil).Expand()
	for _, bits := range []int{1, 2, 3, 4, 6, 8, 16} {
		b.Run(fmt.Sprintf("bits=%d", bits), func(b *testing.B) {
			config := fourKiB
			config.MultiplierBits = bits
			design := computer(b, config)
			mapped, err := eval.Compile(design, tfhe.DefaultParameters(), eval.Options{})
			require.NoError(b, err)
			job, err := eval.Encrypt(design, secret, programs[0].packet())
			require.NoError(b, err)
			machine, err := eval.NewMachine(mapped, key, job)
			require.NoError(b, err)
			for b.Loop() {
				machine.Step()
			}

			meanCycles := 1.0
			for i, p := range everydayPrograms {
				cycles := float64(countCycles(b, config, programs[i], p.result))
				b.ReportMetric(cycles, "cycles/"+p.name)
				meanCycles *= math.Pow(cycles, 1/float64(len(programs)))
			}
			b.ReportMetric(cost(mapped.Work()), "cost/cycle")
			b.ReportMetric(cost(mapped.Work())*meanCycles, "cost/result")
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)*meanCycles, "s/result")
		})
	}
}
