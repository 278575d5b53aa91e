package compiler

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/randomc"
)

// compareRandom tries each seed's program at the fastest level, the smallest, and one other.
// A program on which avr-gcc itself crashes is made up for with the next seed.
func compareRandom(t *testing.T, first, count int) {
	needOracles(t, "avr-gcc", "simavr")
	skipped := 0
	for seed := first; seed < first+count+skipped; seed++ {
		require.LessOrEqual(t, skipped, count/4, "avr-gcc crashes too often")
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			defer func() {
				if t.Skipped() {
					skipped++
				}
			}()
			path := write(t, t.TempDir(), "random.c", randomc.Program(uint64(seed)))
			agreesWithAVR(t, path, 0, len(fastLevels), 1+seed%(len(levels)-1))
		})
	}
}

// Debian's avr-gcc crashes on the program of seed 13, so there is nothing to compare that one with.
func TestRandomProgramsAgreeWithAVR(t *testing.T) {
	compareRandom(t, 0, 13)
	compareRandom(t, 14, 3)
}

// The program of this seed switches on a long that matches no case, though its low 16 bits do.
func TestASwitchOnALongUsesAllItsBits(t *testing.T) { compareRandom(t, 1267, 1) }
