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
	all := share{owner: e, to: len(amplitudes)}
	e.open(all)
	defer e.collect()
	e.switchKeys(len(amplitudes))
	for item, amplitude := range amplitudes {
		for i := range e.table {
			e.table[i] = amplitude
		}
		e.start(item, 0)
	}
	e.finish(all)
}

// finish does the rest of a share's bootstraps, but for those that it gives away.
func (e *Evaluator) finish(s share) {
	if !s.fine {
		e.blindRotate(&s, 1, 0)
		return
	}
	for e.blindRotate(&s, e.params.rotation.levels, tableBits); s.from < s.to; s.from++ {
		e.divide(&s, func(int) {})
		e.isolateUnits(s.owner.selectors[s.from], &s.owner.accumulators[s.from])
		e.switchScheme(s.owner.selectors[s.from])
	}
}

// blindRotate multiplies each accumulator by X^(mask·key), with that many levels of the key.
func (e *Evaluator) blindRotate(s *share, levels, spare int) {
	rows, base, first := levels*columns, float64(e.params.rotation.base), s.block
	// An odd number of slots spreads the chunks of each over all sets of the cache.
	spectra := e.fft.SpectraIn(e.batchSpectra, (s.to-s.from)*rows|1)
	// step adds the previous block's product to an item, and decomposes the sum while it is still in cache.
	step := func(item int, goesOn bool) {
		for column := range columns {
			poly, slot := s.owner.accumulators[item].poly(column), (item-s.from)*rows+column
			if s.block > first {
				e.fft.InverseAdd(poly, spectra, slot)
			}
			if goesOn {
				e.fft.Decompose(spectra, slot, columns, poly, base, levels)
			}
		}
	}
	for ; s.block < e.params.blocks(); s.block++ {
		e.divide(s, func(item int) { step(item, false) })
		for item := s.from; item < s.to; item++ {
			step(item, true)
			for bit := range blockSize {
				e.powers[item][bit] = s.owner.power(item, s.block*blockSize+bit, spare)
			}
		}
		e.fft.RotateBlock(spectra, e.key.rotation, s.block, levels, e.powers[s.from:s.to])
	}
	for item := s.from; item < s.to; item++ {
		step(item, false)
	}
}
