package sat

import (
	"cmp"
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

type watch struct {
	clause  int32
	blocker lit
}

type learntClause struct{ at, levels int32 }

// clauses stores what was learnt. In the arena, a clause is its length and then its literals, the two watched ones first.
type clauses struct {
	arena         []lit
	learntClauses []learntClause
	watches       [][]watch // by literal
	reductions    int
	marked        []id
	levelsSeen    []int32
}

func (c *clauses) literals(at int32) []lit { return c.arena[at+1 : at+1+int32(c.arena[at])] }

func (c *clauses) add(literals []lit, levels int32) int32 {
	at := int32(len(c.arena))
	c.arena = append(append(c.arena, lit(len(literals))), literals...)
	c.learntClauses = append(c.learntClauses, learntClause{at, levels})
	for i := range 2 {
		c.watches[literals[i]] = append(c.watches[literals[i]], watch{at, literals[1-i]})
	}
	return at
}

func (s *Solver) propagateClauses(falsified lit) bool {
	watches := s.watches[falsified]
	kept := watches[:0]
	for i, w := range watches {
		if s.holds[w.blocker] {
			kept = append(kept, w)
			continue
		}
		s.Work++
		literals := s.literals(w.clause)
		if literals[0] == falsified {
			literals[0], literals[1] = literals[1], falsified
		}
		w.blocker = literals[0]
		if !s.holds[w.blocker] && s.rewatch(literals, w) {
			continue
		}
		kept = append(kept, w)
		if s.holds[w.blocker.Not()] {
			s.watches[falsified], s.conflict = append(kept, watches[i+1:]...), append(s.conflict[:0], literals...)
			return false
		}
		if !s.holds[w.blocker] {
			s.assign(w.blocker, w.clause, netlist.False, netlist.False)
		}
	}
	s.watches[falsified] = kept
	return true
}

func (s *Solver) rewatch(literals []lit, w watch) bool {
	for i := 2; i < len(literals); i++ {
		if l := literals[i]; !s.holds[l.Not()] {
			literals[1], literals[i] = l, literals[1]
			s.watches[l] = append(s.watches[l], w)
			return true
		}
	}
	return false
}

// reason returns the false literals that implied a variable's value.
func (s *Solver) reason(v id) []lit {
	x := &s.variables[v]
	if x.clause != 0 {
		return s.literals(x.clause)[1:]
	}
	return x.because[:]
}

func (s *Solver) isDecision(v id) bool {
	return s.trail[s.levels[s.variables[v].level-1]].ID() == v
}

// learn derives the clause of the conflict's first unique implication point, jumps back and asserts it.
// A circuit always has a model, so there is no conflict without a decision.
func (s *Solver) learn() {
	s.learnt, s.marked = append(s.learnt[:0], netlist.False), s.marked[:0]
	open, at := 0, len(s.trail)
	for clause := s.conflict; ; clause = s.reason(s.trail[at].ID()) {
		for _, l := range clause {
			if x := &s.variables[l.ID()]; !x.seen && x.level > 0 {
				x.seen, s.marked = true, append(s.marked, l.ID())
				if s.activate(l.ID()); int(x.level) == len(s.levels) {
					open++
				} else {
					s.learnt = append(s.learnt, l)
				}
			}
		}
		for at--; !s.variables[s.trail[at].ID()].seen; {
			at--
		}
		if open--; open == 0 {
			break
		}
	}
	s.learnt[0] = s.trail[at].Not()
	s.learnt = s.learnt[:1+len(slices.DeleteFunc(s.learnt[1:], func(l lit) bool { return s.implied(l.ID(), 0) }))]
	for _, v := range s.marked {
		s.variables[v].seen = false
	}
	s.Work += int64(len(s.marked))
	s.decay()
	s.assert()
}

// implied reports whether a variable's value follows from those in the clause being learnt.
func (s *Solver) implied(v id, depth int) bool {
	if depth > 4 || s.isDecision(v) {
		return false
	}
	for _, l := range s.reason(v) {
		if x := &s.variables[l.ID()]; !x.seen && x.level > 0 {
			if !s.implied(l.ID(), depth+1) {
				return false
			}
			x.seen, s.marked = true, append(s.marked, l.ID())
		}
	}
	return true
}

func (s *Solver) assert() {
	learnt := s.learnt
	if len(learnt) == 1 {
		s.backtrack(0)
		s.assign(learnt[0], 0, netlist.False, netlist.False)
		return
	}
	level := func(i int) int32 { return s.variables[learnt[i].ID()].level }
	s.levelsSeen = s.levelsSeen[:0]
	for i := 1; i < len(learnt); i++ {
		if s.levelsSeen = append(s.levelsSeen, level(i)); level(i) > level(1) {
			learnt[1], learnt[i] = learnt[i], learnt[1]
		}
	}
	slices.Sort(s.levelsSeen)
	s.backtrack(int(level(1)))
	s.assign(learnt[0], s.add(learnt, int32(len(slices.Compact(s.levelsSeen)))), netlist.False, netlist.False)
}

// reduce keeps the half of the clauses that spans the fewest decision levels. No decision may be in force.
func (s *Solver) reduce() {
	if len(s.learntClauses) < 4000+300*s.reductions {
		return
	}
	s.reductions++
	old := clauses{arena: s.arena, learntClauses: s.learntClauses}
	slices.SortFunc(old.learntClauses, func(a, b learntClause) int { return cmp.Or(cmp.Compare(a.levels, b.levels), cmp.Compare(b.at, a.at)) })
	for _, v := range s.known {
		s.watches[v.Lit()], s.watches[v.Lit().Not()] = s.watches[v.Lit()][:0], s.watches[v.Lit().Not()][:0]
	}
	s.arena, s.learntClauses = make([]lit, 1, len(old.arena)), nil
	for _, clause := range old.learntClauses[:len(old.learntClauses)/2] {
		s.add(old.literals(clause.at), clause.levels)
	}
}
