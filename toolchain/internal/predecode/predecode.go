// Package predecode moves a processor's decoder into its ROM.
//
// Whatever depends only on the pc and on the instruction there is known to the client before it encrypts: register numbers,
// the immediate, a branch's target. So the client works it out for every pc, in plaintext, and encrypts that table as a
// second ROM. The server then looks up what it would otherwise compute. It finds the logic in the netlist itself,
// so it serves any core whose ROM address comes straight from a few flip-flops.
//
// The new design does the same as the old one in every cycle, and its shape does not depend on the program.
package predecode

import (
	"slices"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/netlist"
)

// maxTableBits keeps the time to look an entry up well below what the table saves, and a job below 5 MiB.
const maxTableBits = 1 << 20

// Plan is a design with its decoder in a table, and the way to fill that in.
type Plan struct {
	// Design is the one to run. It is the original where there is nothing to gain.
	Design *eval.Design

	decoder *decoder // nil without a table
	columns []netlist.ID
}

// New plans for a design that fetches its instructions from the ROM of that name.
func New(design *eval.Design, rom string) *Plan {
	d := findDecoder(design, rom)
	if d == nil {
		return &Plan{Design: design}
	}
	columns := d.chooseColumns()
	if len(columns) == 0 || len(columns)<<len(d.pc) > maxTableBits {
		return &Plan{Design: design}
	}
	return &Plan{&eval.Design{Netlist: d.withTable(columns), Reset: design.Reset}, d, columns}
}

// withTable returns the netlist with each of the nodes read from the table.
func (d *decoder) withTable(columns []netlist.ID) *netlist.Netlist {
	c, rom := netlist.NewCopy(d.Netlist), &d.Memories[d.rom]
	table := c.To.AddMemory(netlist.Memory{
		Name: rom.Name + eval.DecodedSuffix, Role: netlist.ROM, AddrWidth: len(d.pc), Width: len(columns), Origin: rom.Origin,
	})
	var address []netlist.Lit
	for _, id := range d.pc {
		address = append(address, c.Lit(id.Lit()))
	}
	c.UseOrigin(rom.Reads[0].Data[0].ID())
	for i, bit := range c.To.AddRead(table, address) {
		id := columns[i]
		if d.onReset[id] { // the table is for counted cycles
			bit = c.To.Mux(c.Lit(d.reset.Lit()), c.Lit(id.Lit()), bit)
		}
		c.Set(id, bit)
	}
	return c.Finish()
}

// Fill returns a packet for the plan's design, from one for the original.
func (p *Plan) Fill(in *eval.Packet) *eval.Packet {
	if p.decoder == nil {
		return in
	}
	d := p.decoder
	name := d.Memories[d.rom].Name
	rom, _ := eval.FindEntry(in.ROM, name)
	entries := 1 << len(d.pc)
	table := eval.Entry{Name: name + eval.DecodedSuffix, Size: entries * len(p.columns)}
	table.Bytes = make([]byte, (table.Size+7)/8)
	values := make([]uint64, d.Len())
	for first := 0; first < entries; first += lanes {
		d.evaluate(values, first, rom)
		for lane := range min(lanes, entries) {
			for column, id := range p.columns {
				at := (first+lane)*len(p.columns) + column
				table.Bytes[at/8] |= byte(values[id]>>lane&1) << (at % 8)
			}
		}
	}
	filled := *in
	filled.ROM = append(slices.Clone(in.ROM), table)
	return &filled
}
