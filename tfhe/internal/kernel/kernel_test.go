package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// everyKernel returns the kernels of this machine, and both assembly texts for amd64 interpreted.
func everyKernel(t *testing.T) []*Kernel {
	if strconv.IntSize != 64 {
		return Supported() // the assembly reads tables of 64-bit ints
	}
	return append(Supported(), interpreted(t, "avx2", 4), interpreted(t, "avx512", 8))
}

func onEveryPath(t *testing.T, test func(*testing.T, *Transformer, *rand.Rand)) {
	for _, k := range everyKernel(t) {
		for _, degree := range []int{256, 1024} {
			t.Run(fmt.Sprint(k.name, "/", degree), func(t *testing.T) {
				test(t, k.NewPlan(degree).NewTransformer(), rand.New(rand.NewPCG(3, 4)))
			})
		}
	}
}

// A poly is exact, in multiples of 2^-64 or of 1.
type poly []int64

// randomTorus has 53 bits a coefficient, so that it converts exactly.
func randomTorus(source *rand.Rand, degree int) poly {
	p := make(poly, degree)
	for i := range p {
		p[i] = int64(source.Uint64() << 11)
	}
	return p
}

func (p poly) floats() []float64 {
	f := make([]float64, len(p))
	for i, x := range p {
		f[i] = float64(x) * 0x1p-64
	}
	return f
}

// addProduct is schoolbook multiplication modulo X^N+1 and 2^64.
func (p poly) addProduct(a, b poly) {
	n := len(p)
	for i, x := range a {
		if x == 0 {
			continue
		}
		for j, y := range b[:n-i] {
			p[i+j] += x * y
		}
		for j, y := range b[n-i:] {
			p[j] -= x * y
		}
	}
}

// randomDigits returns digits, and a torus polynomial that has them. They stay off ±base/2,
// where there are two decompositions.
func randomDigits(source *rand.Rand, degree, base, levels int) (digits []poly, torus []float64) {
	torus = make([]float64, degree)
	for i := range torus {
		torus[i] = 0.9 * (source.Float64() - 0.5)
	}
	for range levels {
		digit := make(poly, degree)
		for i := range digit {
			digit[i] = int64(source.IntN(base-1) - base/2 + 1)
			torus[i] = (torus[i] + float64(digit[i])) / float64(base)
		}
		digits = slices.Insert(digits, 0, digit)
	}
	return digits, torus
}

// requireProduct checks that a slot holds want, to within ProductError. Before reduction, want
// is a sum of that many products of a digit polynomial and a uniform one.
func requireProduct(t *testing.T, x *Transformer, source *rand.Rand, s Spectra, slot, base, terms int, want poly) {
	t.Helper()
	bound := ProductError * float64(terms*x.degree) * float64(base) * float64(base) / 144
	require.InDelta(t, 0, Reduce(x.Constant(s, slot)-want.floats()[0]), 10*math.Sqrt(bound))
	start := randomTorus(source, x.degree)
	got := start.floats()
	x.InverseAdd(got, s, slot)
	for i := range start {
		start[i] += want[i]
	}
	variance := 0.0
	for i, exact := range start.floats() {
		variance += Reduce(got[i]-exact) * Reduce(got[i]-exact) / float64(x.degree)
	}
	require.Less(t, variance, 2*bound)
	require.Greater(t, variance, bound/4)
	require.LessOrEqual(t, max(slices.Max(got), -slices.Min(got)), 0.5)
}

func TestExternalProductMatchesSchoolbook(t *testing.T) {
	onEveryPath(t, func(t *testing.T, x *Transformer, source *rand.Rand) {
		for i, base := range []int{1 << 20, 49152, 22, 1024} {
			levels := i + 1
			rows := 2 * levels
			digits, product := x.NewSpectra(1+rows), x.NewSpectra(Columns)
			matrix, want := x.NewSpectra(rows*Columns), make([]poly, Columns)
			for column := range want {
				want[column] = make(poly, x.degree)
			}
			for half := range 2 {
				exact, torus := randomDigits(source, x.degree, base, levels)
				x.Decompose(digits, 1+half, 2, torus, float64(base), levels)
				for level, digit := range exact {
					for column := range Columns {
						entry := randomTorus(source, x.degree)
						x.Forward(matrix, (half+2*level)*Columns+column, entry.floats())
						want[column].addProduct(digit, entry)
					}
				}
			}
			for times := 1; times <= 2; times++ {
				x.Multiply(product, digits, 1, matrix, times == 2)
				for column, w := range want {
					requireProduct(t, x, source, product, column, base, rows*times*times, w)
					for i := range w {
						w[i] *= 2
					}
				}
			}
		}
	})
}

