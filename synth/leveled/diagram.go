package leveled

import "github.com/vsp/vsp/synth/netlist"

// diagram is an ordered decision diagram with invertible edges. It branches on selectors, and its leaves are
// constants or the computed bits of netlist nodes. A leaf has the number of its netlist literal.
type diagram uint32

const (
	zero = diagram(netlist.False)
	one  = diagram(netlist.True)
	// none is the result where two different bits meet, which no selection can combine, or where a diagram grows too large.
	none = ^diagram(0)
)

func (d diagram) inverted() bool { return d&1 != 0 }

func (d diagram) notIf(invert bool) diagram {
	if invert && d != none {
		return d ^ 1
	}
	return d
}

type branch struct {
	selector  netlist.ID
	high, low diagram // low is never inverted
}

// free reports whether the branch is the XOR of its selector and low, which takes no CMux.
func (b branch) free() bool { return b.high == b.low^1 }

// shape sums up a diagram.
type shape struct {
	size, cmuxes             uint16
	leafCount, selectorCount uint16
	lists                    uint32 // where its leaves, and then its selectors, are listed
	measured                 bool
	gated                    bool // some leaf is a constant
}

const (
	maxSteps    = 160 // of one ite, which bounds the size of its result
	memoSize    = 1 << 10
	resultsSize = 1 << 15
	// bucketSpread is how many buckets share the branches that have the same newest part.
	bucketSpread = 256
)

// A bucket starts a chain of branches, and also links the branch of its own number into one. 0 ends a chain.
type bucket struct{ first, next uint32 }

type memoEntry struct {
	operands [3]diagram
	result   diagram
	call     uint32
}

func hash(a, b, c diagram) uint32 {
	return uint32((uint64(a)*0x9e3779b97f4a7c15 + uint64(b)*0xc2b2ae3d27d4eb4f + uint64(c)*0xd6e8feb86659fd93) >> 32)
}

// diagrams holds all diagrams over one netlist.
type diagrams struct {
	rank     []int32 // of each netlist node as a selector; the lowest is tested first
	branches []branch
	shapes   []shape
	depths   []uint16
	lists    []netlist.ID // backs the lists of shapes
	// The search spends most of its time in these two tables, which beat Go's maps by staying in the cache.
	buckets []bucket // of the branches, so that each exists once
	results [resultsSize]memoEntry

	memo    [memoSize]memoEntry
	call    uint32
	steps   int
	visited []uint32 // the last walk that saw each node
	listed  []uint32 // the same for selectors
	walk    uint32
	work    int // steps so far: a clock that is the same on every machine
}

func newDiagrams(rank []int32) *diagrams {
	size := len(rank)
	return &diagrams{
		rank: rank, branches: make([]branch, size), shapes: make([]shape, size), depths: make([]uint16, size),
		visited: make([]uint32, size), listed: make([]uint32, size), buckets: make([]bucket, size+bucketSpread),
	}
}

// count returns the number of branches, of which most are garbage after a while.
func (ds *diagrams) count() int { return len(ds.branches) - len(ds.rank) }

// forget drops every diagram but the leaves.
func (ds *diagrams) forget() {
	size := len(ds.rank)
	ds.branches, ds.shapes, ds.depths, ds.visited = ds.branches[:size], ds.shapes[:size], ds.depths[:size], ds.visited[:size]
	ds.lists = ds.lists[:0]
	clear(ds.shapes)
	ds.buckets = ds.buckets[:size+bucketSpread]
	clear(ds.buckets)
	clear(ds.results[:])
}

// bucketOf places a branch near its newest part. New branches are mostly made of new ones, so those buckets are in the cache.
func bucketOf(b branch) uint32 {
	return max(uint32(b.selector), uint32(b.high>>1), uint32(b.low>>1)) + hash(diagram(b.selector), b.high, b.low)%bucketSpread
}

func (ds *diagrams) isLeaf(d diagram) bool { return int(d>>1) < len(ds.rank) }

// top returns the first branch of a diagram that is no leaf, with the diagram's inversion pushed into it.
func (ds *diagrams) top(d diagram) branch {
	b := ds.branches[d>>1]
	return branch{b.selector, b.high ^ d&1, b.low ^ d&1}
}

