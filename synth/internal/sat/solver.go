// Package sat is a conflict-driven SAT solver that works on gates, with no translation to clauses.
//
// Synthesis asks some hundred thousand small questions about a circuit that changes between them, and must give the
// same answer on every machine. So this solver reads only the gates that a question reaches, forgets them at no
// more cost, and gives up after an amount of work, never of time.
package sat

import "github.com/vsp/vsp/synth/netlist"

type (
	lit = netlist.Lit
	id  = netlist.ID
)

// Gate defines the variable at its index. Variable 0 is false; any other that is no And, Xor or Mux is free.
type Gate struct {
	Kind netlist.Kind
	In   [3]netlist.Lit
}

// Fanins returns the literals that the gate reads.
func (g *Gate) Fanins() []netlist.Lit {
	if !g.Kind.IsGate() {
		return nil
	}
	return g.In[:1+g.Kind.Bootstraps()]
}

// Answer is the outcome of a question.
type Answer uint8

// The answers.
const (
	Unknown Answer = iota
	Satisfiable
	Impossible
)

type variable struct {
	activity   float64
	level      int32
	clause     int32  // the learnt clause that implied the value, or 0
	because    [2]lit // otherwise the false literals of the gate's clause that did
	firstPin   int32  // of the loaded gates that read the variable; a pin is 4*gate + input
	nextPin    [3]int32
	heapAt     int32 // position plus one
	known      bool
	loaded     bool
	seen       bool
	wasNegated bool
}

// Solver answers questions about one circuit. The zero value is ready to use.
type Solver struct {
	// Work counts the steps of all questions so far. A step takes some tens of nanoseconds.
	Work int64

	gates      []Gate
	variables  []variable
	holds      []bool // by literal
	known      []id
	trail      []lit
	levels     []int // where each decision level starts in the trail
	propagated int
	heap       []id
	bump       float64
	conflict   []lit
	learnt     []lit
	clauses
}

// Forget drops all that was learnt. Call it after changing a gate that a question may have reached.
func (s *Solver) Forget() {
	for _, v := range s.known {
		s.variables[v] = variable{}
		for _, l := range [2]lit{v.Lit(), v.Lit().Not()} {
			s.holds[l], s.watches[l] = false, s.watches[l][:0]
		}
	}
	s.known, s.trail, s.levels, s.heap, s.propagated = s.known[:0], s.trail[:0], s.levels[:0], s.heap[:0], 0
	s.arena, s.learntClauses, s.reductions = s.arena[:0], s.learntClauses[:0], 0
}

// Reached returns how many variables the questions since Forget have met.
func (s *Solver) Reached() int { return len(s.known) }

// Model returns literals that hold, after the answer Satisfiable. The free variables among them satisfy
// the question whatever the others are. It is valid until the next call.
func (s *Solver) Model() []netlist.Lit { return s.trail }

// Value returns a literal's value in the model, unless the model leaves it open.
func (s *Solver) Value(l netlist.Lit) (value, known bool) {
	if int(l) >= len(s.holds) {
		return false, false
	}
	return s.holds[l], s.assigned(l)
}

// Solve asks whether all the literals can hold at once, and spends about maxWork steps at most.
func (s *Solver) Solve(gates []Gate, maxWork int64, assumptions ...netlist.Lit) Answer {
	s.start(gates)
	limit := s.Work + maxWork
	for restart := 0; ; restart++ {
		// Branching only where a gate needs a reason finds models fast; branching anywhere finds short proofs.
		answer := s.search(assumptions, 100*luby(restart), limit, restart%2 == 1)
		if answer != Unknown || s.Work > limit {
			return answer
		}
		s.backtrack(0)
		s.reduce()
	}
}

func (s *Solver) start(gates []Gate) {
	s.gates = gates
	if missing := len(gates) - len(s.variables); missing > 0 {
		s.variables = append(s.variables, make([]variable, missing)...)
		s.holds = append(s.holds, make([]bool, 2*missing)...)
		s.watches = append(s.watches, make([][]watch, 2*missing)...)
	}
	s.backtrack(0)
	if len(s.known) == 0 {
		s.bump, s.arena = 1, append(s.arena, 0)
		s.meet(0)
		s.assign(netlist.True, 0, netlist.False, netlist.False)
	}
}

// luby returns term i of 1, 1, 2, 1, 1, 2, 4, ...
func luby(i int) int {
	size := 1
	for size < i+1 {
		size = 2*size + 1
	}
	for size-1 != i {
		size /= 2
		i %= size
	}
	return (size + 1) / 2
}

func (s *Solver) search(assumptions []lit, conflicts int, limit int64, anywhere bool) Answer {
	for {
		if !s.propagate() {
			s.learn()
			conflicts--
			continue
		}
		if conflicts <= 0 || s.Work > limit {
			return Unknown
		}
		var next lit
		if level := len(s.levels); level < len(assumptions) {
			next = assumptions[level]
			if s.meet(next.ID()); s.holds[next.Not()] {
				return Impossible
			}
		} else if next = s.choose(anywhere); next == netlist.False {
			return Satisfiable
		}
		if s.levels = append(s.levels, len(s.trail)); !s.holds[next] {
			s.assign(next, 0, netlist.False, netlist.False)
		}
	}
}

// meet ranks variables in the order in which they are met, so that search starts near the question.
func (s *Solver) meet(v id) {
	if x := &s.variables[v]; !x.known {
		x.known, x.activity = true, -1e-9*float64(len(s.known))
		s.known = append(s.known, v)
	}
}

func (s *Solver) assigned(l lit) bool { return s.holds[l] || s.holds[l.Not()] }

func (s *Solver) assign(l lit, clause int32, a, b lit) {
	x := &s.variables[l.ID()]
	x.level, x.clause, x.because, x.wasNegated = int32(len(s.levels)), clause, [2]lit{a, b}, l.Inverted()
	s.holds[l], s.trail = true, append(s.trail, l)
}

func (s *Solver) backtrack(level int) {
	if level >= len(s.levels) {
		return
	}
	start := s.levels[level]
	for _, l := range s.trail[start:] {
		s.holds[l] = false
		s.enqueue(l.ID())
	}
	s.trail, s.levels, s.propagated = s.trail[:start], s.levels[:level], start
}
