package hdltest

import (
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/vsp/vsp/synth/netlist"
)

// Waveform is a record of some signals, which prints as text: a row for each signal and a column for each cycle.
// Values are in hex or an enum's names, and a dot stands for no change. It suits a failure message or a golden file.
type Waveform struct {
	names  []string
	cycles [][]string
}

// Watch records signals in the cycles that are stepped from now on.
func (s *Simulation) Watch(names ...string) *Waveform {
	s.t.Helper()
	w := &Waveform{names: names}
	for _, name := range names {
		s.find("signal", s.buses, name)
	}
	s.recorders = append(s.recorders, func() {
		var column []string
		for _, name := range names {
			value := netlist.Number(s.find("signal", s.buses, name), s.value)
			text, named := s.n.Enums[name].Name(value)
			if !named {
				text = value.Text(16)
			}
			column = append(column, text)
		}
		w.cycles = append(w.cycles, column)
	})
	return w
}

func (w *Waveform) String() string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 1, ' ', 0)
	row := func(name string, cell func(cycle int) string) {
		for cycle := range w.cycles {
			name += "\t" + cell(cycle)
		}
		fmt.Fprintln(table, name)
	}
	row("cycle", strconv.Itoa)
	for i, name := range w.names {
		row(name, func(cycle int) string {
			if cycle > 0 && w.cycles[cycle][i] == w.cycles[cycle-1][i] {
				return "."
			}
			return w.cycles[cycle][i]
		})
	}
	_ = table.Flush() // a strings.Builder cannot fail
	return text.String()
}
