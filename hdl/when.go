package hdl

import (
	"slices"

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

// Switch compares a signal with constants. Cases for all of its values need no Default.
func (c *Circuit) Switch(subject Signal) *Cases {
	c.read(subject)
	return &Cases{Otherwise{c, slices.Clone(c.branches)}, subject, map[int]place{}}
}

// Case runs body for the cycles in which the subject has the value.
func (s *Cases) Case(value int, body func()) *Cases {
	matches, values := s.subject.Is(value), 1<<s.subject.Width()
	if first, repeated := s.seen[value&(values-1)]; repeated {
		fail("case %d appears twice\n\tfirst at %v", value, first)
	}
	s.seen[value&(values-1)] = caller()
	if len(s.seen) == values {
		s.rest.Else(body)
	} else {
		s.rest = s.rest.ElseWhen(matches, body)
	}
	return s
}

// Default runs body for the cycles in which no case matches.
func (s *Cases) Default(body func()) {
	if len(s.seen) != 1<<s.subject.Width() {
		s.rest.Else(body)
	}
}
