package kernel

import "math"

// A Transformer moves polynomials to and from the Fourier domain. It belongs to one goroutine.
type Transformer struct {
	*Plan
	points []complex128
	work   []float64

	// For RotateBlock.
	powers          []int
	byLane, scratch []float64

	// For SubtractRows.
	sums    []uint32
	factors []int32
}

// NewTransformer allocates the scratch of one goroutine.
func (p *Plan) NewTransformer() *Transformer {
	t := &Transformer{
		Plan: p, points: make([]complex128, p.degree/2), work: Aligned[float64](MaxLevels * p.degree),
		powers: make([]int, MaxBatch*BlockSize), byLane: Aligned[float64](MaxBatch * BlockSize * p.chunk()),
		scratch: Aligned[float64]((Columns + 1) * p.chunk()),
	}
	for i := range t.scratch {
		t.scratch[i] = 1 // the assembly finds a vector of ones in the last chunk
	}
	return t
}

// Forward stores the spectrum of src in a slot, to be the matrix of a product. It carries the
// factor 2/N that InverseAdd leaves out.
func (t *Transformer) Forward(dst Spectra, slot int, src []float64) {
	spectrum, scale := t.from(dst, slot, 1), 2/float64(t.degree)
	if t.vector == nil {
		t.forwardGo(spectrum, dst.stride, src, scale)
		return
	}
	t.vector.Fold[0](t.work, src[:t.degree], scale)
	t.vector.Forward(t.work[:t.degree], spectrum, dst.stride, t.forwardShared, t.laneTwiddles)
}

// Decompose splits src into signed digits, so that src ≈ Σ digit[l]/base^(l+1), and stores
// the spectrum of digit l in slot+l*step.
func (t *Transformer) Decompose(dst Spectra, slot, step int, src []float64, base float64, levels int) {
	if t.vector != nil {
		t.vector.Fold[levels](t.work, src[:t.degree], base)
		for level := range levels {
			t.vector.Forward(t.work[level*t.degree:][:t.degree], t.from(dst, slot+level*step, 1), dst.stride,
				t.forwardShared, t.laneTwiddles)
		}
		return
	}
	digits, rest := t.work[:t.degree], t.work[t.degree:2*t.degree]
	for level := range levels {
		for i, x := range src[:t.degree] {
			x *= base
			digits[i] = math.RoundToEven(x)
			rest[i] = x - digits[i]
		}
		t.forwardGo(t.from(dst, slot+level*step, 1), dst.stride, digits, 1)
		src = rest
	}
}

// InverseAdd adds the product in a slot to acc, on the torus.
func (t *Transformer) InverseAdd(acc []float64, src Spectra, slot int) {
	spectrum := t.from(src, slot, 1)
	if t.vector == nil {
		t.inverseGo(acc, spectrum, src.stride)
		return
	}
	t.vector.Inverse(t.work[:t.degree], spectrum, src.stride, t.inverseShared, t.laneTwiddles)
	t.vector.Unfold(acc[:t.degree], t.work)
}

// The Go twin has the stages of the assembly: one of radix 2 outermost, then radix 4.

func timesI(z complex128) complex128    { return complex(-imag(z), real(z)) }
func conjugate(z complex128) complex128 { return complex(real(z), -imag(z)) }

func (t *Transformer) forwardGo(dst []float64, stride int, src []float64, scale float64) {
	z, half, w := t.points, t.degree/4, t.roots[t.degree/4]
	for i := range half {
		u, v := complex(scale*src[i], scale*src[i+2*half]), w*complex(scale*src[i+half], scale*src[i+3*half])
		z[i], z[i+half] = u+v, u-v
	}
	for quarter := half / 4; quarter > 0; quarter /= 4 {
		for at, node := 0, len(z)/(4*quarter); at < len(z); at, node = at+4*quarter, node+1 {
			w := &t.twiddles[node]
			z0, z1, z2, z3 := z[at:][:quarter], z[at+quarter:][:quarter], z[at+2*quarter:][:quarter], z[at+3*quarter:][:quarter]
			for i, x0 := range z0 {
				x1, x2, x3 := z1[i]*w[0], z2[i]*w[1], z3[i]*w[2]
				a, b, c, d := x0+x2, x0-x2, x1+x3, timesI(x1-x3)
				z0[i], z1[i], z2[i], z3[i] = a+c, a-c, b+d, b-d
			}
		}
	}
	for i, x := range z {
		*(*[2]float64)(dst[i*stride:]) = [2]float64{real(x), imag(x)}
	}
}

func (t *Transformer) inverseGo(acc, src []float64, stride int) {
	z, half, w := t.points, t.degree/4, conjugate(t.roots[t.degree/4])
	for i := range z {
		z[i] = complex(src[i*stride], src[i*stride+1])
	}
	for quarter := 1; quarter < half; quarter *= 4 {
		for at, node := 0, len(z)/(4*quarter); at < len(z); at, node = at+4*quarter, node+1 {
			w1, w2, w3 := conjugate(t.twiddles[node][0]), conjugate(t.twiddles[node][1]), conjugate(t.twiddles[node][2])
			z0, z1, z2, z3 := z[at:][:quarter], z[at+quarter:][:quarter], z[at+2*quarter:][:quarter], z[at+3*quarter:][:quarter]
			for i := range z0 {
				a, b, c, d := z0[i]+z1[i], z2[i]+z3[i], z0[i]-z1[i], timesI(z2[i]-z3[i])
				z0[i], z1[i], z2[i], z3[i] = a+b, (c-d)*w1, (a-b)*w2, (c+d)*w3
			}
		}
	}
	for i := range half {
		u, v := z[i]+z[i+half], (z[i]-z[i+half])*w
		acc[i], acc[i+2*half] = Reduce(acc[i]+real(u)), Reduce(acc[i+2*half]+imag(u))
		acc[i+half], acc[i+3*half] = Reduce(acc[i+half]+real(v)), Reduce(acc[i+3*half]+imag(v))
	}
}
