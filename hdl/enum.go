package hdl

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/vsp/vsp/synth/netlist"
)

// Enum gives names to the values 0, 1, 2 and so on. A signal of an enum shows them in waveforms and prints, and
// cannot be mixed with a signal of another enum. The names pass through registers, wires, ports and selections.
type Enum []string

// Width returns the number of bits that hold every value.
func (e Enum) Width() int { return indexWidth(len(e)) }

// Value returns the number that a name stands for, as [Cases.Case] takes it.
func (e Enum) Value(name string) int {
	e.check()
	value := slices.Index(e, name)
	if value < 0 {
		fail("there is no %q among %s", name, e.list())
	}
	return value
}

// Const returns the constant of that name.
func (e Enum) Const(name string) Signal { return e.Of(Const(e.Width(), e.Value(name))) }

// Of reads a signal as a value of the enum.
func (e Enum) Of(s Signal) Signal {
	e.check()
	s.checkSet()
	if s.Width() != e.Width() {
		fail("width mismatch: the values %s take %s, not %d", e.list(), bitCount(e.Width()), s.Width())
	}
	s.enum = slices.Clone(e)
	return s
}

func (e Enum) check() {
	if len(e) == 0 {
		fail("an enum needs at least one name")
	}
	seen := map[string]bool{}
	for _, name := range e {
		checkName(name)
		if seen[name] {
			fail("the name %q appears twice in the enum", name)
		}
		seen[name] = true
	}
}

func (e Enum) list() string { return "(" + strings.Join(e, ", ") + ")" }

// indexWidth returns the number of bits that can tell so many things apart, and at least one.
func indexWidth(count int) int { return max(1, bits.Len(uint(max(count, 1)-1))) }

// commonEnum returns the enum of those signals that have one, or nil.
func commonEnum(operation string, signals ...Signal) Enum {
	var common Enum
	for _, s := range signals {
		switch {
		case s.enum == nil:
		case common == nil:
			common = s.enum
		case !slices.Equal(common, s.enum):
			fail("%s mixes two enums, %s and %s", operation, common.list(), s.enum.list())
		}
	}
	return common
}

// showEnum makes waveforms show an enum's names for a port, register or signal.
func (c *Circuit) showEnum(name string, e Enum) {
	if e == nil {
		return
	}
	if c.n.Enums == nil {
		c.n.Enums = map[string]netlist.Enum{}
	}
	c.n.Enums[name] = netlist.Enum(e)
}

// withEnum makes a port or signal, which has that full name, one of an enum. The enum may be nil.
func (c *Circuit) withEnum(name string, s Signal, e Enum) Signal {
	c.showEnum(name, e)
	s.enum = e
	return s
}

// StateMachine is a register that holds one of a few named states.
type StateMachine struct {
	state Signal
	cases *Cases // nil until the first state has a body
	under []branch
}

// StateMachine declares a register that starts in the first of the states, and returns to it on reset.
func (c *Circuit) StateMachine(name string, states ...string) *StateMachine {
	enum := Enum(states)
	return &StateMachine{state: c.Reg(name, enum.Of(Const(enum.Width(), 0)))}
}

// State runs body for the cycles in which the machine is in that state. A wire that the bodies of all states set
// needs no default.
func (m *StateMachine) State(name string, body func()) {
	c := m.state.c
	if m.cases == nil {
		m.cases, m.under = c.Switch(m.state), slices.Clone(c.branches)
	}
	if !slices.Equal(m.under, c.branches) {
		fail("state %q is under other conditions than the first state; put the When inside the body, or around all states", name)
	}
	m.cases.Case(m.state.enum.Value(name), body)
}

// Goto makes a state the next one, under the conditions that are in force. Without a Goto the machine stays.
func (m *StateMachine) Goto(name string) { m.state.Set(m.state.enum.Const(name)) }

// In reports whether the machine is in a state.
func (m *StateMachine) In(name string) Signal { return m.state.Is(m.state.enum.Value(name)) }

// Current returns the state, for a port or a print.
func (m *StateMachine) Current() Signal { return m.state }
