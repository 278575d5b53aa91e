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
	count, items := len(rows)/width, len(accs)
	if len(t.sums) < MaxBatch*width || len(t.factors) < MaxBatch*count {
		t.sums, t.factors = Aligned[uint32](MaxBatch*width), make([]int32, MaxBatch*count)
	}
	// The assembly works on one vector of all items at a time, so sums holds those side by side.
	sums, step := t.sums[:0], 2*t.width
	for at := 0; at < width; at += step {
		for _, acc := range accs {
			sums = append(sums, acc[at:at+step]...)
		}
	}
	passes, perPass := count/SwitchRows, items*SwitchRows
	for item := range items {
		for pass := range passes {
			first, apart := rowsOfPass(pass, passes)
			from, to := digits[item][first:], (*[SwitchRows]int32)(t.factors[pass*perPass+item*SwitchRows:])
			for r := range to {
				to[r] = from[r*apart]
			}
		}
	}
	for pass := range passes {
		first, apart := rowsOfPass(pass, passes)
		t.vector.SubtractRows(sums, rows[first*width:], apart*width, t.factors[pass*perPass:][:perPass])
	}
	for at := 0; at < width; at += step {
		for _, acc := range accs {
			sums = sums[copy(acc[at:at+step], sums):]
		}
	}
}

// rowsOfPass says which eight rows a pass takes. Memory serves several streams faster than one, so
// they are far apart: one row less than an eighth of all, since exact eighths would share their
// cache sets. The last pass takes the eight rows that are then left over.
func rowsOfPass(pass, passes int) (first, apart int) {
	if pass == passes-1 {
		return pass * SwitchRows, 1
	}
	return pass, passes - 1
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
