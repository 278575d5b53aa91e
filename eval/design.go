// Package eval runs circuits cycle by cycle, in plaintext or on TFHE ciphertexts.
package eval

import (
	"fmt"
	"slices"

	"github.com/vsp/vsp/synth/netlist"
)

// Design is a circuit that is ready to run. Its ports, ROMs and RAMs are the names in a [Packet].
type Design struct {
	// Netlist has no wires.
	Netlist *netlist.Netlist
	// Reset names a one-bit input, or is empty. The circuit is evaluated and clocked once with it high and
	// all other inputs 0, which is not counted and writes no RAM. From then on it is low.
	Reset string
}

// streams returns the inputs that a packet drives.
func (d *Design) streams() []netlist.Port {
	return slices.DeleteFunc(slices.Clone(d.Netlist.Inputs), func(port netlist.Port) bool {
		return d.Reset != "" && port.Name == d.Reset
	})
}

func (d *Design) resetLit() (netlist.Lit, error) {
	if d.Reset == "" {
		return netlist.False, nil
	}
	bits, _ := netlist.FindPort(d.Netlist.Inputs, d.Reset)
	if len(bits) != 1 {
		return netlist.False, fmt.Errorf("the reset %q is not a one-bit input of %q", d.Reset, d.Netlist.Name)
	}
	return bits[0], nil
}
