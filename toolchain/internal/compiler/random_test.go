package compiler

import (
	"fmt"
	"testing"

	"github.com/vsp/vsp/toolchain/internal/compiler/randomc"
)

// compareRandom tries each seed's program at the fastest level, the smallest, and one other.
func compareRandom(t *testing.T, first, count int) {
	needOracles(t, "avr-gcc", "simavr")
	for seed := first; seed < first+count; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			path := write(t, t.TempDir(), "random.c", randomc.Program(uint64(seed)))
			agreesWithAVR(t, path, 0, len(fastLevels), 1+seed%(len(levels)-1))
		})
	}
}

func TestRandomProgramsAgreeWithAVR(t *testing.T) { compareRandom(t, 0, 16) }
