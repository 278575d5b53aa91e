package protocol

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain/internal/circuit"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/variables"
)

// CircuitCore stands where a job or a result names its core, if a private function runs as a circuit.
const CircuitCore = "circuit"

// NewCircuitFunction makes a function of a program that runs as a circuit, in one cycle. The outputs are those that
// [FindOutputs] finds in the circuit's Variables.
func NewCircuitFunction(c *circuit.Circuit, reveal []Output) (*Function, error) {
	table := variables.Of(c.Variables)
	signature, err := table.Signature()
	if err != nil {
		return nil, err
	}
	design, reveal, err := asComputer(c, reveal)
	if err != nil {
		return nil, err
	}
	size := design.Netlist.Memories[0].Bits()
	zeros := &eval.Packet{RAM: []eval.Entry{{Name: computer.RAMName, Size: size, Bytes: make([]byte, size/8)}}}
	f := &Function{Core: CircuitCore, Design: design, Initial: zeros, Signature: signature, Reveal: reveal, Cycles: 1}
	for _, input := range table.Inputs() {
		f.pieces = append(f.pieces, piece{input.Bit / 8, input.Type.FreeBits()})
	}
	return f, checkOutputs(reveal)
}

// asComputer makes a circuit look like a processor to the rest of the protocol: it reads its inputs from a RAM, has
// always finished, and has a port for each of the outputs. It returns the outputs with those ports.
func asComputer(c *circuit.Circuit, reveal []Output) (*eval.Design, []Output, error) {
	const wordBytes = 16
	n := netlist.New(CircuitCore)
	addrWidth := max(1, bits.Len(uint(len(c.Variables.RAM)/wordBytes)))
	ram := n.AddMemory(netlist.Memory{Name: computer.RAMName, Role: netlist.RAM, AddrWidth: addrWidth, Width: 8 * wordBytes})
	var data []netlist.Lit // the bits of the variables, by address
	for word := range len(c.Variables.RAM)/wordBytes + 1 {
		data = append(data, n.AddRead(ram, arith.Const(uint64(word), addrWidth))...)
	}
	bitsOf := func(symbol exe.Symbol) []netlist.Lit { return data[8*symbol.Address:][:8*symbol.Size] }

	var inputs [][]netlist.Lit
	for _, port := range c.Netlist.Inputs {
		i := slices.IndexFunc(c.Variables.Symbols, func(symbol exe.Symbol) bool { return symbol.Name == port.Name })
		inputs = append(inputs, bitsOf(c.Variables.Symbols[i]))
	}
	outputs := n.Instantiate("program", c.Netlist, inputs)
	for _, symbol := range c.Variables.Symbols {
		if computed, found := netlist.FindPort(outputs, symbol.Name); found {
			copy(bitsOf(symbol), computed)
		}
	}

	n.AddOutput(computer.FinishPort, []netlist.Lit{netlist.True})
	reveal = slices.Clone(reveal)
	for i, output := range reveal {
		var revealed []netlist.Lit
		switch output.Port {
		case "":
			revealed = data[8*output.Address:][:8*output.Size]
		case computer.RegisterPort(c.Variables.ISA.Result):
			revealed, _ = netlist.FindPort(outputs, circuit.ResultPort)
		default:
			return nil, nil, fmt.Errorf("a circuit has no register %s, only the result of main and its marked variables", output.Name)
		}
		reveal[i].Port, reveal[i].Address = fmt.Sprint("output", i), 0
		n.AddOutput(reveal[i].Port, revealed)
	}
	return &eval.Design{Netlist: n.Prune()}, reveal, nil
}
