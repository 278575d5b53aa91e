package tfhe

import "math"

// Bootstrap sets dst[i] to +amplitudes[i] if the phase of src[i] is in (0, 1/2), and to
// -amplitudes[i] if it is in (-1/2, 0). The result's noise does not depend on the input's.
func (e *Evaluator) Bootstrap(dst, src []*TLWE, amplitudes []float64) {
	if len(dst) != len(src) || len(dst) != len(amplitudes) {
		panic("tfhe: slices of a batch differ in length")
	}
	for len(src) > 0 {
		count := nextBatch(len(src), BatchSize)
		for i := range count {
			e.load(i, src[i], 0)
		}
		e.rotateCoarse(amplitudes[:count])
		for i := range count {
			dst[i].Extract(&e.accumulators[i], 0)
		}
		dst, src, amplitudes = dst[count:], src[count:], amplitudes[count:]
	}
}

// load makes src plus offset an item of the batch.
func (e *Evaluator) load(item int, src *TLWE, offset float64) {
	sameSize(src.mask, e.bit.mask)
	clear(e.small[item])
	e.small[item][e.params.smallDimension] = roundTo32(src.body + offset)
	digits, levels, base := e.switchDigits[item], e.params.keySwitch.levels, float64(e.params.keySwitch.base)
	for i, x := range src.mask {
		for level := range levels {
			x *= base
			digit := math.RoundToEven(x)
			digits[i*levels+level], x = int32(digit), x-digit
		}
	}
}

// switchKeys moves the loaded items to the small key, reading the switching key once.
func (e *Evaluator) switchKeys(count int) {
	e.fft.SubtractRows(e.small[:count], e.key.keySwitch, e.switchDigits[:count])
}

// power switches coefficient i of an item to the modulus 2N, as a multiple of 2^spare.
// The body is rounded down, which puts the sign's threshold exactly at zero.
func (e *Evaluator) power(item, i, spare int) int32 {
	x, dropped := e.small[item][i], 31-e.params.logDegree()+spare
	if i < e.params.smallDimension {
		x += 1 << (dropped - 1)
	}
	return int32(x >> dropped << spare)
}

// start sets an item's accumulator to e.table times X^-body.
func (e *Evaluator) start(item, spare int) {
	acc := &e.accumulators[item]
	clear(acc.mask())
	rotate(acc.poly(rank), e.table, -int(e.power(item, e.params.smallDimension, spare)))
}

// rotateCoarse leaves ±amplitudes[i] in the constant coefficient of accumulator i.
func (e *Evaluator) rotateCoarse(amplitudes []float64) {
	e.switchKeys(len(amplitudes))
	for item, amplitude := range amplitudes {
		for i := range e.table {
			e.table[i] = amplitude
		}
		e.start(item, 0)
	}
	e.blindRotate(len(amplitudes), 1, 0)
}

// blindRotate multiplies each accumulator by X^(mask·key), with that many levels of the key.
func (e *Evaluator) blindRotate(count, levels, spare int) {
	rows, base := levels*columns, float64(e.params.rotation.base)
	// An odd number of slots spreads the chunks of each over all sets of the cache.
	spectra := e.fft.SpectraIn(e.batchSpectra, count*rows|1)
	for block := 0; ; block++ {
		// Decomposing right after the previous block's update finds both still in cache.
		for item := range count {
			for column := range columns {
				poly, slot := e.accumulators[item].poly(column), item*rows+column
				if block > 0 {
					e.fft.InverseAdd(poly, spectra, slot)
				}
				if block < e.params.blocks() {
					e.fft.Decompose(spectra, slot, columns, poly, base, levels)
				}
			}
		}
		if block == e.params.blocks() {
			return
		}
		for item := range count {
			for bit := range blockSize {
				e.powers[item][bit] = e.power(item, block*blockSize+bit, spare)
			}
		}
		e.fft.RotateBlock(spectra, e.key.rotation, block, levels, e.powers[:count])
	}
}
