package codegen

import (
	"cmp"
	"slices"
)

// layOut chains the blocks so that the fewest jumps run. On Pearl a branch costs the same whether taken or not,
// so all that it needs is for one of its successors to follow it.
func (f *function) layOut() {
	type edge struct {
		from, to *block
		gain     float64
	}
	region := f.regions()
	var edges []edge
	for _, b := range f.blocks {
		for i, succ := range b.succs {
			gain := b.frequency
			if b.end == endBranch {
				// Either successor will do, so a jump has first claim. On Ruby the likelier one is better.
				gain = min(b.edgeFrequency(0), b.edgeFrequency(1)) * (0.9 + 0.05*b.edgeFrequency(i)/b.frequency)
				if succ.id <= b.id {
					gain /= 2
				}
			}
			if region[b.id] == region[succ.id] {
				edges = append(edges, edge{b, succ, gain})
			}
		}
	}
	if f.Small {
		// Every jump takes the same two bytes; a branch with two candidates can wait.
		for i, e := range edges {
			edges[i].gain = e.gain / (1 + e.gain) / 8
			if e.from.end == endJump && e.to.id > e.from.id {
				edges[i].gain++
			}
		}
	}
	slices.SortStableFunc(edges, func(x, y edge) int { return cmp.Compare(y.gain, x.gain) })

	next, previous := make([]*block, f.numBlocks), make([]*block, f.numBlocks)
	for _, e := range edges {
		if next[e.from.id] != nil || previous[e.to.id] != nil || e.to == f.blocks[0] {
			continue
		}
		last := e.to
		for next[last.id] != nil {
			last = next[last.id]
		}
		if last != e.from {
			next[e.from.id], previous[e.to.id] = e.to, e.from
		}
	}
	var order []*block
	for _, first := range f.blocks {
		for b := first; previous[first.id] == nil && b != nil; b = next[b.id] {
			order = append(order, b)
		}
	}
	f.blocks = order
}

// following returns the block after blocks[i], or nil.
func (f *function) following(i int) *block {
	if i+1 < len(f.blocks) {
		return f.blocks[i+1]
	}
	return nil
}

// copyTargets replaces a jump to a short block with a copy of that block.
func (f *function) copyTargets() (changed bool) {
	for i, b := range f.blocks {
		if b.end != endJump || b.succs[0] == f.following(i) || b.succs[0] == b {
			continue
		}
		target, limit := b.succs[0], f.Duplicate
		if b.frequency <= 1 {
			limit /= 2
		}
		// A copy of a jump, or of an even branch, needs a jump as often as not.
		helps := target.succs == nil || target.end == endBranch && max(target.chance, 1-target.chance) > 0.7
		if helps && (len(target.code) < limit || len(target.code) == 0 && target.succs == nil) {
			b.code, b.exit = append(b.code, target.code...), target.exit
			b.succs, target.frequency = slices.Clone(b.succs), max(target.frequency-b.frequency, target.frequency/8)
			changed = true
		}
	}
	return changed
}