func TestRotateBlockMatchesSchoolbook(t *testing.T) {
	const base, block = 49152, 1
	onEveryPath(t, func(t *testing.T, x *Transformer, source *rand.Rand) {
		n, key := x.degree, x.NewRotationKey(2)
		var exact [BlockSize][2][Columns][Columns]poly
		for i := range 2 * Columns * blockSlots {
			bit, level, row, column := i%3, i/27, i/3%3, i/9%3
			exact[bit][level][row][column] = randomTorus(source, n)
			s, slot := x.Entry(key, block*BlockSize+bit, level, row, column)
			x.Forward(s, slot, exact[bit][level][row][column].floats())
		}
		anyPowers := [][BlockSize]int32{{0, int32(n), int32(2*n - 1)}, {1, 86, 331}}
		fours := [][BlockSize]int32{{0, int32(n), int32(2*n - 4)}, {4, 88, 332}}
		for _, c := range []struct {
			levels  int
			powers  [][BlockSize]int32
			byFours bool
		}{{1, anyPowers, false}, {2, anyPowers, false}, {2, fours, true}} {
			levels, powers, rows := c.levels, c.powers, c.levels*Columns
			s, digits := x.NewSpectra(len(powers)*rows+1), make([][Columns][]poly, len(powers))
			for item := range powers {
				for row := range Columns {
					var torus []float64
					digits[item][row], torus = randomDigits(source, n, base, levels)
					x.Decompose(s, item*rows+row, Columns, torus, base, levels)
				}
			}
			if c.byFours {
				x.RotateBlockByFours(s, key, block, powers)
			} else {
				x.RotateBlock(s, key, block, levels, powers)
			}
			for item := range powers {
				for column := range Columns {
					want := make(poly, n)
					for bit, power := range powers[item] {
						sum, factor := make(poly, n), make(poly, n)
						for i := range rows {
							sum.addProduct(digits[item][i%Columns][i/Columns], exact[bit][i/Columns][i%Columns][column])
						}
						factor[int(power)%n] = 1 - 2*int64(int(power)/n)
						factor[0]--
						want.addProduct(factor, sum)
					}
					requireProduct(t, x, source, s, item*rows+column, base, 2*BlockSize*rows, want)
				}
			}
		}
	})
}

func TestRotateBlockByFoursRefusesOtherPowers(t *testing.T) {
	x := Best().NewPlan(256).NewTransformer()
	require.PanicsWithValue(t, "kernel: a power is not a multiple of four", func() {
		x.RotateBlockByFours(x.NewSpectra(2*Columns), x.NewRotationKey(1), 0, [][BlockSize]int32{{4, 8, 6}})
	})
}

func TestCombineAtEveryLength(t *testing.T) {
	for _, k := range everyKernel(t) {
		source := rand.New(rand.NewPCG(5, 6))
		for length := range 50 {
			a, b := randomTorus(source, length), randomTorus(source, length)
			got := a.floats()
			k.Combine(got, 3, got, -5, b.floats())
			for i := range a {
				a[i] = 3*a[i] - 5*b[i]
				require.LessOrEqual(t, math.Abs(got[i]), 0.5)
			}
			require.Less(t, distance(got, a.floats()), 1e-14, k.name)
		}
	}
}

func TestSubtractRowsIsExact(t *testing.T) {
	const width, count = 3 * SwitchStep, 4 * SwitchRows
	for _, k := range everyKernel(t) {
		source, rows := rand.New(rand.NewPCG(7, 8)), make([]uint32, count*width)
		for i := range rows {
			rows[i] = source.Uint32()
		}
		var got, want [3][]uint32
		var digits [3][]int32
		for item := range got {
			got[item], want[item] = slices.Clone(rows[item:][:width]), slices.Clone(rows[item:][:width])
			for row := range count {
				digits[item] = append(digits[item], source.Int32N(17)-8)
				for i := range width {
					want[item][i] -= uint32(digits[item][row]) * rows[row*width+i]
				}
			}
		}
		k.NewPlan(256).NewTransformer().SubtractRows(got[:], rows, digits[:])
		require.Equal(t, want, got, k.name)
	}
}

func TestInterpreterIsBitIdenticalToHardware(t *testing.T) {
	if len(vectorKernels()) == 0 || runtime.GOARCH != "amd64" {
		t.Skip("no vector kernel for amd64 runs here")
	}
	for _, k := range vectorKernels() {
		t.Log("comparing", k.name)
		for _, degree := range []int{256, 1024} {
			require.Equal(t, k.exercise(degree), interpreted(t, k.name, k.width).exercise(degree), k.name)
		}
	}
}

func TestStartUpPicksTheFastestKernel(t *testing.T) {
	require.Equal(t, Supported()[0].Name(), Best().Name())
}

func TestStartUpRejectsAnyFaultyRoutine(t *testing.T) {
	if strconv.IntSize != 64 {
		t.Skip("the assembly reads tables of 64-bit ints")
	}
	faults := map[string]func(*routines){
		"forward":  func(r *routines) { r.Forward = r.Inverse },
		"inverse":  func(r *routines) { r.Inverse = r.Forward },
		"unfold":   func(r *routines) { r.Unfold = func(poly, _ []float64) { poly[0] = math.NaN() } },
		"multiply": func(r *routines) { r.Multiply = func([]float64, int, []float64, int, []float64, int, int, int) {} },
		"combine":  func(r *routines) { r.Combine = func([]float64, float64, []float64, float64, []float64) {} },
		"subtract": func(r *routines) { r.SubtractRows = func([]uint32, []uint32, int, []int32) {} },
		"rotate1": func(r *routines) {
			r.Rotate[0] = func([]float64, int, []float64, []float64, int, []int, []float64, []float64, int, []int, int, []float64) {
			}
		},
		"rotateFours": func(r *routines) { r.RotateFours = r.Rotate[1] },
		"rotate2":     func(r *routines) { r.Rotate[1] = r.Rotate[0] },
	}
	for levels := range MaxLevels + 1 {
		faults[fmt.Sprint("fold", levels)] = func(r *routines) { r.Fold[levels] = func(_, _ []float64, _ float64) {} }
	}
	sound := interpreted(t, "avx2", 4)
	for _, k := range []*Kernel{sound, interpreted(t, "avx512", 8)} {
		require.Same(t, k, firstSound([]*Kernel{k, Go}))
	}
	for name, spoil := range faults {
		r := *sound.vector
		spoil(&r)
		require.Same(t, Go, firstSound([]*Kernel{{name: name, width: 4, vector: &r}}), name)
	}
}
