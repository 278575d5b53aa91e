package cores_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/cores/pearl"
	"github.com/vsp/vsp/cores/ruby"
	"github.com/vsp/vsp/synth/netlist"
)

var builders = map[string]func(cores.Config) (*netlist.Netlist, error){"pearl": pearl.New, "ruby": ruby.New}

func elaborate(t testing.TB, name string, config cores.Config) *netlist.Netlist {
	t.Helper()
	n, err := builders[name](config)
	require.NoError(t, err)
	return n
}

// program is the two memories at the start.
type program struct {
	name     string
	rom, ram []byte
}

// outcome is all that a program leaves behind.
type outcome struct {
	Registers [16]uint16
	RAM       []byte
}

func (p program) runModel(t testing.TB) *cahp.Machine {
	t.Helper()
	m, err := cahp.NewMachine(p.rom, p.ram)
	require.NoError(t, err)
	require.NoError(t, m.Run(100_000), p.name)
	return m
}

func (p program) onModel(t testing.TB) outcome {
	t.Helper()
	m := p.runModel(t)
	return outcome{m.Regs, m.RAM}
}

const lanes = 64

// board is a core with its memories. It runs a program in each lane of the simulator.
type board struct {
	*netlist.Simulator
	reset, finished netlist.Lit
	registers       [16][]netlist.Lit
	programs        []program
}

func newBoard(t testing.TB, core *netlist.Netlist) *board {
	t.Helper()
	n := netlist.New("board")
	inputs := map[string][]netlist.Lit{"reset": n.AddInput("reset", 1)}
	var buses [][]netlist.Lit
	for _, port := range core.Inputs {
		for len(inputs[port.Name]) < len(port.Bits) {
			inputs[port.Name] = append(inputs[port.Name], n.AddWire())
		}
		buses = append(buses, inputs[port.Name])
	}
	n.AddMemory(netlist.Memory{Name: "rom", Width: 32})
	n.AddMemory(netlist.Memory{Name: "ram", Width: 16})
	n.Outputs = n.Instantiate("core", core, buses)
	output := func(name string) []netlist.Lit {
		bits, found := netlist.FindPort(n.Outputs, name)
		require.True(t, found, name)
		return bits
	}
	for i, port := range [][2]string{{"io_rom_addr", "io_rom_data"}, {"io_ram_addr", "io_ram_readData"}} {
		n.Memories[i].AddrWidth = len(output(port[0]))
		for bit, data := range n.AddRead(i, output(port[0])) {
			n.Drive(inputs[port[1]][bit], data)
		}
	}
	n.AddWrite(1, output("io_ram_addr"), output("io_ram_writeData"), output("io_ram_writeEnable")[0])
	n.Signals = nil
	n, err := n.Resolve()
	require.NoError(t, err)

	b := &board{Simulator: netlist.NewSimulator(n), reset: n.Inputs[0].Bits[0], finished: output("io_finishFlag")[0]}
	for i := range b.registers {
		b.registers[i] = output(fmt.Sprintf("io_mainRegOut_x%d", i))
	}
	return b
}

// start loads the programs and resets the core, in whatever state it is, for one cycle.
func (b *board) start(programs []program) {
	b.programs = programs
	clear(b.Memory(0))
	clear(b.Memory(1))
	for lane, p := range programs {
		for memory, image := range [][]byte{p.rom, p.ram} {
			for bit := range 8 * len(image) {
				b.Memory(memory)[bit] |= netlist.Lanes(image[bit/8]>>(bit%8)&1) << lane
			}
		}
	}
	b.Set(b.reset, netlist.AllLanes(true))
	b.Settle()
	b.Tick()
	b.Set(b.reset, 0)
}

func (b *board) outcome(lane int) outcome {
	o := outcome{RAM: make([]byte, len(b.Memory(1))/8)}
	for i, register := range b.registers {
		o.Registers[i] = uint16(b.Uint(register, lane))
	}
	for bit, value := range b.Memory(1) {
		o.RAM[bit/8] |= byte(value>>lane&1) << (bit % 8)
	}
	return o
}

// finish runs the programs, and returns the cycle in which each raises the flag. In that cycle, and again 20 cycles
// after the last has halted, the outcome must be the model's. The flag must never fall.
func (b *board) finish(t testing.TB) []int {
	t.Helper()
	cycles, want := make([]int, len(b.programs)), make([]outcome, len(b.programs))
	for lane, p := range b.programs {
		want[lane] = p.onModel(t)
	}
	for cycle, last := 1, 0; cycle <= last+20; cycle++ {
		b.Settle()
		for lane, p := range b.programs {
			switch raised := b.Get(b.finished)>>lane&1 != 0; {
			case cycles[lane] == 0 && cycle > 20_000:
				t.Fatalf("%s does not halt", p.name)
			case cycles[lane] == 0 && raised:
				cycles[lane], last = cycle, cycle
				require.Equal(t, want[lane], b.outcome(lane), "%s at the halt", p.name)
			case cycles[lane] == 0:
				last = cycle
			case !raised:
				t.Fatalf("%s: the flag falls in cycle %d", p.name, cycle)
			}
		}
		b.Tick()
	}
	b.Settle()
	for lane, p := range b.programs {
		require.Equal(t, want[lane], b.outcome(lane), "%s after the halt", p.name)
	}
	return cycles
}

func (b *board) run(t testing.TB, programs ...program) (cycles []int) {
	t.Helper()
	for len(cycles) < len(programs) {
		b.start(programs[len(cycles):min(len(cycles)+lanes, len(programs))])
		cycles = append(cycles, b.finish(t)...)
	}
	return cycles
}
