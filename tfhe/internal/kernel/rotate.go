package kernel

// A RotationKey holds the spectra of a two-level TRGSW for each bit of a block-binary key.
//
// Each column of each level is a stream of its own, through all blocks: memory serves several
// streams faster than one, and a rotation with one level never touches the other.
type RotationKey struct {
	data   []float64
	stream int // from one stream to the next
}

// blockSlots is the number of spectra of one block in one stream.
const blockSlots = Columns * BlockSize

// NewRotationKey allocates a key of that many blocks.
func (p *Plan) NewRotationKey(blocks int) RotationKey {
	const skew = 11 * cacheLine / 8 // keeps the streams out of each other's cache sets
	stream := blocks*blockSlots*p.degree + skew
	return RotationKey{Huge[float64](2 * Columns * stream), stream}
}

// Entry returns where the key keeps one polynomial of the TRGSW of a bit.
func (p *Plan) Entry(key RotationKey, bit, level, row, column int) (s Spectra, slot int) {
	return p.SpectraIn(p.streams(key, bit/BlockSize, level)[column*key.stream:], blockSlots), row*BlockSize + bit%BlockSize
}

// streams returns the columns of a level, from a block of the first to that block of the last.
func (p *Plan) streams(key RotationKey, block, level int) []float64 {
	size := blockSlots * p.degree
	return key.data[level*Columns*key.stream+block*size:][:(Columns-1)*key.stream+size]
}

// RotateBlock does the products of one step of a blind rotation for a batch of accumulators,
// reading one or two levels of a block once. Item i owns the slots of s from
// i*levels*Columns on, ordered by level and then by row; the first Columns of them become
//
//	Σ_bit (X^powers[i][bit] - 1) · digits · key[bit].
func (t *Transformer) RotateBlock(s Spectra, key RotationKey, block, levels int, powers [][BlockSize]int32) {
	if t.vector == nil {
		t.rotateGo(s, key, block, levels, powers)
		return
	}
	t.prepareLanes(powers)
	t.rotateVector(t.vector.Rotate[levels-1], s, key, block, levels, powers, t.flatRoots, t.chunkExponents)
}

// RotateBlockByFours is RotateBlock with two levels, for powers that are all multiples of four.
// It is faster, since the values of those X^power - 1 fit in a small table.
func (t *Transformer) RotateBlockByFours(s Spectra, key RotationKey, block int, powers [][BlockSize]int32) {
	for _, p := range powers {
		if (p[0]|p[1]|p[2])%4 != 0 {
			panic("kernel: a power is not a multiple of four")
		}
	}
	if t.monomials == nil {
		t.RotateBlock(s, key, block, 2, powers)
		return
	}
	t.rotateVector(t.vector.RotateFours, s, key, block, 2, powers, t.monomials, t.firstExponents)
}

// rotateVector runs a routine that reads roots at rootSize bytes times a power times the exponent of a chunk.
func (t *Transformer) rotateVector(rotate rotateRoutine, s Spectra, key RotationKey, block, levels int, powers [][BlockSize]int32,
	roots []float64, exponents []int,
) {
	offsets := t.powers[:len(powers)*BlockSize]
	for i := range offsets {
		offsets[i] = int(powers[i/BlockSize][i%BlockSize]) * rootSize
	}
	lines := blockSlots * t.chunk() * 8 / cacheLine
	share := (lines + len(powers) - 1) / len(powers) * cacheLine
	rotate(t.from(s, 0, levels*Columns*len(powers)), s.stride, t.streams(key, block, 0), t.streams(key, block, 1), key.stream,
		offsets, t.byLane, roots, len(roots)*8-1, exponents, share, t.scratch)
}

func (t *Transformer) rotateGo(s Spectra, key RotationKey, block, levels int, powers [][BlockSize]int32) {
	rows := levels * Columns
	streams := [2][]float64{t.streams(key, block, 0), t.streams(key, block, 1)}
	data := t.from(s, 0, rows*len(powers))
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
				for level, stream := range streams[:levels] {
					keyColumn := (*[2 * blockSlots]float64)(stream[column*key.stream+2*blockSlots*point:])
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

// rootSize is the size of a complex number in bytes.
const rootSize = 16

// prepareLanes fills in the factor of each X^power that depends on the lane alone.
func (t *Transformer) prepareLanes(powers [][BlockSize]int32) {
	for i := range len(powers) * BlockSize {
		power, byLane := int(powers[i/BlockSize][i%BlockSize]), t.byLane[i*t.chunk():]
		for lane, exponent := range t.laneExponents {
			root := t.roots[power*exponent&(len(t.roots)-1)]
			byLane[lane], byLane[t.width+lane] = real(root), imag(root)
		}
	}
}
