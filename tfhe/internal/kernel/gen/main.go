// Gen writes the vector kernels. One description serves all three: AVX-512 does the arithmetic of
// AVX2 on pairs of numbers, one from each half of a spectrum, and NEON does it on pairs of registers.
package main

import (
	"flag"
	"log"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
)

// These mirror the constants of package kernel, whose tests fail if they differ.
const (
	columns    = 3
	blockSize  = 3
	maxLevels  = 4
	switchRows = 8
	cacheLine  = 64
)

var machines = map[string]machine{
	"avx2":   {suffix: "AVX2", architecture: "amd64", lanes: 4, gauss: true},
	"avx512": {suffix: "AVX512", architecture: "amd64", lanes: 8},
	"neon":   {suffix: "NEON", architecture: "arm64", lanes: 4},
}

func main() {
	name := flag.String("kernel", "avx2", "avx2, avx512 or neon")
	flag.Parse()
	m, known := machines[*name]
	if !known {
		log.Fatalf("no kernel is named %q", *name)
	}
	ConstraintExpr(m.architecture + ",!purego")
	if m.architecture == "arm64" {
		pass.Compile = pass.Concat(pass.Compile, pass.FunctionPass(toNEON)) // Generate has no other place for a pass
	}
	for levels := range maxLevels + 1 {
		m.fold(levels)
	}
	m.forward()
	m.inverse()
	m.unfold()
	m.multiply()
	m.rotate(1)
	m.rotate(2)
	if !m.wide() {
		m.rotateFours()
	}
	m.combine()
	m.subtractRows()
	Generate()
}
