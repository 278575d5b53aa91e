//go:build long

package tfhe

const effort = 16
