// Package kernel holds the arithmetic that TFHE spends its time in: the negacyclic FFT, products in
// the Fourier domain, and linear combinations. Each exists in pure Go, AVX2, AVX-512 and NEON.
//
// A point of the torus is a float64 in [-1/2, 1/2]. A polynomial modulo X^N+1 is folded into N/2
// complex coefficients modulo X^(N/2)-i, and its spectrum is its values at the roots of that.
package kernel

//go:generate go run -C gen . -kernel avx2 -pkg kernel -out ../avx2_amd64.s -stubs ../avx2_amd64.go
//go:generate go run -C gen . -kernel avx512 -pkg kernel -out ../avx512_amd64.s -stubs ../avx512_amd64.go
//go:generate go run -C gen . -kernel neon -pkg kernel -out ../neon_arm64.s -stubs ../neon_arm64.go

import (
	"math"
	"sync"
)

// The shapes that the kernels are unrolled for.
const (
	Columns    = 3  // polynomials in a ring ciphertext
	BlockSize  = 3  // key bits that one step of a blind rotation covers
	MaxLevels  = 4  // digits of a decomposition
	SwitchRows = 8  // SubtractRows takes a multiple of this many rows
	SwitchStep = 16 // whose length is a multiple of this
	MaxBatch   = 16 // items of one RotateBlock
)

// ProductError bounds the variance of the rounding error in a product by FFT, relative to the
// variance of that product before it is reduced to the torus.
const ProductError = 16 * 0x1p-106

// A Kernel is one implementation of the arithmetic.
type Kernel struct {
	name   string
	width  int       // float64 lanes in a vector
	vector *routines // nil for pure Go
}

// Go is the portable kernel, the twin that the others are checked against.
var Go = &Kernel{name: "go", width: 1}

// Supported returns the kernels that run on this machine, fastest first.
func Supported() []*Kernel { return append(vectorKernels(), Go) }

// Best returns the fastest supported kernel that agrees with the Go twin.
func Best() *Kernel { return best() }

var best = sync.OnceValue(func() *Kernel { return firstSound(vectorKernels()) })

// Name is "go", "avx2", "avx512" or "neon".
func (k *Kernel) Name() string { return k.name }

// Reduce maps a real number to the torus.
func Reduce(x float64) float64 { return x - math.RoundToEven(x) }

// Combine sets dst to ca*a + cb*b on the torus. dst may be a or b.
func (k *Kernel) Combine(dst []float64, ca float64, a []float64, cb float64, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	whole := 0
	if k.vector != nil && len(dst) >= 2*k.width {
		whole = len(dst) &^ (2*k.width - 1)
		k.vector.Combine(dst[:whole], ca, a, cb, b)
	}
	for i := whole; i < len(dst); i++ {
		dst[i] = Reduce(ca*a[i] + cb*b[i])
	}
}
