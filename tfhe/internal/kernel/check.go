package kernel

import (
	"math"
	"math/rand/v2"
)

// firstSound returns the first kernel whose every routine agrees with the Go twin, or the twin.
// It guards against processors and emulators on which the assembly was never run.
func firstSound(kernels []*Kernel) *Kernel {
	if len(kernels) == 0 {
		return Go
	}
	const degree = 256
	want := Go.exercise(degree)
	for _, k := range kernels {
		if distance(k.exercise(degree), want) < 1e-9 {
			return k
		}
	}
	return Go
}

// distance is the largest difference on the torus, or NaN.
func distance(a, b []float64) (largest float64) {
	for i := range a {
		largest = max(largest, math.Abs(Reduce(a[i]-b[i])))
	}
	return largest
}

// exercise runs every routine on fixed inputs, and returns the results as points of the torus.
func (k *Kernel) exercise(degree int) (results []float64) {
	const base, items = 16, 2
	source, t := rand.New(rand.NewPCG(1, 2)), k.NewPlan(degree).NewTransformer()
	poly := make([]float64, degree)
	draw := func() []float64 {
		for i := range poly {
			poly[i] = source.Float64() - 0.5
		}
		return poly
	}
	collect := func(s Spectra, first int) {
		for slot := range Columns {
			t.InverseAdd(draw(), s, first+slot)
			results = append(results, poly...)
		}
	}
	key := t.NewRotationKey(1)
	for i := range 2 * Columns * blockSlots {
		s, slot := t.Entry(key, i%3, i/27, i/3%3, i/9%3)
		t.Forward(s, slot, draw())
	}

	digits, product, matrix := t.NewSpectra(items*2*Columns), t.NewSpectra(Columns), t.NewSpectra(7*Columns)
	for slot := range 7 * Columns {
		t.Forward(matrix, slot, draw())
	}
	t.Decompose(digits, 0, 1, draw(), base, 4)
	t.Decompose(digits, 4, 1, draw(), base, 3)
	t.Multiply(product, digits, 0, matrix, false)
	t.Multiply(product, digits, 0, matrix, true)
	collect(product, 0)

	rotate := func(levels int, multiply func()) {
		for i := range items * Columns {
			t.Decompose(digits, i/Columns*levels*Columns+i%Columns, Columns, draw(), base, levels)
		}
		multiply()
		collect(digits, 0)
		collect(digits, levels*Columns)
	}
	last := int32(2*degree - 1)
	for levels := 1; levels <= 2; levels++ {
		rotate(levels, func() { t.RotateBlock(digits, key, 0, levels, [][BlockSize]int32{{1, 6, 75}, {200, 0, last}}) })
	}
	rotate(2, func() { t.RotateBlockByFours(digits, key, 0, [][BlockSize]int32{{4, 24, 76}, {208, 0, last - 3}}) })

	k.Combine(poly, 3, draw(), -2, results)
	results = append(results, poly...)

	const width = 2 * SwitchStep
	accs, rows, factors := make([]uint32, items*width), make([]uint32, 2*SwitchRows*width), make([]int32, 3*SwitchRows)
	for i := range rows {
		rows[i] = source.Uint32()
	}
	for i := range factors {
		factors[i] = source.Int32N(17) - 8
	}
	t.SubtractRows([][]uint32{accs[:width], accs[width:]}, rows, [][]int32{factors, factors[SwitchRows:]})
	for _, x := range accs {
		results = append(results, float64(x>>16)*0x1p-16, float64(x&0xffff)*0x1p-16)
	}
	return results
}
