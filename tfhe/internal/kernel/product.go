package kernel

// Multiply sets the first Columns slots of dst to a vector times a matrix, or adds that to them.
// The vector is the slots of digits from first on; entry (r, c) of the matrix is in slot r*Columns+c.
func (p *Plan) Multiply(dst, digits Spectra, first int, matrix Spectra, add bool) {
	rows := matrix.stride / (Columns * p.chunk())
	out, in, key := p.from(dst, 0, Columns), p.from(digits, first, rows), p.from(matrix, 0, rows*Columns)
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

// BlockSlots is the number of spectra in one level of one block of a rotation key.
const BlockSlots = Columns * Columns * BlockSize

// BlockSlot is where such a level keeps a column of a row of the TRGSW of one key bit.
func BlockSlot(bit, row, column int) int { return (column*Columns+row)*BlockSize + bit }

// RotateBlock does the products of one step of a blind rotation for a batch of accumulators,
// reading the key once. key holds one or two levels. Item i owns the slots of s from
// i*len(key)*Columns on, ordered by level and then by row; the first Columns of them become
//
//	Σ_bit (X^powers[i][bit] - 1) · digits · key[bit].
func (t *Transformer) RotateBlock(s Spectra, key []Spectra, powers [][BlockSize]int32) {
	rows := len(key) * Columns
	data := t.from(s, 0, rows*len(powers))
	if t.vector != nil {
		t.rotateVectors(data, s.stride, key, powers)
		return
	}
	for point, exponent := range t.exponents {
		for item := range powers {
			d := data[point*s.stride+2*rows*item:][:2*rows]
			var factor [BlockSize]complex128
			for bit, power := range powers[item] {
				factor[bit] = t.roots[int(power*exponent)&(len(t.roots)-1)] - 1
			}
			var out [2 * Columns]float64
			for column := range Columns {
				var s0, s1, s2 complex128
				for level := range key {
					keyColumn := (*[2 * Columns * BlockSize]float64)(key[level].data[2*(point*BlockSlots+BlockSlot(0, 0, column)):])
					digit := (*[2 * Columns]float64)(d[2*Columns*level:])
					for row := range Columns {
						x, k := complex(digit[2*row], digit[2*row+1]), (*[2 * BlockSize]float64)(keyColumn[2*BlockSize*row:])
						s0, s1, s2 = s0+x*complex(k[0], k[1]), s1+x*complex(k[2], k[3]), s2+x*complex(k[4], k[5])
					}
				}
				sum := s0*factor[0] + s1*factor[1] + s2*factor[2]
				out[2*column], out[2*column+1] = real(sum), imag(sum)
			}
			*(*[2 * Columns]float64)(d) = out
		}
	}
}

func (t *Transformer) rotateVectors(data []float64, stride int, key []Spectra, powers [][BlockSize]int32) {
	const rootSize = 16
	count := len(powers) * BlockSize
	for i := range count {
		power, byLane := int(powers[i/BlockSize][i%BlockSize]), t.byLane[i*t.chunk():]
		t.powers[i] = power * rootSize
		for lane, exponent := range t.laneExponents {
			root := t.roots[power*exponent&(len(t.roots)-1)]
			byLane[lane], byLane[t.width+lane] = real(root), imag(root)
		}
	}
	lines := BlockSlots * t.chunk() * 8 / cacheLine
	share := (lines + len(powers) - 1) / len(powers) * cacheLine
	t.vector.Rotate[len(key)-1](data, stride, t.from(key[0], 0, BlockSlots), t.from(key[len(key)-1], 0, BlockSlots),
		t.powers[:count], t.byLane, t.flatRoots, len(t.roots)*rootSize-1, t.chunkExponents, share, t.scratch)
}
