package blueprint

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
)

var twoWordROM = &eval.Packet{ROM: []eval.Entry{{Name: "rom", Size: 64, Bytes: []byte{1, 2, 3, 4, 5, 6, 7, 8}}}}

// wideCore has our own names for RV32's ports. It writes ROM word 1 to RAM word 1, and shows what it loads from
// ROM word 0 in every register.
func wideCore() *netlist.Netlist {
	core := netlist.New("wide")
	core.AddInput("reset", 1)
	fetched, loaded := core.AddInput("io_rom_data", 32), core.AddInput("io_rom_loadData", 32)
	core.AddInput("io_ram_readData", 32)
	core.AddOutput("io_rom_loadAddr", arith.Const(0, 1))
	core.AddOutput("io_ram_writeEnable", arith.Const(1, 1))
	core.AddOutput("io_rom_addr", arith.Const(1, 1))
	core.AddOutput("io_ram_addr", arith.Const(1, 1))
	core.AddOutput("io_ram_writeData", fetched)
	core.AddOutput("io_finishFlag", arith.Const(1, 1))
	for i := range 32 {
		core.AddOutput(fmt.Sprint("io_mainRegOut_x", i), loaded)
	}
	return core
}

func TestAnRV32CoreLoadsFromTheROM(t *testing.T) {
	design, err := Processor(wideCore())
	require.NoError(t, err)
	result := run(t, design, twoWordROM, 1)
	assert.Equal(t, []byte{0, 0, 0, 0, 5, 6, 7, 8}, result.RAM[0].Bytes)
	assert.Equal(t, eval.Entry{Name: "reg_x31", Size: 32, Bytes: []byte{1, 2, 3, 4}}, result.Bits[32])
}

func TestAnRV32CoreWithWrongPorts(t *testing.T) {
	for message, spoil := range map[string]func(*netlist.Netlist){
		`it lacks the output "io_rom_loadAddr"`:                   func(n *netlist.Netlist) { n.Outputs = n.Outputs[1:] },
		`it lacks the output "io_mainRegOut_x31"`:                 func(n *netlist.Netlist) { n.Outputs = n.Outputs[:len(n.Outputs)-1] },
		`its output "io_rom_loadAddr" has 2 bits instead of 1`:    func(n *netlist.Netlist) { n.Outputs[0].Bits = slices.Repeat(n.Outputs[0].Bits, 2) },
		`its output "io_ram_writeEnable" has 2 bits instead of 1`: func(n *netlist.Netlist) { n.Outputs[1].Bits = slices.Repeat(n.Outputs[1].Bits, 2) },
	} {
		core := wideCore()
		spoil(core)
		_, err := Processor(core)
		assert.EqualError(t, err, `"wide" is no core: `+message)
	}
}

func TestAlexandritesPorts(t *testing.T) {
	core := netlist.New("alexandrite")
	core.AddInput("reset", 1)
	fetched, read := core.AddInput("io_romData", 32), core.AddInput("io_ramReadData", 32)
	core.AddOutput("io_romAddr", arith.Const(1, 1))
	core.AddOutput("io_ramAddr", arith.Const(6, 3)) // of a byte
	core.AddOutput("io_ramWriteData", fetched)
	core.AddOutput("io_ramWriteEnable", arith.Const(0b1100, 4))
	core.AddOutput("io_finishFlag", arith.Const(1, 1))
	for i := range 32 {
		core.AddOutput(fmt.Sprint("io_x", i), read)
	}
	design, err := Processor(core)
	require.NoError(t, err)
	in := *twoWordROM
	in.RAM = []eval.Entry{{Name: "ram", Size: 64, Bytes: []byte{11, 12, 13, 14, 15, 16, 17, 18}}}
	result := run(t, design, &in, 2)
	assert.Equal(t, []byte{11, 12, 13, 14, 15, 16, 7, 8}, result.RAM[0].Bytes)
	assert.Equal(t, eval.Entry{Name: "reg_x31", Size: 32, Bytes: []byte{15, 16, 7, 8}}, result.Bits[32])
}
