//go:build !long

package tfhe

// effort multiplies the number of samples in the noise tests.
const effort = 1
