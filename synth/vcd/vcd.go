// Package vcd writes waveforms as value change dumps (IEEE 1364), which GTKWave and Surfer show.
package vcd

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vsp/vsp/synth/internal/names"
	"github.com/vsp/vsp/synth/netlist"
)

// period is the length of a cycle in nanoseconds. The clock rises as the cycle begins.
const period = 10

// Traced returns what a dump of the netlist holds: its ports, registers and named signals, in that order.
// A bus that is listed under one name twice, such as a port that is also a register, appears once.
func Traced(n *netlist.Netlist) []netlist.Port {
	seen := map[string][]netlist.Lit{}
	return slices.DeleteFunc(slices.Concat(n.Inputs, n.Outputs, names.Registers(n), n.Signals), func(bus netlist.Port) bool {
		repeated := slices.Equal(seen[bus.Name], bus.Bits)
		seen[bus.Name] = bus.Bits
		return repeated || len(bus.Bits) == 0
	})
}

// Writer writes the dump of one run.
type Writer struct {
	out       *bufio.Writer
	clock     *variable
	variables []*variable
	cycles    int
	digits    []byte
}

type variable struct {
	scope      []string
	name, code string
	bits       []netlist.Lit
	enum       netlist.Enum
	last       []byte
}

// NewWriter starts a dump. Dots in names become scopes, and an enum becomes a variable of GTKWave's type string.
// Errors are reported by [Writer.Close].
func NewWriter(out io.Writer, n *netlist.Netlist) *Writer {
	w := &Writer{out: bufio.NewWriter(out)}
	taken := names.Unique{}
	var all []*variable
	for i, bus := range slices.Insert(Traced(n), 0, netlist.Port{Name: cmp.Or(n.Clock, "clock"), Bits: make([]netlist.Lit, 1)}) {
		path := strings.Split(bus.Name, ".")
		for j := range path {
			path[j] = identifier(path[j])
		}
		path = append([]string{identifier(cmp.Or(n.Name, "top"))}, strings.Split(taken.Take(strings.Join(path, ".")), ".")...)
		all = append(all, &variable{scope: path[:len(path)-1], name: path[len(path)-1], code: code(i), bits: bus.Bits, enum: n.Enums[bus.Name]})
	}
	w.clock, w.variables = all[0], slices.Clone(all[1:])
	w.declare(all)
	return w
}

// identifier removes what a reader would take for a keyword, an escape or a range of bits.
func identifier(name string) string {
	return strings.NewReplacer("$", "_", `\`, "_", "[", "(", "]", ")").Replace(names.Printable(name))
}

// code returns the short name by which changes refer to a variable. Letters alone cannot spell a keyword.
func code(index int) string {
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	text := string(letters[index%len(letters)])
	if index >= len(letters) {
		text += code(index/len(letters) - 1)
	}
	return text
}

func (w *Writer) declare(variables []*variable) {
	fmt.Fprintln(w.out, "$version vsp $end\n$timescale 1ns $end")
	slices.SortStableFunc(variables, func(a, b *variable) int { return slices.Compare(a.scope, b.scope) })
	var open []string
	for _, v := range variables {
		for len(open) > len(v.scope) || !slices.Equal(open, v.scope[:len(open)]) {
			fmt.Fprintln(w.out, "$upscope $end")
			open = open[:len(open)-1]
		}
		for _, scope := range v.scope[len(open):] {
			fmt.Fprintf(w.out, "$scope module %s $end\n", scope)
		}
		open = v.scope
		switch width := len(v.bits); {
		case v.enum != nil:
			fmt.Fprintf(w.out, "$var string 1 %s %s $end\n", v.code, v.name)
		case width == 1:
			fmt.Fprintf(w.out, "$var wire 1 %s %s $end\n", v.code, v.name)
		default:
			fmt.Fprintf(w.out, "$var wire %d %s %s [%d:0] $end\n", width, v.code, v.name, width-1)
		}
	}
	fmt.Fprintf(w.out, "%s$enddefinitions $end\n", strings.Repeat("$upscope $end\n", len(open)))
}

// Cycle records one clock cycle. value tells what a literal of the netlist has settled to.
func (w *Writer) Cycle(value func(netlist.Lit) bool) {
	fmt.Fprintf(w.out, "#%d\n1%s\n", w.cycles*period, w.clock.code)
	for _, v := range w.variables {
		w.digits = w.digits[:0]
		for _, bit := range slices.Backward(v.bits) {
			digit := byte('0')
			if value(bit) {
				digit = '1'
			}
			w.digits = append(w.digits, digit)
		}
		if bytes.Equal(w.digits, v.last) {
			continue
		}
		v.last = append(v.last[:0], w.digits...)
		switch {
		case v.enum != nil:
			fmt.Fprintf(w.out, "s%s %s\n", v.enumText(value), v.code)
		case len(v.bits) == 1:
			fmt.Fprintf(w.out, "%s%s\n", v.last, v.code)
		default:
			fmt.Fprintf(w.out, "b%s %s\n", v.last, v.code)
		}
	}
	fmt.Fprintf(w.out, "#%d\n0%s\n", w.cycles*period+period/2, w.clock.code)
	w.cycles++
}

// enumText returns the name of an enum's value, or the number where it has none.
func (v *variable) enumText(value func(netlist.Lit) bool) string {
	number := netlist.Number(v.bits, value)
	name, named := v.enum.Name(number)
	if !named {
		return number.String()
	}
	return identifier(name)
}

// Close ends the last cycle and returns the first error in writing. It does not close the underlying writer.
func (w *Writer) Close() error {
	fmt.Fprintf(w.out, "#%d\n", w.cycles*period)
	return w.out.Flush()
}
