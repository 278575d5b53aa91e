package netfile

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/vsp/vsp/synth/netlist"
)

// outputGroup is the entries of one kind that become outputs. The letter marks them in the table of symbols.
type outputGroup struct {
	letter       byte
	first, count int // in the netlist's outputs
}

func (r *aigerReader) outputGroups() []outputGroup {
	return []outputGroup{{'o', 0, r.outputs}, {'b', r.outputs, r.bad}, {'c', r.outputs + r.bad, r.constraints}}
}

// defaultName is that of an entry without a symbol: i0, l0, o0.
func defaultName(letter byte, index int) string { return string(letter) + strconv.Itoa(index) }

// readSymbols reads lines such as "i0 carry", up to the line "c", after which all is comment.
func (r *aigerReader) readSymbols() {
	lines := map[*string]int{} // where each name was given
	for r.Err == nil && len(r.Rest) > 0 {
		line := bytes.TrimSpace(r.RawLine())
		if len(line) == 0 || line[0] == '#' {
			continue
		}
		// ABC puts data of its own right after the c.
		if line[0] == 'c' && (len(line) == 1 || line[1] < '0' || line[1] > '9') {
			break
		}
		place, name, _ := strings.Cut(strings.ReplaceAll(string(line), "\t", " "), " ")
		name = strings.TrimSpace(name)
		target := r.nameAt(place)
		switch {
		case target == nil || name == "":
			r.Failf("expected a symbol such as \"i0 NAME\" for an entry that the header counts, or \"c\"; found %.60q", line)
		case len(name) > maxNameBytes:
			r.Failf("the name %.40q… is longer than the limit of %d bytes", name, maxNameBytes)
		default:
			*target, lines[target] = name, r.Line
		}
	}
	r.checkDistinct("inputs", r.n.Inputs, lines)
	r.checkDistinct("outputs", r.n.Outputs, lines)
}

// nameAt returns where the name of an entry such as "i0" is kept, or nil if there is no such entry.
func (r *aigerReader) nameAt(place string) *string {
	letter := place[0]
	index, err := strconv.Atoi(place[1:])
	switch {
	case err != nil || index < 0:
		return nil
	case letter == 'i' && index < r.inputs:
		return &r.n.Inputs[index].Name
	case letter == 'l' && index < r.latches:
		return &r.n.Flops[index].Name
	case letter == 'j' && index < r.justice, letter == 'f' && index < r.fairness:
		return new(string)
	}
	for _, group := range r.outputGroups() {
		if letter == group.letter && index < group.count {
			return &r.n.Outputs[group.first+index].Name
		}
	}
	return nil
}

func (r *aigerReader) checkDistinct(kind string, ports []netlist.Port, lines map[*string]int) {
	first := map[string]*string{}
	for i := range ports {
		name := &ports[i].Name
		if other := first[*name]; other != nil {
			r.Line = max(lines[name], lines[other])
			r.Failf("there are two %s named %q", kind, *name)
			return
		}
		first[*name] = name
	}
}

// withoutIdleClock takes an unread input named clk or clock for the clock. AIGER's latches need none,
// but a file that was made from Verilog still has the port.
func withoutIdleClock(n *netlist.Netlist) *netlist.Netlist {
	clock := slices.IndexFunc(n.Inputs, func(port netlist.Port) bool {
		return strings.EqualFold(port.Name, "clk") || strings.EqualFold(port.Name, "clock")
	})
	if clock < 0 || isRead(n, n.Inputs[clock].Bits[0].ID()) {
		return n
	}
	n.Clock = n.Inputs[clock].Name
	n.Inputs = slices.Delete(n.Inputs, clock, clock+1)
	return netlist.NewCopy(n).Finish()
}

func isRead(n *netlist.Netlist, node netlist.ID) bool {
	isNode := func(l netlist.Lit) bool { return l.ID() == node }
	for id := range n.Len() {
		if slices.ContainsFunc(n.Fanins(id), isNode) {
			return true
		}
	}
	return slices.ContainsFunc(n.Roots(), isNode)
}
