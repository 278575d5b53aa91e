// Package tfhe computes on encrypted bits with the TFHE scheme.
//
// A client makes a [SecretKey], and from it a [BootstrapKey] for the server. The server expands that
// into an [EvaluationKey], which all goroutines share, and gives each goroutine an [Evaluator].
//
// A ciphertext hides a point of the torus, the real numbers modulo 1, plus a small error; the sum
// is its phase. Bits have three encodings. In parity encoding the phase is bit/2, so that XOR is
// addition. In quarter encoding it is bit/4, which leaves room for a second bit beside it. In gate
// encoding it is +1/8 for true and -1/8 for false.
//
// Operations take their destination first and allocate nothing. A destination may be one of the
// inputs; in a batch it may be an input of its own item, but not of another. Mixing ciphertexts
// of different [Parameters] is a programming error, and panics.
package tfhe

import "github.com/vsp/vsp/tfhe/internal/kernel"

// Kernel names the arithmetic in use on this machine: "avx512", "avx2", "neon" or "go".
// The build tag purego leaves only the last.
func Kernel() string { return kernel.Best().Name() }
