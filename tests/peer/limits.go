package main

import (
	"bytes"
	"fmt"

	"github.com/vsp/vsp/tfhe"
)

// What a circuit bootstrap needs at the default parameters: 240 steps on three polynomials of 512 complex points.
const (
	steps, points = 240, 512
	// A point takes 54 products with the key, 9 that weigh their sums and 3 for the weights; and in each of nine
	// transforms, 3/4 of a twiddle in each of four stages. A complex product is four multiplications.
	multiplications = steps * points * 4 * (54 + 9 + 3 + 9*3)
	keyBytes        = steps*points*54*16 + 2048*5*736*4 // the rotation key and the switching key
)

// measureLimits sets a circuit bootstrap beside loops that only multiply, and only read memory.
func measureLimits(b *bench) error {
	if tfhe.Kernel() != "avx2" {
		fmt.Println("The limits of the machine are measured for the avx2 kernel only")
		return nil
	}
	memory, sum, found := bytes.Repeat([]byte{1}, keyBytes), 0.0, 0
	const loops = multiplications / multiplicationsPerLoop
	medians, err := b.alternate(usualRounds,
		contender{name: "multiplying", operations: 1, turn: func() { sum = multiplyAdd(loops) }, correct: func() bool { return sum == loops }},
		b.circuitBootstraps(tfhe.BatchSize),
		contender{name: "reading", operations: 1, turn: func() { found = bytes.IndexByte(memory, 0) }, correct: func() bool { return found < 0 }},
		b.circuitBootstraps(1))
	if err != nil {
		return err
	}
	fmt.Println("A circuit bootstrap against the limits of one core")
	for i, what := range []string{"in a batch, its multiplications at the peak rate", "alone, reading its keys from memory"} {
		least, took := medians[2*i].Seconds(), medians[2*i+1].Seconds()
		fmt.Printf("  %-50s %6.2f ms of %6.2f ms %4.0f%%\n", what, least*1000, took*1000, 100*least/took)
	}
	return nil
}
