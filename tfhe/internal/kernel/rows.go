package kernel

import "slices"

// SubtractRows subtracts Σ digits[i][r]·row r from each accs[i], modulo 2^32, reading the rows once.
// It takes up to MaxBatch items.
func (t *Transformer) SubtractRows(accs [][]uint32, rows []uint32, digits [][]int32) {
	width := len(accs[0])
	if width == 0 || width%SwitchStep != 0 || len(rows)%(SwitchRows*width) != 0 {
		panic("kernel: unsupported shape of rows")
	}
	if t.vector == nil {
		subtractRowsGo(accs, rows, digits)
		return
	}
	if len(t.sums) < MaxBatch*width {
		t.sums = Aligned[uint32](MaxBatch * width)
	}
	// The assembly works on one vector of all items at a time, so sums holds those side by side.
	sums, step := t.sums[:0], 2*t.width
	for at := 0; at < width; at += step {
		for _, acc := range accs {
			sums = append(sums, acc[at:at+step]...)
		}
	}
	subtract := func(first, apart int) {
		for item := range accs {
			from, to := digits[item], (*[SwitchRows]int32)(t.factors[item*SwitchRows:])
			for r := range to {
				to[r] = from[first+r*apart]
			}
		}
		t.vector.SubtractRows(sums, rows[first*width:], apart*width, t.factors[:len(accs)*SwitchRows])
	}
	// Memory serves several streams faster than one, so the rows of a pass are far apart: one
	// row less than an eighth of all, since exact eighths would share their cache sets.
	apart := len(rows)/width/SwitchRows - 1
	for first := range apart {
		subtract(first, apart)
	}
	subtract(apart*SwitchRows, 1)
	for at := 0; at < width; at += step {
		for _, acc := range accs {
			sums = sums[copy(acc[at:at+step], sums):]
		}
	}
}

func subtractRowsGo(accs [][]uint32, rows []uint32, digits [][]int32) {
	width, r := len(accs[0]), 0
	for pair := range slices.Chunk(rows, 2*width) {
		row0, row1 := pair[:width], pair[width:][:width]
		for item, acc := range accs {
			d0, d1 := uint32(digits[item][r]), uint32(digits[item][r+1])
			for j := range acc[:width] {
				acc[j] -= d0*row0[j] + d1*row1[j]
			}
		}
		r += 2
	}
}