func (ds *diagrams) join(selector netlist.ID, high, low diagram) diagram {
	if high == low {
		return low
	}
	b := branch{selector, high ^ low&1, low &^ 1}
	home := bucketOf(b)
	for i := ds.buckets[home].first; i != 0; i = ds.buckets[i].next {
		if ds.branches[i] == b {
			return diagram(i<<1) ^ low&1
		}
	}
	i := uint32(len(ds.branches))
	ds.buckets[i].next, ds.buckets[home].first = ds.buckets[home].first, i
	ds.branches, ds.shapes, ds.visited = append(ds.branches, b), append(ds.shapes, shape{}), append(ds.visited, 0)
	ds.buckets, ds.depths = append(ds.buckets, bucket{}), append(ds.depths, 1+max(ds.depths[high>>1], ds.depths[low>>1]))
	return diagram(i<<1) ^ low&1
}

// selector returns the diagram that tests one literal.
func (ds *diagrams) selector(l netlist.Lit) diagram {
	return ds.join(l.ID(), one, zero).notIf(l.Inverted())
}

// ite returns "if f then g else h", or none.
func (ds *diagrams) ite(f, g, h diagram) diagram {
	ds.work++
	operands := [3]diagram{f, g, h}
	entry := &ds.results[hash(f, g, h)%resultsSize]
	if entry.operands != operands {
		ds.call++
		ds.steps = 0
		*entry = memoEntry{operands: operands, result: ds.expand(f, g, h)}
		ds.work += 2 * ds.steps
	}
	return entry.result
}

func (ds *diagrams) expand(f, g, h diagram) diagram {
	if g|1 == f|1 {
		g = one ^ g ^ f
	}
	if h|1 == f|1 {
		h ^= f
	}
	switch {
	case f == one, g == h:
		return g
	case f == zero:
		return h
	case g <= one && h <= one:
		return f ^ h
	}
	operands := [3]diagram{f, g, h}
	entry := &ds.memo[hash(f, g, h)%memoSize]
	if entry.call == ds.call && entry.operands == operands {
		return entry.result
	}
	selector, highs, lows := ds.split(operands)
	if ds.steps++; selector == 0 || ds.steps > maxSteps {
		return none
	}
	high := ds.expand(highs[0], highs[1], highs[2])
	if high == none {
		return none
	}
	low := ds.expand(lows[0], lows[1], lows[2])
	if low == none {
		return none
	}
	*entry = memoEntry{operands, ds.join(selector, high, low), ds.call}
	return entry.result
}

// split returns the first selector that any operand tests, or 0, and the operands on both sides of it.
func (ds *diagrams) split(operands [3]diagram) (first netlist.ID, highs, lows [3]diagram) {
	for _, d := range operands {
		if s := ds.branches[d>>1].selector; s != 0 && (first == 0 || ds.rank[s] < ds.rank[first]) {
			first = s
		}
	}
	highs, lows = operands, operands
	for i, d := range operands {
		if b := ds.top(d); first != 0 && b.selector == first {
			highs[i], lows[i] = b.high, b.low
		}
	}
	return first, highs, lows
}

func (ds *diagrams) shape(d diagram) shape {
	if s := ds.shapes[d>>1]; s.measured {
		return s
	}
	return ds.measure(d)
}

func (ds *diagrams) leaves(s shape) []netlist.ID { return ds.lists[s.lists:][:s.leafCount] }

func (ds *diagrams) selectors(s shape) []netlist.ID {
	return ds.lists[s.lists+uint32(s.leafCount):][:s.selectorCount]
}

func (ds *diagrams) depth(d diagram) int { return int(ds.depths[d>>1]) }

func (ds *diagrams) measure(d diagram) shape {
	s := shape{measured: true, lists: uint32(len(ds.lists))}
	var room [maxSteps]netlist.ID
	selectors, stack := room[:0], append(make([]diagram, 0, maxSteps), d)
	ds.walk++
	for len(stack) > 0 {
		index := stack[len(stack)-1] >> 1
		if stack = stack[:len(stack)-1]; ds.visited[index] == ds.walk {
			continue
		}
		ds.visited[index] = ds.walk
		switch b := ds.branches[index]; {
		case index == 0:
			s.gated = true
		case b.selector == 0:
			ds.lists = append(ds.lists, netlist.ID(index))
			s.leafCount++
		default:
			if s.size++; !b.free() {
				s.cmuxes++
			}
			if ds.listed[b.selector] != ds.walk {
				ds.listed[b.selector], selectors = ds.walk, append(selectors, b.selector)
			}
			stack = append(stack, b.high, b.low)
		}
	}
	ds.lists, s.selectorCount = append(ds.lists, selectors...), uint16(len(selectors))
	ds.work += int(s.size)
	ds.shapes[d>>1] = s
	return s
}

// pure reports whether a diagram has only constant leaves, so that it can choose between any two values.
func (ds *diagrams) pure(d diagram) bool { return d != none && ds.shape(d).leafCount == 0 }
