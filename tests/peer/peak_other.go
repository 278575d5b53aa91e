//go:build !amd64

package main

const multiplicationsPerLoop = 1

func multiplyAdd(int) float64 { panic("only the avx2 kernel is set beside the peak rate") }
