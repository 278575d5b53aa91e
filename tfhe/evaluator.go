package tfhe

import "github.com/vsp/vsp/tfhe/internal/kernel"

// BatchSize is the largest number of bootstraps that share one pass over the key.
// Longer batches are split evenly.
const BatchSize = kernel.MaxBatch

// An Evaluator holds the scratch that one goroutine needs to compute with a key.
type Evaluator struct {
	key    *EvaluationKey
	params Parameters
	fft    *kernel.Transformer

	// Bootstrapping, by item of a batch.
	switchDigits [BatchSize][]int32
	small        [BatchSize][]uint32
	powers       [BatchSize][blockSize]int32
	accumulators [BatchSize]TRLWE
	selectors    [BatchSize][2]*TRGSW // the second is nil unless the item holds two bits
	batchSpectra []float64
	table        []float64

	offer      offer
	assistants []*Evaluator // those that were given items of the present batch

	// Ring switching and external products.
	digits, product kernel.Spectra
	bit             *TLWE
	difference      *TRLWE
	stack           []*TRLWE // one for each depth of packing

	// Circuit bootstrapping, by level of one selector and then of the other.
	values [2 * tableSize]*TLWE
	rows   [2 * tableSize]*TRLWE
}

// NewEvaluator allocates the scratch of one goroutine.
func NewEvaluator(key *EvaluationKey) *Evaluator {
	p := key.params
	e := &Evaluator{
		key: key, params: p, fft: key.plan.NewTransformer(),
		table:  kernel.Aligned[float64](p.degree),
		digits: key.plan.NewSpectra(columns*kernel.MaxLevels + 1), product: key.plan.NewSpectra(columns),
		bit: NewTLWE(p), difference: NewTRLWE(p),
		offer: offer{answer: make(chan share, 1)}, assistants: make([]*Evaluator, 0, BatchSize),
	}
	size := columns * p.degree
	memory := kernel.Huge[float64](BatchSize*size*(1+p.rotation.levels) + p.degree)
	for i := range BatchSize {
		e.switchDigits[i] = make([]int32, p.smallRows())
		e.small[i] = kernel.Aligned[uint32](p.smallWidth())
		e.accumulators[i].data, memory = memory[:size], memory[size:]
	}
	e.batchSpectra = memory
	for range p.logDegree() {
		e.stack = append(e.stack, NewTRLWE(p))
	}
	for i := range e.rows {
		e.values[i], e.rows[i] = NewTLWE(p), NewTRLWE(p)
	}
	return e
}

// nextBatch returns how many of the remaining items to take, so that batches come out even.
func nextBatch(remaining, limit int) int {
	batches := (remaining + limit - 1) / limit
	return (remaining + batches - 1) / batches
}

// decompose transforms the digits of consecutive polynomials into e.digits, by row and then level.
func (e *Evaluator) decompose(polys []float64, g gadget) {
	n := e.params.degree
	for row := range len(polys) / n {
		e.fft.Decompose(e.digits, row*g.levels, 1, polys[row*n:][:n], float64(g.base), g.levels)
	}
}

// addProduct adds e.product to consecutive polynomials.
func (e *Evaluator) addProduct(polys []float64) {
	n := e.params.degree
	for column := range len(polys) / n {
		e.fft.InverseAdd(polys[column*n:][:n], e.product, column)
	}
}
