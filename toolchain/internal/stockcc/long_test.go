//go:build long

package stockcc

func init() { exampleStride = 1 }
