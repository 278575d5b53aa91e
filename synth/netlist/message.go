package netlist

import (
	"fmt"
	"math/big"
)

// Enum names the values of a bus, from 0 up.
type Enum []string

// Message is a print or an assertion of the designer's. It is for simulation in plaintext: like the named
// signals, synthesis and encryption drop it.
type Message struct {
	When    Lit  // set in the cycles in which the message appears
	Failure bool // it reports a failed assertion
	Format  string
	Args    []Argument
	Origin  Origin
}

// Argument is a value that a [Message] shows.
type Argument struct {
	Bits []Lit
	Enum Enum // nil for a plain number
}

// Text fills in the format, as package fmt does. value tells what a literal has settled to.
// The verbs %v and %s give an enum's name.
func (m *Message) Text(value func(Lit) bool) string {
	args := make([]any, len(m.Args))
	for i, arg := range m.Args {
		args[i] = formatted{Number(arg.Bits, value), arg.Enum}
	}
	return fmt.Sprintf(m.Format, args...)
}

// Number returns the unsigned value of a bus. value tells what a literal has settled to.
func Number(bus []Lit, value func(Lit) bool) *big.Int {
	number := new(big.Int)
	for i, bit := range bus {
		if value(bit) {
			number.SetBit(number, i, 1)
		}
	}
	return number
}

// Name returns the name of a value, if it has one.
func (e Enum) Name(value *big.Int) (name string, found bool) {
	if !value.IsUint64() || value.Uint64() >= uint64(len(e)) {
		return "", false
	}
	return e[value.Uint64()], true
}

type formatted struct {
	number *big.Int
	enum   Enum
}

func (f formatted) Format(state fmt.State, verb rune) {
	name, named := f.enum.Name(f.number)
	if named && (verb == 'v' || verb == 's') {
		fmt.Fprintf(state, fmt.FormatString(state, verb), name)
		return
	}
	f.number.Format(state, verb)
}

// Report gives the text of each print of this cycle to show, and returns the first failed assertion as an error.
// value tells what a literal has settled to.
func (n *Netlist) Report(value func(Lit) bool, show func(text string)) error {
	var failure error
	for i := range n.Messages {
		m := &n.Messages[i]
		switch {
		case !value(m.When):
		case !m.Failure:
			show(m.Text(value))
		case failure == nil:
			failure = fmt.Errorf("%s:%d: assertion failed: %s", m.Origin.File, m.Origin.Line, m.Text(value))
		}
	}
	return failure
}
