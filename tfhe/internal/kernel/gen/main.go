// Gen writes the vector kernels. One description serves both widths: AVX-512 does the arithmetic of
// AVX2 on pairs of numbers, one from each half of a spectrum.
package main

import (
	"flag"

	. "github.com/mmcloughlin/avo/build"
)

// These mirror the constants of package kernel, whose tests fail if they differ.
const (
	columns    = 3
	blockSize  = 3
	maxLevels  = 4
	switchRows = 8
	cacheLine  = 64
)

func main() {
	lanes := flag.Int("lanes", 4, "float64 lanes in a vector: 4 for AVX2, 8 for AVX-512")
	flag.Parse()
	ConstraintExpr("amd64,!purego")
	m := machine{*lanes}
	for levels := range maxLevels + 1 {
		m.fold(levels)
	}
	m.forward()
	m.inverse()
	m.unfold()
	m.multiply()
	m.rotate(1)
	m.rotate(2)
	m.combine()
	m.subtractRows()
	Generate()
}
