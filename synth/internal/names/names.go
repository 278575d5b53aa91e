// Package names finds the named buses of a netlist, and fits their names to file formats.
package names

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vsp/vsp/synth/netlist"
)

// Registers groups the outputs of the flip-flops by name. A register that lacks some of its bits, as after
// optimization, is returned bit by bit.
func Registers(n *netlist.Netlist) []netlist.Port {
	var order []string
	groups := map[string][]netlist.Flop{}
	for _, flop := range n.Flops {
		name := cmp.Or(flop.Name, "flop")
		if groups[name] == nil {
			order = append(order, name)
		}
		groups[name] = append(groups[name], flop)
	}
	var registers []netlist.Port
	for _, name := range order {
		flops := groups[name]
		slices.SortStableFunc(flops, func(a, b netlist.Flop) int { return a.Bit - b.Bit })
		whole := netlist.Port{Name: name}
		for i, flop := range flops {
			if flop.Bit == i {
				whole.Bits = append(whole.Bits, flop.Q)
			}
		}
		if len(whole.Bits) == len(flops) {
			registers = append(registers, whole)
			continue
		}
		for _, flop := range flops {
			registers = append(registers, netlist.Port{Name: fmt.Sprintf("%s[%d]", name, flop.Bit), Bits: []netlist.Lit{flop.Q}})
		}
	}
	return registers
}

// Printable replaces spaces and all else that is not printable ASCII with underscores. The result is not empty.
func Printable(name string) string {
	return strings.Map(func(r rune) rune {
		if r <= ' ' || r > '~' {
			return '_'
		}
		return r
	}, cmp.Or(name, "_"))
}

// Unique hands out each name once.
type Unique map[string]int

// Take returns name, with a number appended if it was taken before.
func (u Unique) Take(name string) string {
	free := name
	for u[free] > 0 {
		u[name]++
		free = fmt.Sprintf("%s_%d", name, u[name])
	}
	u[free] = 1
	return free
}
