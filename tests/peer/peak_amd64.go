package main

const multiplicationsPerLoop = 12 * 4

// multiplyAdd adds 1×1 to twelve independent AVX2 vectors that many times, and returns one of the sums.
func multiplyAdd(loops int) float64
