package kernel

// Multiply sets the first Columns slots of dst to a vector times a matrix, or adds that to them.
// The vector is the slots of digits from first on; entry (r, c) of the matrix is in slot r*Columns+c.
func (p *Plan) Multiply(dst, digits Spectra, first int, matrix Spectra, add bool) {
	p.MultiplyInto(dst, 0, digits, first, matrix, add)
}

// MultiplyInto is Multiply with the result in the slots of dst from slot on.
//
// With a matrix that came from Forward, the result carries the same factor, so it can be a row of
// another matrix. It is not reduced to the torus, and products with it have that much more rounding error.
func (p *Plan) MultiplyInto(dst Spectra, slot int, digits Spectra, first int, matrix Spectra, add bool) {
	rows := matrix.stride / (Columns * p.chunk())
	out, in, key := p.from(dst, slot, Columns), p.from(digits, first, rows), p.from(matrix, 0, rows*Columns)
	if rows < 2 {
		panic("kernel: a matrix needs two rows")
	}
	if p.vector != nil {
		flag := 0
		if add {
			flag = 1
		}
		p.vector.Multiply(out, dst.stride, in, digits.stride, key, rows, p.chunks(), flag)
		return
	}
	for point := range p.chunks() {
		o := (*[2 * Columns]float64)(out[point*dst.stride:])
		var s0, s1, s2 complex128
		if add {
			s0, s1, s2 = complex(o[0], o[1]), complex(o[2], o[3]), complex(o[4], o[5])
		}
		for r := range rows {
			d, k := (*[2]float64)(in[point*digits.stride+2*r:]), (*[2 * Columns]float64)(key[point*matrix.stride+2*Columns*r:])
			x := complex(d[0], d[1])
			s0, s1, s2 = s0+x*complex(k[0], k[1]), s1+x*complex(k[2], k[3]), s2+x*complex(k[4], k[5])
		}
		*o = [...]float64{real(s0), imag(s0), real(s1), imag(s1), real(s2), imag(s2)}
	}
}
