package kernel

// routines are the entry points of one width of assembly; the generated stubs describe them.
type routines struct {
	Fold             [MaxLevels + 1]foldRoutine // by levels, where 0 means no decomposition
	Forward, Inverse func(work, spectrum []float64, stride int, shared, byLane []float64)
	Unfold           func(poly, work []float64)
	Multiply         func(dst []float64, dstStride int, digits []float64, digitStride int, matrix []float64, rows, chunks, add int)
	Rotate           [2]rotateRoutine // for one level and for two
	RotateFours      rotateRoutine    // nil with eight lanes
	Combine          func(dst []float64, ca float64, a []float64, cb float64, b []float64)
	SubtractRows     func(accs, rows []uint32, stream int, digits []int32)
}

type (
	foldRoutine   func(work, poly []float64, factor float64)
	rotateRoutine func(spectra []float64, stride int, key0, key1 []float64, stream int, powers []int, byLane, roots []float64,
		rootMask int, exponents []int, share int, scratch []float64)
)

// vectorTables are the twiddles and exponents of a Plan, in the order that the assembly reads them.
//
// A vector has four elements. With four lanes an element is a number, and the two halves of a
// transform follow each other; with eight it is a pair of numbers, one from each half.
type vectorTables struct {
	forwardShared, inverseShared []float64 // twiddles that a whole vector shares, by stage
	laneTwiddles                 []float64 // those of the innermost stage

	// The exponent of a point is four times its chunk's, plus its lane's. So the chunks need only
	// every fourth root, and a table of those stays in the cache.
	chunkExponents, laneExponents []int
	flatRoots                     []float64

	// With four lanes, the values of X^power - 1 in a chunk are fixed by the first lane's, if power is a
	// multiple of four. Chunk i of monomials has those that start with roots[4i] - 1.
	monomials      []float64
	firstExponents []int // of each chunk's first lane
}

func (p *Plan) newVectorTables() (t vectorTables) {
	pair, points := p.width/4, p.degree/2
	// twiddles appends w, w² and w³ for a run of blocks, at the depth that has that many.
	twiddles := func(table []float64, blocks, first, run int) []float64 {
		for power := range 3 {
			for part := range 2 {
				for i := range run * pair {
					w := p.twiddles[blocks+first+i/pair+i%pair*blocks/2][power]
					table = append(table, [2]float64{real(w), imag(w)}[part])
				}
			}
		}
		return table
	}
	stage := func(blocks, run int) []float64 {
		table := Aligned[float64](6 * blocks)[:0]
		for first := 0; first < blocks/pair; first += run {
			table = twiddles(table, blocks, first, run)
		}
		return table
	}
	for blocks := 2; blocks <= points/16; blocks *= 4 {
		t.forwardShared = append(t.forwardShared, stage(blocks, 1)...)
		t.inverseShared = append(stage(blocks, 1), t.inverseShared...)
	}
	t.laneTwiddles = stage(points/4, 4)

	t.flatRoots = Aligned[float64](p.degree)[:0]
	for e := 0; e < len(p.roots); e += 4 {
		t.flatRoots = append(t.flatRoots, real(p.roots[e]), imag(p.roots[e]))
	}
	// The innermost stage leaves each sixteen points transposed.
	for chunk := range p.chunks() {
		t.chunkExponents = append(t.chunkExponents, int(p.exponents[chunk/4*16+chunk%4]/4))
	}
	for lane := range p.width {
		t.laneExponents = append(t.laneExponents, int(p.exponents[lane/pair*4+lane%pair*points/2]))
	}
	if p.vector.RotateFours != nil {
		t.tabulateMonomials(p.roots)
	}
	return t
}

func (t *vectorTables) tabulateMonomials(roots []complex128) {
	lanes := len(t.laneExponents)
	t.monomials = Aligned[float64](len(roots) / 4 * 2 * lanes)
	for i := range len(roots) / 4 {
		chunk := t.monomials[2*lanes*i:]
		for lane, exponent := range t.laneExponents {
			root := roots[4*i*exponent%len(roots)]
			chunk[lane], chunk[lanes+lane] = real(root)-1, imag(root)
		}
	}
	for _, exponent := range t.chunkExponents {
		t.firstExponents = append(t.firstExponents, 4*exponent+t.laneExponents[0])
	}
}
