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
}

// NewTransformer allocates the scratch of one goroutine.
func (p *Plan) NewTransformer() *Transformer {
	t := &Transformer{
		Plan: p, points: make([]complex128, p.degree/2), work: Aligned[float64](MaxLevels * p.degree),
		powers: make([]int, MaxBatch*BlockSize), byLane: Aligned[float64](MaxBatch * BlockSize * p.chunk()),
		scratch: Aligned[float64]((BlockSize + Columns) * p.chunk()),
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
	data, z := t.from(src, slot, 1), t.points
	if t.vector != nil {
		t.vector.Inverse(t.work[:t.degree], data, src.stride, t.inverseShared, t.laneTwiddles)
		t.vector.Unfold(acc[:t.degree], t.work)
		return
	}
	for i := range z {
		z[i] = complex(data[i*src.stride], data[i*src.stride+1])
	}
	for half := 1; half < len(z); half *= 2 {
		for at, node := 0, len(z)/(2*half); at < len(z); at, node = at+2*half, node+1 {
			w, u, v := complex(real(t.twiddles[node]), -imag(t.twiddles[node])), z[at:][:half], z[at+half:][:half]
			for i := range u {
				u[i], v[i] = u[i]+v[i], (u[i]-v[i])*w
			}
		}
	}
	for i, x := range z {
		acc[i], acc[i+len(z)] = Reduce(acc[i]+real(x)), Reduce(acc[i+len(z)]+imag(x))
	}
}

func (t *Transformer) forwardGo(dst []float64, stride int, src []float64, scale float64) {
	z := t.points
	for i := range z {
		z[i] = complex(scale*src[i], scale*src[i+len(z)])
	}
	for half, node := len(z)/2, 1; half > 0; half /= 2 {
		for at := 0; at < len(z); at, node = at+2*half, node+1 {
			w, u, v := t.twiddles[node], z[at:][:half], z[at+half:][:half]
			for i := range u {
				x := v[i] * w
				u[i], v[i] = u[i]+x, u[i]-x
			}
		}
	}
	for i, x := range z {
		dst[i*stride], dst[i*stride+1] = real(x), imag(x)
	}
}
