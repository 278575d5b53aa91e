//go:build long

package compiler

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var (
	firstSeed = flag.Int("first", 1000, "the first seed of the long runs")
	seeds     = flag.Int("seeds", 1000, "how many random programs to compare; a fifth as many come from Csmith")
)

func TestManyRandomProgramsAgreeWithAVR(t *testing.T) { compareRandom(t, *firstSeed, *seeds) }

func TestCsmithProgramsAgreeWithAVR(t *testing.T) {
	needOracles(t, "csmith", "avr-gcc", "simavr")
	header, err := os.ReadFile("testdata/csmith/csmith.h")
	require.NoError(t, err)
	compared := 0
	for seed := *firstSeed; seed < *firstSeed+*seeds/5; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			// Unions would show the padding, which AVR does not have.
			csmith := exec.Command("csmith", "--seed", fmt.Sprint(seed), "--no-float", "--no-argc", "--quiet",
				"--no-packed-struct", "--no-unions", "--max-funcs", "4", "--max-array-dim", "2", "--max-array-len-per-dim", "5")
			csmith.Dir = "testdata/csmith"
			source, err := csmith.Output()
			require.NoError(t, err)
			dir := t.TempDir()
			write(t, dir, "csmith.h", string(header))
			path := write(t, dir, "csmith.c", string(source))
			want, finished := runOnAVR(t, "(program_main(), checksum)", 5*time.Second, path)
			if !finished {
				t.Skip("Csmith does not promise that a program ends")
			}
			compared++
			leaves(t, want, path, 0, len(fastLevels), 1+seed%(len(levels)-1))
		})
	}
	require.Greater(t, compared, *seeds/10)
}
