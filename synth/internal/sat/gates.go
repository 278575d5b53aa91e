package sat

import "github.com/vsp/vsp/synth/netlist"

// propagate draws the consequences of the trail, and reports false when it has set s.conflict.
func (s *Solver) propagate() bool {
	for s.propagated < len(s.trail) {
		l := s.trail[s.propagated]
		s.propagated++
		v := l.ID()
		if gate := &s.gates[v]; gate.Kind.IsGate() {
			s.load(v, gate)
			if !s.examine(v) {
				return false
			}
			if !s.justified(v) {
				for _, fanin := range gate.Fanins() {
					if !s.assigned(fanin) {
						s.enqueue(fanin.ID())
					}
				}
			}
		}
		for pin := s.variables[v].firstPin; pin != 0; pin = s.variables[pin/4].nextPin[pin%4] {
			if !s.examine(id(pin / 4)) {
				return false
			}
		}
		if !s.propagateClauses(l.Not()) {
			return false
		}
	}
	return true
}

func (s *Solver) load(v id, gate *Gate) {
	if x := &s.variables[v]; !x.loaded {
		x.loaded = true
		for i, fanin := range gate.Fanins() {
			s.meet(fanin.ID())
			first := &s.variables[fanin.ID()].firstPin
			x.nextPin[i], *first = *first, int32(4*int(v)+i)
		}
	}
}

// imply makes l hold because a and b do.
func (s *Solver) imply(l, a, b lit) bool {
	switch {
	case s.holds[l.Not()]:
		s.conflict = append(s.conflict[:0], l, a.Not(), b.Not())
		return false
	case !s.holds[l]:
		s.assign(l, 0, a.Not(), b.Not())
	}
	return true
}

// current returns the one of l and its inverse that holds.
func (s *Solver) current(l lit) lit { return l.NotIf(!s.holds[l]) }

func (s *Solver) examine(v id) bool {
	s.Work++
	gate, out := &s.gates[v], v.Lit()
	a, b, c := gate.In[0], gate.In[1], gate.In[2]
	switch gate.Kind {
	case netlist.And:
		return s.examineAnd(out, a, b)
	case netlist.Xor:
		if !s.assigned(a) {
			a, out = out, a
		} else if !s.assigned(b) {
			b, out = out, b
		}
		return !s.assigned(a) || !s.assigned(b) || s.imply(out.NotIf(s.holds[a] == s.holds[b]), s.current(a), s.current(b))
	}
	return s.examineMux(out, a, b, c)
}

func (s *Solver) examineAnd(out, a, b lit) bool {
	switch {
	case s.holds[a.Not()]:
		return s.imply(out.Not(), a.Not(), netlist.True)
	case s.holds[b.Not()]:
		return s.imply(out.Not(), b.Not(), netlist.True)
	case s.holds[out]:
		return s.imply(a, out, netlist.True) && s.imply(b, out, netlist.True)
	case s.holds[a] && s.holds[b]:
		return s.imply(out, a, b)
	case !s.holds[out.Not()]:
	case s.holds[a]:
		return s.imply(b.Not(), out.Not(), a)
	case s.holds[b]:
		return s.imply(a.Not(), out.Not(), b)
	}
	return true
}

func (s *Solver) examineMux(out, sel, a, b lit) bool {
	if s.holds[out.Not()] {
		out, a, b = out.Not(), a.Not(), b.Not()
	}
	if s.holds[sel.Not()] {
		sel, a, b = sel.Not(), b, a
	}
	switch {
	case s.holds[sel] && s.holds[out]:
		return s.imply(a, sel, out)
	case s.holds[sel]:
		return !s.assigned(a) || s.imply(out.NotIf(!s.holds[a]), sel, s.current(a))
	case s.assigned(a) && s.assigned(b) && s.holds[a] == s.holds[b]:
		return s.imply(out.NotIf(!s.holds[a]), s.current(a), s.current(b))
	case !s.holds[out]:
	case s.holds[a.Not()]:
		return s.imply(sel.Not(), out, a.Not()) && s.imply(b, out, sel.Not())
	case s.holds[b.Not()]:
		return s.imply(sel, out, b.Not()) && s.imply(a, out, sel)
	}
	return true
}

// justified reports whether the assigned inputs of an assigned gate fix its output.
func (s *Solver) justified(v id) bool {
	gate := &s.gates[v]
	a, b, c := gate.In[0], gate.In[1], gate.In[2]
	switch gate.Kind {
	case netlist.And:
		return s.holds[a.Not()] || s.holds[b.Not()] || s.holds[a] && s.holds[b]
	case netlist.Xor:
		return s.assigned(a) && s.assigned(b)
	}
	return (s.holds[a.Not()] || s.assigned(b)) && (s.holds[a] || s.assigned(c))
}

// choose returns the next decision, or False when every assigned gate is justified.
// A variable that no gate needs leaves the heap: the one whose value stands in for it returns when that is undone.
func (s *Solver) choose(anywhere bool) lit {
	for len(s.heap) > 0 {
		v := s.dequeue()
		s.Work++
		saved := v.Lit().NotIf(s.variables[v].wasNegated)
		if s.assigned(saved) {
			continue
		}
		if anywhere {
			return saved
		}
		for pin := s.variables[v].firstPin; pin != 0; pin = s.variables[pin/4].nextPin[pin%4] {
			if reader := id(pin / 4); s.assigned(reader.Lit()) && !s.justified(reader) {
				if gate := &s.gates[reader]; gate.Kind == netlist.And {
					return gate.In[pin%4].Not()
				}
				return saved
			}
		}
	}
	return netlist.False
}
