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
	size, cmuxes      int
	depth             int
	gated             bool // some leaf is a constant
	leaves, selectors []netlist.ID
}

const (
	maxSteps = 400 // of one ite, which bounds the size of its result
	memoSize = 1024
)

type memoEntry struct {
	operands [3]diagram
	result   diagram
	call     uint32
}

// diagrams holds all diagrams over one netlist.
type diagrams struct {
	rank     []int32 // of each netlist node as a selector; the lowest is tested first
	branches []branch
	shapes   []*shape
	unique   map[branch]diagram
	results  map[[3]diagram]diagram

	memo    [memoSize]memoEntry
	call    uint32
	steps   int
	visited []uint32 // the last walk that saw each node
	listed  []uint32 // the same for selectors
	walk    uint32
	work    int // steps so far: a clock that is the same on every machine
}

func newDiagrams(rank []int32) *diagrams {
	return &diagrams{
		rank:     rank,
		branches: make([]branch, len(rank)),
		shapes:   make([]*shape, len(rank)),
		visited:  make([]uint32, len(rank)),
		listed:   make([]uint32, len(rank)),
		unique:   map[branch]diagram{},
		results:  map[[3]diagram]diagram{},
	}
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
	d, known := ds.unique[b]
	if !known {
		d = diagram(len(ds.branches) << 1)
		ds.branches, ds.shapes, ds.visited = append(ds.branches, b), append(ds.shapes, nil), append(ds.visited, 0)
		ds.unique[b] = d
	}
	return d ^ low&1
}

// selector returns the diagram that tests one literal.
func (ds *diagrams) selector(l netlist.Lit) diagram {
	return ds.join(l.ID(), one, zero).notIf(l.Inverted())
}

// ite returns "if f then g else h", or none.
func (ds *diagrams) ite(f, g, h diagram) diagram {
	ds.work++
	key := [3]diagram{f, g, h}
	result, known := ds.results[key]
	if !known {
		ds.call++
		ds.steps = 0
		result = ds.expand(f, g, h)
		ds.work += 2 * ds.steps
		ds.results[key] = result
	}
	return result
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
	entry := &ds.memo[(f*0x9e3779b1+g*0x85ebca6b+h*0xc2b2ae35)>>16%memoSize]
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

func (ds *diagrams) shape(d diagram) *shape {
	s := ds.shapes[d>>1]
	if s == nil {
		s = &shape{}
		ds.walk++
		ds.measure(s, d, map[diagram]int{})
		ds.work += 2 * s.size
		ds.shapes[d>>1] = s
	}
	return s
}

// measure adds what lies below d to s, and returns its depth.
func (ds *diagrams) measure(s *shape, d diagram, depths map[diagram]int) int {
	d &^= 1
	if ds.visited[d>>1] == ds.walk {
		return depths[d]
	}
	ds.visited[d>>1] = ds.walk
	switch {
	case d == zero:
		s.gated = true
	case ds.isLeaf(d):
		s.leaves = append(s.leaves, netlist.Lit(d).ID())
	default:
		b := ds.branches[d>>1]
		s.size++
		if !b.free() {
			s.cmuxes++
		}
		if ds.listed[b.selector] != ds.walk {
			ds.listed[b.selector] = ds.walk
			s.selectors = append(s.selectors, b.selector)
		}
		depths[d] = 1 + max(ds.measure(s, b.high, depths), ds.measure(s, b.low, depths))
		s.depth = max(s.depth, depths[d])
	}
	return depths[d]
}

// pure reports whether a diagram has only constant leaves, so that it can choose between any two values.
func (ds *diagrams) pure(d diagram) bool { return d != none && len(ds.shape(d).leaves) == 0 }
