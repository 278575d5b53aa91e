package circuit

import (
	"slices"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

// Design returns the circuit as it runs, for one cycle.
func (c *Circuit) Design() *eval.Design { return &eval.Design{Netlist: c.Netlist} }

// Inputs returns the packet that holds the inputs of a program: [Circuit.Variables], or a copy with other values.
func Inputs(program *exe.Executable) *eval.Packet {
	in := &eval.Packet{}
	for _, symbol := range program.Symbols {
		if symbol.Mark == exe.Input {
			in.Bits = append(in.Bits, eval.Entry{Name: symbol.Name, Size: 8 * symbol.Size, Bytes: slices.Clone(program.RAM[symbol.Address:][:symbol.Size])})
		}
	}
	return in
}

// Outcome reads the circuit's outputs as those of a processor that has run the program. Only the marked variables
// and the register of the result have a meaning.
func Outcome(program *exe.Executable, out *eval.Packet) *computer.Outcome {
	set := program.ISA
	outcome := &computer.Outcome{ISA: set, Cycles: out.Cycles, Halted: true, Registers: make([]uint32, set.Registers), RAM: slices.Clone(program.RAM)}
	result, _ := eval.FindEntry(out.Bits, ResultPort)
	outcome.Registers[set.Result] = uint32(result.Uint())
	for _, symbol := range program.Symbols {
		if entry, found := eval.FindEntry(out.Bits, symbol.Name); found && symbol.Mark == exe.Output {
			copy(outcome.RAM[symbol.Address:][:symbol.Size], entry.Bytes)
		}
	}
	return outcome
}

// Evaluate runs the circuit in plaintext on the inputs of a program, which is as for [Inputs].
func (c *Circuit) Evaluate(program *exe.Executable) (*computer.Outcome, error) {
	sim, err := eval.NewSimulator(c.Design(), Inputs(program))
	if err != nil {
		return nil, err
	}
	sim.Step()
	return Outcome(program, sim.Result()), nil
}
