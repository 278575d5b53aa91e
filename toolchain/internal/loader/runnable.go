package loader

import (
	"bytes"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/synth"
)

// Runnable returns the design as it runs a packet, which may be nil. A built-in core gets its ROM and RAM.
func (d *Design) Runnable(in *eval.Packet) (*eval.Design, error) {
	switch d.Kind {
	case Core:
		return blueprint.Processor(d.Netlist)
	case Blueprint:
		return &eval.Design{Netlist: d.Netlist, Reset: d.reset}, nil
	}
	named := map[string]bool{}
	if in != nil {
		for _, entry := range in.Bits {
			named[entry.Name] = true
		}
	}
	n, err := d.withBusesFor(d.Netlist, named)
	if err != nil {
		return nil, err
	}
	return blueprint.Bare(n, in), nil
}

// Cleaned returns a design without the constant and unread logic that would cost time under encryption.
func Cleaned(design *eval.Design) *eval.Design {
	return &eval.Design{Netlist: synth.Clean(design.Netlist, synth.Options{}), Reset: design.Reset}
}

// Matches reports whether the design that a job carries was made from this one, for some packet.
func (d *Design) Matches(carried *eval.Design) bool {
	in := &eval.Packet{}
	for _, port := range carried.Netlist.Inputs {
		in.Bits = append(in.Bits, eval.Entry{Name: port.Name})
	}
	design, err := d.Runnable(in)
	if err != nil {
		return false
	}
	// A file may be renamed, and it was the packet that decided whether a bare netlist's reset is an ordinary input.
	design = Cleaned(design)
	design.Netlist.Name, design.Reset = carried.Netlist.Name, carried.Reset
	return bytes.Equal(design.Append(nil), carried.Append(nil))
}
