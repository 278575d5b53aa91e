package kernel

import "unsafe"

const (
	cacheLine = 64
	hugePage  = 2 << 20
)

// Aligned returns n zeros that start on a cache line.
func Aligned[T float64 | uint32](n int) []T { return alignedTo[T](n, cacheLine) }

// Huge returns n zeros, on huge pages where the system has them. Streaming a key then misses
// the TLB less, and scratch spreads evenly over the sets of the second-level cache.
func Huge[T float64 | uint32](n int) []T {
	size := int(unsafe.Sizeof(T(0)))
	if n*size < hugePage/8 {
		return Aligned[T](n)
	}
	bytes := (n*size + hugePage - 1) / hugePage * hugePage
	s := alignedTo[T](bytes/size, hugePage)
	adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), bytes))
	return s[:n:n]
}

func alignedTo[T float64 | uint32](n, alignment int) []T {
	size := int(unsafe.Sizeof(T(0)))
	s := make([]T, n+alignment/size)
	skip := int(-uintptr(unsafe.Pointer(&s[0]))%uintptr(alignment)) / size
	return s[skip : skip+n : skip+n]
}
