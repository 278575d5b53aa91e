package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A rotation emits the products of a step of blind rotation: for each chunk of the spectra, for
// each item of the batch, for each bit of the block, the digits times that bit's TRGSW, times X^power - 1.
type rotation struct {
	machine
	tabled                 bool           // whether X^power - 1 is looked up, rather than computed
	keys                   []reg.Register // the first column of each level, at the present chunk
	columnSize             reg.Register
	roots, exponent        reg.Register
	digits, powers, byLane reg.Register // of the present item
	totals, one            Mem          // three chunks of scratch, and a vector of ones
}

// keyAhead is how many chunks ahead of their use the key is prefetched.
const keyAhead = 4

const rotateSignature = "func(spectra []float64, stride int, key0, key1 []float64, stream int, powers []int, " +
	"byLane, roots []float64, rootMask int, exponents []int, share int, scratch []float64)"

func (m machine) rotate(levels int) {
	m.function(fmt.Sprint("rotate", levels), rotateSignature,
		fmt.Sprintf("does [Transformer.RotateBlock] with %d of the key's levels. Each item prefetches share bytes of each column.", levels))
	rotation{machine: m}.body(levels)
}

func (m machine) rotateFours() {
	m.function("rotateFours", rotateSignature, "does [Transformer.RotateBlockByFours]. Each entry of roots is a whole chunk of X^power - 1.")
	rotation{machine: m, tabled: true}.body(2)
}

func (r rotation) body(levels int) {
	r.columnSize, r.roots, r.totals = bytesOf(integer("stream")), base("roots"), at(base("scratch"))
	r.one = r.totals.Offset(columns * r.chunkSize())
	for level := range levels {
		r.keys = append(r.keys, base(fmt.Sprint("key", level)))
	}
	spectra, exponents, chunksLeft := base("spectra"), base("exponents"), AllocLocal(8)
	MOVQ(length("exponents"), chunksLeft)
	loop("chunk", chunksLeft, 1, func() {
		r.exponent, r.digits, r.powers, r.byLane = copyOf(at(exponents)), copyOf(spectra), base("powers"), base("byLane")
		fetched := copyOf(I32(0))
		loop("item", length("powers"), blockSize, func() {
			r.fetchKey(fetched)
			for bit := range blockSize {
				r.addBit(bit)
			}
			advance(r.digits, r.itemSize())
			advance(r.powers, 8*blockSize)
			advance(r.byLane, blockSize*r.chunkSize())
		})
		for _, key := range r.keys {
			advance(key, r.keyChunkSize())
		}
		advance(exponents, 8)
		LEAQ(at(spectra).Idx(integer("stride"), 8), spectra)
	})
	finish()
}

// itemSize is the size of one chunk of all digits of an item.
func (r rotation) itemSize() int { return len(r.keys) * columns * r.chunkSize() }

// keyChunkSize is the size of one chunk of a block, in one column of one level.
func (r rotation) keyChunkSize() int { return columns * blockSize * r.chunkSize() }

func (r rotation) inColumn(key reg.Register, column int) Mem {
	if column == 0 {
		return at(key)
	}
	return at(key).Idx(r.columnSize, uint8(column))
}

// fetchKey prefetches an item's share of a later chunk of the key, and counts the bytes in fetched.
func (r rotation) fetchKey(fetched reg.Register) {
	CMPQ(fetched, I32(r.keyChunkSize()))
	JGE(LabelRef("fetched"))
	loop("fetch", integer("share"), cacheLine, func() {
		for _, key := range r.keys {
			line := GP64()
			LEAQ(at(key).Idx(fetched, 1).Offset(keyAhead*r.keyChunkSize()), line)
			for column := range columns {
				PREFETCHT0(r.inColumn(line, column))
			}
		}
		advance(fetched, cacheLine)
	})
	Label("fetched")
}

// addBit adds one bit's product to the totals. After the last bit they replace the digits.
func (r rotation) addBit(bit int) {
	// The key keeps pushing the roots out of the cache, so this one is asked for long before its use.
	root := r.rootPlace(bit)
	PREFETCHT0(root)

	d, rows := dot{gauss: r.gauss}, len(r.keys)*columns
	var factor chunk
	for i := range rows {
		key, row, digit := r.keys[i/columns], i%columns, at(r.digits).Offset(i*r.chunkSize())
		if d.gauss && i == rows-1 { // early, while there are registers to spare
			factor = r.monomial(root, bit)
		}
		r.addTerms(&d, digit, func(column int) Mem { return r.inColumn(key, column).Offset((row*blockSize + bit) * r.chunkSize()) })
		for line := 0; row == bit && line < r.chunkSize(); line += cacheLine {
			PREFETCHT0(digit.Offset(2*r.itemSize() + line))
		}
	}

	out := r.totals
	if bit == blockSize-1 {
		out = at(r.digits)
	}
	sums := r.results(&d)
	if !d.gauss {
		factor = r.monomial(root, bit)
	}
	for column, sum := range sums {
		offset := column * r.chunkSize()
		if bit == 0 {
			r.storeChunk(r.times(sum, factor), out.Offset(offset))
			continue
		}
		total := r.loadChunk(r.totals.Offset(offset))
		VFMADD231PD(sum.re, factor.re, total.re)
		VFMADD231PD(sum.re, factor.im, total.im)
		VFNMADD231PD(sum.im, factor.im, total.re)
		VFMADD231PD(sum.im, factor.re, total.im)
		r.storeChunk(total, out.Offset(offset))
	}
}

// rootPlace finds the factor of a bit's X^power that the lanes of this chunk share.
func (r rotation) rootPlace(bit int) Mem {
	index := copyOf(at(r.powers).Offset(8 * bit))
	IMULQ(r.exponent, index)
	ANDQ(address("rootMask"), index)
	return at(r.roots).Idx(index, 1)
}

// monomial computes X^power - 1, as the chunk's root times one for each lane.
func (r rotation) monomial(root Mem, bit int) chunk {
	if r.tabled {
		return r.loadChunk(root)
	}
	byLane := at(r.byLane).Offset(bit * r.chunkSize())
	laneIm := byLane.Offset(r.vectorSize())
	re, laneRe := r.broadcast(root), r.load(byLane)
	im := r.mul(re, laneIm)
	VFMSUB213PD(r.one, laneRe, re)
	rootIm := r.broadcast(root.Offset(8))
	VFMADD231PD(laneRe, rootIm, im)
	VFNMADD231PD(laneIm, rootIm, re)
	return chunk{re, im}
}
