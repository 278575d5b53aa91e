//go:build long

package compiler

import (
	"flag"
	"testing"
)

var (
	firstSeed = flag.Int("first", 1000, "the first seed of the long runs")
	seeds     = flag.Int("seeds", 1000, "how many random programs to compare")
)

func TestManyRandomProgramsAgreeWithAVR(t *testing.T) { compareRandom(t, *firstSeed, *seeds) }
