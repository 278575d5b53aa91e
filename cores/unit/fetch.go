// Package unit holds the parts that CAHP-Pearl and CAHP-Ruby are made of, for them and for cores of your own.
// Each unit is a function that adds a module to the circuit and returns its outputs.
package unit

import (
	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/hdl"
)

const wordWidth = 16

// Fetched is an instruction with its address.
type Fetched struct {
	PC          hdl.Signal
	Instruction hdl.Signal // 24 bits; the top byte of a 16-bit instruction is arbitrary
}

// Length returns the instruction's length in bytes, as wide as the pc.
func (f Fetched) Length() hdl.Signal {
	return hdl.Cat(hdl.Const(1, 1), f.Instruction.Bit(0)).Extend(f.PC.Width())
}

// Fetch reads the instruction at pc from the ROM's 32-bit blocks.
//
// An instruction that starts in the upper half of a block may end in the next. In sequence that costs nothing,
// since the half was read a cycle ago. Just after a jump it was not, and waiting is set: the instruction is not whole,
// and the core must keep pc for a cycle. jumps tells whether the next pc is anything but the following instruction.
func Fetch(c *hdl.Circuit, io cores.Ports, pc, jumps hdl.Signal) (fetched Fetched, waiting hdl.Signal) {
	defer c.Module("aligner").End()
	lower, upper := io.ROMData.Bits(15, 0), io.ROMData.Bits(31, 16)
	odd, inUpper := pc.Bit(0), pc.Bit(1)

	kept := c.RegNoReset("kept", 16)
	kept.Set(upper)
	inSequence := c.RegNoReset("inSequence", 1) // a reset goes to address 0, where this does not matter
	inSequence.Set(jumps.Not())

	useKept := inUpper.And(inSequence)
	block := pc.Bits(pc.Width()-1, 2)
	io.ROMAddr.Set(block.Add(useKept.Extend(block.Width())))

	window := hdl.Cat(hdl.Mux(inUpper, lower, upper), hdl.Mux(useKept, kept, hdl.Mux(inUpper, upper, lower)))
	instruction := hdl.Mux(odd, window.Bits(31, 8), window.Bits(23, 0))
	straddles := odd.Or(upper.Bit(0))
	return Fetched{pc, instruction}, inUpper.AndNot(inSequence).And(straddles)
}
