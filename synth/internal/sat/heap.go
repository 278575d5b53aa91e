package sat

// enqueue offers a variable for decisions, which take the most active one first.
func (s *Solver) enqueue(v id) {
	if s.variables[v].heapAt == 0 {
		s.heap = append(s.heap, v)
		s.rise(v, len(s.heap)-1)
	}
}

func (s *Solver) place(v id, at int) { s.heap[at], s.variables[v].heapAt = v, int32(at+1) }

func (s *Solver) rise(v id, at int) {
	activity := s.variables[v].activity
	for parent := (at - 1) / 2; at > 0 && s.variables[s.heap[parent]].activity < activity; parent = (at - 1) / 2 {
		s.place(s.heap[parent], at)
		at = parent
	}
	s.place(v, at)
}

func (s *Solver) dequeue() id {
	top, last := s.heap[0], s.heap[len(s.heap)-1]
	s.heap = s.heap[:len(s.heap)-1]
	at, activity := 0, s.variables[last].activity
	for child := 1; child < len(s.heap); child = 2*at + 1 {
		if child+1 < len(s.heap) && s.variables[s.heap[child+1]].activity > s.variables[s.heap[child]].activity {
			child++
		}
		if s.variables[s.heap[child]].activity <= activity {
			break
		}
		s.place(s.heap[child], at)
		at = child
	}
	if len(s.heap) > 0 {
		s.place(last, at)
	}
	s.variables[top].heapAt = 0
	return top
}

func (s *Solver) activate(v id) {
	x := &s.variables[v]
	if x.activity += s.bump; x.heapAt != 0 {
		s.rise(v, int(x.heapAt-1))
	}
}

// decay makes recent conflicts count for more.
func (s *Solver) decay() {
	const tooLarge = 1e100
	if s.bump /= 0.95; s.bump > tooLarge {
		s.bump /= tooLarge
		for _, v := range s.known {
			s.variables[v].activity /= tooLarge
		}
	}
}
