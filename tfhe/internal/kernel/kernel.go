// Package kernel holds the arithmetic that TFHE spends its time in: the negacyclic FFT, products in
// the Fourier domain, and linear combinations. Each exists in pure Go, AVX2 and AVX-512.
//
// A point of the torus is a float64 in [-1/2, 1/2]. A polynomial modulo X^N+1 is folded into N/2
// complex coefficients modulo X^(N/2)-i, and its spectrum is its values at the roots of that.
package kernel

import "math"

// The shapes that the kernels are unrolled for.
const (
	Columns    = 3  // polynomials in a ring ciphertext
	BlockSize  = 3  // key bits that one step of a blind rotation covers
	MaxLevels  = 4  // digits of a decomposition
	SwitchRows = 8  // rows that one call of SubtractRows takes
	SwitchStep = 16 // their length is a multiple of this
)

// A Kernel is one implementation of the arithmetic.
type Kernel struct {
	name  string
	width int // float64 lanes in a vector
}

// Go is the portable kernel, the twin that the others are checked against.
var Go = &Kernel{name: "go", width: 1}

// Best returns the kernel to use on this machine.
func Best() *Kernel { return Go }

// Name is "go", "avx2" or "avx512".
func (k *Kernel) Name() string { return k.name }

// Reduce maps a real number to the torus.
func Reduce(x float64) float64 { return x - math.RoundToEven(x) }

// Combine sets dst to ca*a + cb*b on the torus. dst may be a or b.
func (k *Kernel) Combine(dst []float64, ca float64, a []float64, cb float64, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = Reduce(ca*a[i] + cb*b[i])
	}
}

// SubtractRows subtracts digits[r] times the r-th of the consecutive rows from acc, modulo 2^32.
func (k *Kernel) SubtractRows(acc, rows []uint32, digits *[SwitchRows]int32) {
	for r := 0; r < SwitchRows; r += 2 {
		d0, d1 := uint32(digits[r]), uint32(digits[r+1])
		row0, row1 := rows[r*len(acc):][:len(acc)], rows[(r+1)*len(acc):][:len(acc)]
		for i := range acc {
			acc[i] -= d0*row0[i] + d1*row1[i]
		}
	}
}
