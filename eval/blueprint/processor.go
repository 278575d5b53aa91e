package blueprint

import (
	"fmt"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/internal/source"
	"github.com/vsp/vsp/synth/netlist"
)

// corePort is a port that every core has, and what it is wired to.
type corePort struct {
	name    string
	isInput bool
	width   int // 0 for an address, which sets its memory's size
	peer    string
}

func corePorts() []corePort {
	ports := []corePort{
		{"reset", true, 1, "@" + Reset},
		{"io_rom_addr", false, 0, "rom/addr"},
		{"io_rom_data", true, 32, "rom/rdata"},
		{"io_ram_addr", false, 0, "ram/addr"},
		{"io_ram_readData", true, 16, "ram/rdata"},
		{"io_ram_writeData", false, 16, "ram/wdata"},
		{"io_ram_writeEnable", false, 1, "ram/wren"},
		{"io_finishFlag", false, 1, "@" + Finish},
	}
	for i := range 16 {
		ports = append(ports, corePort{fmt.Sprintf("io_mainRegOut_x%d", i), false, 16, fmt.Sprintf("@reg_x%d", i)})
	}
	return ports
}

// Processor wires a netlist that has the ports of a CAHP core to a ROM named rom and a RAM named ram,
// as large as its address ports can reach. The design has the input reset, and the outputs finflag and
// reg_x0 to reg_x15. Names within the core get the prefix "core.".
func Processor(core *netlist.Netlist) (*eval.Design, error) {
	p := &plan{name: core.Name, parts: []part{{name: "core", netlist: core}}}
	widths := map[string]int{}
	for _, port := range corePorts() {
		kind, ports, to, from := "output", core.Outputs, port.peer, "core/"+port.name
		if port.isInput {
			kind, ports, to, from = "input", core.Inputs, from, to
		}
		bits, found := netlist.FindPort(ports, port.name)
		switch widths[port.name] = len(bits); {
		case !found:
			return nil, fmt.Errorf("%q is no core: it lacks the %s %q", core.Name, kind, port.name)
		case port.width > 0 && len(bits) != port.width:
			return nil, fmt.Errorf("%q is no core: its %s %q has %d bits instead of %d", core.Name, kind, port.name, len(bits), port.width)
		case port.width == 0 && (len(bits) < 1 || len(bits) > 16):
			return nil, fmt.Errorf("%q is no core: its address %q has %d bits instead of 1 to 16", core.Name, port.name, len(bits))
		}
		if err := p.addWire(to, from, source.Place{}); err != nil {
			return nil, err
		}
	}
	p.parts = append(p.parts,
		part{name: "rom", memory: &netlist.Memory{Role: netlist.ROM, AddrWidth: widths["io_rom_addr"], Width: 32}},
		part{name: "ram", memory: &netlist.Memory{Role: netlist.RAM, AddrWidth: widths["io_ram_addr"], Width: 16}})
	design, err := p.build("", Options{})
	if err != nil {
		return nil, fmt.Errorf("%q is no core: %w", core.Name, err)
	}
	return design, nil
}
