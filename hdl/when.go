package hdl

import (
	"slices"
	"strconv"

	"github.com/vsp/vsp/synth/netlist"
)

// test is the condition of one When, ElseWhen or Case.
type test struct {
	lit    netlist.Lit
	origin netlist.Origin
}

// branch is one outcome of a test.
type branch struct {
	test  *test
	isSet bool
}

// Otherwise continues a [Circuit.When].
type Otherwise struct {
	c        *Circuit
	branches []branch
}

// When runs body, whose Sets, memory writes, stalls and flushes count only when the one bit of condition is set.
//
// Go runs body once, whatever the condition. So a Go assignment in it, x = y, always counts; x.Set(y) is conditional.
func (c *Circuit) When(condition Signal, body func()) Otherwise {
	return Otherwise{c, slices.Clone(c.branches)}.ElseWhen(condition, body)
}

// ElseWhen is When for the cycles in which no earlier condition holds.
func (o Otherwise) ElseWhen(condition Signal, body func()) Otherwise {
	o.c.read(condition.single("the condition"))
	t := &test{condition.bits[0], o.c.origin()}
	o.after(branch{t, true}).Else(body)
	return o.after(branch{t, false})
}

// Else runs body for the cycles in which no earlier condition holds.
func (o Otherwise) Else(body func()) {
	outer := o.c.branches
	o.c.branches = o.branches
	body()
	o.c.branches = outer
}

func (o Otherwise) after(b branch) Otherwise {
	return Otherwise{o.c, append(slices.Clip(o.branches), b)}
}

// enabled reports whether all the conditions in force hold.
func (c *Circuit) enabled() netlist.Lit {
	n, all := c.at(), netlist.True
	for _, b := range c.branches {
		all = n.And(all, b.test.lit.NotIf(!b.isSet))
	}
	return all
}

// Cases continues a [Circuit.Switch].
type Cases struct {
	rest    Otherwise
	subject Signal
	seen    map[int]place
}

// Switch compares a signal with constants. Cases for all of its values need no Default. For an [Enum] those are
// its named values, and the last case also takes any other.
func (c *Circuit) Switch(subject Signal) *Cases {
	c.read(subject)
	return &Cases{Otherwise{c, slices.Clone(c.branches)}, subject, map[int]place{}}
}

// Case runs body for the cycles in which the subject has the value.
func (s *Cases) Case(value int, body func()) *Cases {
	matches := s.subject.Is(value)
	unsigned, enum := value&(1<<s.subject.Width()-1), s.subject.enum
	label := strconv.Itoa(value)
	if enum != nil {
		if unsigned >= len(enum) {
			fail("case %d is none of %s", value, enum.list())
		}
		label = strconv.Quote(enum[unsigned])
	}
	if first, repeated := s.seen[unsigned]; repeated {
		fail("case %s appears twice\n\tfirst at %v", label, first)
	}
	s.seen[unsigned] = caller()
	if s.isComplete() {
		s.rest.Else(body)
	} else {
		s.rest = s.rest.ElseWhen(matches, body)
	}
	return s
}

// Default runs body for the cycles in which no case matches.
func (s *Cases) Default(body func()) {
	switch {
	case !s.isComplete():
		s.rest.Else(body)
	case s.subject.enum != nil:
		fail("the Default never counts: every value of %s has a case", s.subject.enum.list())
	}
}

func (s *Cases) isComplete() bool {
	if s.subject.enum != nil {
		return len(s.seen) == len(s.subject.enum)
	}
	return len(s.seen) == 1<<s.subject.Width()
}
