package hdl

import (
	"slices"

	"github.com/vsp/vsp/hdl/internal/decoder"
	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
)

// Row is a line of a decode table. Both sides are patterns: '0', '1', or '-' for "don't care", the most
// significant bit first. Spaces and underscores are ignored.
type Row struct{ In, Out string }

// Decode returns the Out of the first row whose In matches. Where Out has a '-', and where no row matches, the
// result is whatever takes the fewest gates; end with a row whose In is all '-' to give a default.
func (s Signal) Decode(rows ...Row) Signal {
	if len(rows) == 0 {
		fail("the table has no rows")
	}
	width := len(parsePattern(rows[0].Out))
	table := make([]decoder.Row, len(rows))
	for i, row := range rows {
		table[i] = decoder.Row{In: s.pattern(row.In), Out: parsePattern(row.Out)}
		if len(table[i].Out) != width {
			fail("width mismatch: the output %q has %s, and that of the first row %d", row.Out, bitCount(len(table[i].Out)), width)
		}
	}
	return s.unary(func(n *netlist.Netlist, in arith.Bus) arith.Bus {
		return decoder.Build(n, in, table, slices.Repeat([]decoder.Trit{decoder.DontCare}, width))
	})
}

// Matches reports whether the signal fits a pattern, which is written as in a [Row].
func (s Signal) Matches(pattern string) Signal {
	var fixed arith.Bus
	for i, trit := range s.pattern(pattern) {
		if trit != decoder.DontCare {
			fixed = append(fixed, s.bits[i].NotIf(trit == decoder.Zero))
		}
	}
	return s.reduce(func(n *netlist.Netlist, _ arith.Bus) netlist.Lit { return arith.All(n, fixed) })
}

func (s Signal) pattern(text string) []decoder.Trit {
	s.checkSet()
	trits := parsePattern(text)
	if len(trits) != s.Width() {
		fail("width mismatch: the pattern %q has %s, and the signal %d", text, bitCount(len(trits)), s.Width())
	}
	return trits
}

func parsePattern(text string) []decoder.Trit {
	var trits []decoder.Trit
	for _, letter := range text {
		switch letter {
		case '0':
			trits = append(trits, decoder.Zero)
		case '1':
			trits = append(trits, decoder.One)
		case '-':
			trits = append(trits, decoder.DontCare)
		case ' ', '_':
		default:
			fail("the pattern %q has a %q; only 0, 1 and - are bits", text, letter)
		}
	}
	slices.Reverse(trits)
	return trits
}
