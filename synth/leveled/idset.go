package leveled

import "math/bits"

// An idSet holds small numbers, and gives out its least or its greatest without a look at all the others.
type idSet struct {
	// Bit i of levels[0] is the number i. A bit of each further level says that a word of the one before is not empty.
	levels [4][]uint64
}

func newIDSet(size int) idSet {
	var s idSet
	for i := range s.levels {
		size = size/64 + 1
		s.levels[i] = make([]uint64, size)
	}
	return s
}

func (s *idSet) empty() bool { return s.levels[len(s.levels)-1][0] == 0 }

func (s *idSet) add(id int32) {
	for _, level := range &s.levels {
		level[id>>6] |= 1 << (id & 63)
		id >>= 6
	}
}

func (s *idSet) remove(id int32) {
	for _, level := range &s.levels {
		level[id>>6] &^= 1 << (id & 63)
		id >>= 6
		if level[id] != 0 {
			return
		}
	}
}

func (s *idSet) takeLeast() (id int32) {
	for i := len(s.levels) - 1; i >= 0; i-- {
		id = id<<6 | int32(bits.TrailingZeros64(s.levels[i][id]))
	}
	s.remove(id)
	return id
}

func (s *idSet) takeGreatest() (id int32) {
	for i := len(s.levels) - 1; i >= 0; i-- {
		id = id<<6 | int32(bits.Len64(s.levels[i][id])-1)
	}
	s.remove(id)
	return id
}
