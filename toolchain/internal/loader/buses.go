package loader

import (
	"fmt"
	"slices"

	"github.com/vsp/vsp/synth/netfile"
	"github.com/vsp/vsp/synth/netlist"
)

// Inputs returns the inputs that a packet may name: those of the netlist, and each split port as one bus too.
func (d *Design) Inputs() []netlist.Port {
	ports := slices.Clone(d.Netlist.Inputs)
	for _, bus := range netlist.Buses(d.Netlist.Inputs) {
		ports = append(ports, netlist.Port{Name: bus.Name, Bits: bus.Bits(d.Netlist.Inputs)})
	}
	return ports
}

// withBusesFor joins the split ports of n, but for the inputs that are named bit by bit. JSON stays split unless
// some bus is named whole, because scripts read its results by the names that the file has.
func (d *Design) withBusesFor(n *netlist.Netlist, named map[string]bool) (*netlist.Netlist, error) {
	var inputs []netlist.Bus
	joins := d.format != netfile.JSON
	for _, bus := range netlist.Buses(n.Inputs) {
		bit := slices.IndexFunc(bus.Ports, func(port int) bool { return named[n.Inputs[port].Name] })
		if bit >= 0 && named[bus.Name] {
			return nil, fmt.Errorf("input %q is given both whole and by its bit %q", bus.Name, n.Inputs[bus.Ports[bit]].Name)
		}
		if bit < 0 {
			inputs = append(inputs, bus)
		}
		joins = joins || named[bus.Name]
	}
	if !joins || d.Kind != Netlist {
		return n, nil
	}
	return join(n, inputs, netlist.Buses(n.Outputs)), nil
}

// Comparable returns the netlists of two designs, with their split ports joined if their ports do not match otherwise.
func Comparable(a, b *Design) (first, second *netlist.Netlist) {
	first, second = a.Netlist, b.Netlist
	if slices.Equal(portNames(first), portNames(second)) {
		return first, second
	}
	joinAll := func(n *netlist.Netlist) *netlist.Netlist {
		return join(n, netlist.Buses(n.Inputs), netlist.Buses(n.Outputs))
	}
	return joinAll(first), joinAll(second)
}

func portNames(n *netlist.Netlist) (names []string) {
	for _, port := range slices.Concat(n.Inputs, n.Outputs) {
		names = append(names, port.Name)
	}
	slices.Sort(names)
	return names
}

// join returns the circuit with each of these buses as one port.
func join(n *netlist.Netlist, inputs, outputs []netlist.Bus) *netlist.Netlist {
	if len(inputs)+len(outputs) == 0 {
		return n
	}
	joined := netlist.New(n.Name)
	joined.Clock = n.Clock
	inputBits := make([][]netlist.Lit, len(n.Inputs))
	for _, group := range groupPorts(n.Inputs, inputs) {
		width := 0
		for _, port := range group.Ports {
			width += len(n.Inputs[port].Bits)
		}
		bits := joined.AddInput(group.Name, width)
		for _, port := range group.Ports {
			size := len(n.Inputs[port].Bits)
			inputBits[port], bits = bits[:size], bits[size:]
		}
	}
	results := joined.Instantiate("", n, inputBits)
	for _, group := range groupPorts(n.Outputs, outputs) {
		var bits []netlist.Lit
		for _, port := range group.Ports {
			bits = append(bits, results[port].Bits...)
		}
		joined.AddOutput(group.Name, bits)
	}
	return joined
}

// groupPorts lists each bus in the place of its lowest bit, and each other port as a group of its own.
func groupPorts(ports []netlist.Port, buses []netlist.Bus) (groups []netlist.Bus) {
	busOf := map[int]netlist.Bus{}
	for _, bus := range buses {
		for _, port := range bus.Ports {
			busOf[port] = bus
		}
	}
	for i, port := range ports {
		bus, inBus := busOf[i]
		if !inBus {
			groups = append(groups, netlist.Bus{Name: port.Name, Ports: []int{i}})
		} else if bus.Ports[0] == i {
			groups = append(groups, bus)
		}
	}
	return groups
}
