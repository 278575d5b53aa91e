package kernel

import (
	"math/big"
	"math/bits"
)

// A Plan holds the tables of one kernel for one ring degree. It is safe to share.
type Plan struct {
	*Kernel
	degree    int
	roots     []complex128    // roots[e] = exp(iπe/N), for e below 2N
	exponents []int32         // point p of a spectrum is the value at roots[exponents[p]]
	twiddles  [][3]complex128 // w, w² and w³ for each node X^4m - w⁴ of the splitting tree
	vectorTables
}

// NewPlan prepares the kernel for a degree, which is a power of four from 256 up.
func (k *Kernel) NewPlan(degree int) *Plan {
	if degree < 256 || degree&(degree-1) != 0 || bits.TrailingZeros(uint(degree))%2 != 0 {
		panic("kernel: unsupported ring degree")
	}
	p := &Plan{Kernel: k, degree: degree, roots: unitRoots(2 * degree)}
	// Node 1 is X^(N/2) - i. A node X^2m - w² splits into X^m - w and X^m + w.
	tree := make([]int32, degree)
	tree[1] = int32(degree / 2)
	for node := 1; node < degree/2; node++ {
		tree[2*node], tree[2*node+1] = tree[node]/2, tree[node]/2+int32(degree)
	}
	p.twiddles = make([][3]complex128, degree/4)
	for node := range p.twiddles {
		e := tree[4*node]
		p.twiddles[node] = [3]complex128{p.roots[e], p.roots[2*e], p.roots[3*e]}
	}
	p.exponents = tree[degree/2:]
	if k.vector != nil {
		p.vectorTables = p.newVectorTables()
	}
	return p
}

// unitRoots returns the n-th roots of unity, correctly rounded: their errors count in the noise.
func unitRoots(n int) []complex128 {
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(128) }
	product := func(a, b *big.Float) *big.Float { return number(0).Mul(a, b) }
	// Halve a right angle down to the step from one root to the next.
	stepCos, stepSin := number(0), number(1)
	for order := 4; order < n; order *= 2 {
		stepCos = number(0).Sqrt(product(number(0.5), stepCos.Add(stepCos, number(1))))
		stepSin.Quo(stepSin, product(number(2), stepCos))
	}
	roots, cos, sin := make([]complex128, n), number(1), number(0)
	for e := 0; e <= n/8; e++ {
		x, _ := cos.Float64()
		y, _ := sin.Float64()
		roots[n/4-e], roots[e] = complex(y, x), complex(x, y)
		cos, sin = number(0).Sub(product(cos, stepCos), product(sin, stepSin)), number(0).Add(product(sin, stepCos), product(cos, stepSin))
	}
	for e := n / 4; e < n; e++ {
		roots[e] = complex(-imag(roots[e-n/4]), real(roots[e-n/4]))
	}
	return roots
}

// Spectra is a row of slots that hold one spectrum each. They are interleaved in chunks, a vector
// of real parts and one of imaginary parts, so that a product reads memory in order.
type Spectra struct {
	data   []float64
	stride int // from one chunk of a slot to its next
}

// NewSpectra allocates that many slots.
func (p *Plan) NewSpectra(slots int) Spectra {
	return p.SpectraIn(Aligned[float64](slots*p.degree), slots)
}

// SpectraIn lays slots out in the first slots*N numbers of memory.
func (p *Plan) SpectraIn(memory []float64, slots int) Spectra {
	return Spectra{memory[:slots*p.degree], slots * p.chunk()}
}

// Set copies spectra of the same shape.
func (s Spectra) Set(from Spectra) { copy(s.data, from.data) }

func (p *Plan) chunk() int  { return 2 * p.width }
func (p *Plan) chunks() int { return p.degree >> bits.TrailingZeros(uint(p.chunk())) }

// from returns the data from a slot on, after checking that count slots follow.
func (p *Plan) from(s Spectra, slot, count int) []float64 {
	if slot < 0 || count < 1 || (slot+count)*p.chunk() > s.stride || len(s.data)*p.chunk() != s.stride*p.degree {
		panic("kernel: slot out of range")
	}
	return s.data[slot*p.chunk():]
}

// Constant returns the constant coefficient of the product in a slot.
func (p *Plan) Constant(s Spectra, slot int) float64 {
	data := p.from(s, slot, 1)
	var even, odd float64
	for at := 0; at < len(data); at += 2 * s.stride {
		second := data[at+s.stride:][:p.width]
		for lane, x := range data[at:][:p.width] {
			even += x
			odd += second[lane]
		}
	}
	return even + odd
}

// Clear sets all slots to zero.
func (s Spectra) Clear() { clear(s.data) }
