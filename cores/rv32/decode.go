package rv32

import (
	"strings"

	"github.com/vsp/vsp/cores/riscv"
	"github.com/vsp/vsp/hdl"
)

// decoded is all that the other units know about an instruction. It depends on nothing but the word and its address.
type decoded struct {
	Control control

	Rs1, Rs2, Rd hdl.Signal
	Writes       hdl.Signal // to Rd, which is not register 0

	Constant hdl.Signal
	Base     hdl.Signal // the address of an auipc, which reads register 0; zero for all else

	// Word addresses. Target is where a jal, a halt or a taken branch goes; for all else it is Following.
	Following, Target hdl.Signal
}

func decode(c *hdl.Circuit, instruction, pc hdl.Signal) decoded {
	defer c.Module("decoder").End()
	where := func(holds func(op riscv.Op) bool) hdl.Signal {
		return lookUp(instruction, func(op riscv.Op) string { return levels(holds(op)) })
	}
	// immediate is zero unless the instruction has an immediate of that kind.
	immediate := func(kind riscv.Immediate) hdl.Signal {
		return unpack(instruction, kind).Mask(where(func(op riscv.Op) bool { return immediateOf(op) == kind }))
	}

	rd := instruction.Bits(11, 7)
	goesOn := where(hasNoTarget).Extend(pc.Width())
	offset := immediate(riscv.TypeB).Xor(immediate(riscv.TypeJ)).Bits(pc.Width()+1, 2).Xor(goesOn)
	minusOne := where(divides).Repeat(wordWidth) // see [divide]
	return decoded{
		Control: decodeControl(instruction),
		Rs1:     instruction.Bits(19, 15).Mask(where(readsRs1)),
		Rs2:     instruction.Bits(24, 20),
		Rd:      rd,
		Writes:  where(writesRd).And(rd.Any()),

		Constant: immediate(riscv.TypeI).Xor(immediate(riscv.TypeS)).Xor(immediate(riscv.TypeU)).Xor(minusOne),
		Base:     byteAddress(pc).Mask(where(readsPC)),

		Following: pc.Add(hdl.Const(pc.Width(), 1)),
		Target:    pc.Add(offset),
	}
}

func byteAddress(ofWord hdl.Signal) hdl.Signal {
	return hdl.Cat(ofWord, hdl.Const(2, 0)).Extend(wordWidth)
}

func readsRs1(op riscv.Op) bool { return op.Format.Left == riscv.Register }

func readsPC(op riscv.Op) bool { return op.Format.Left == riscv.PC }

func writesRd(op riscv.Op) bool { return strings.Contains(op.Pattern, "d") }

func divides(op riscv.Op) bool { return op.Func == riscv.Divide || op.Func == riscv.Remainder }

func hasNoTarget(op riscv.Op) bool {
	return op.Class != riscv.Branch && op.Class != riscv.Jump && op.Class != riscv.Halt
}

// immediateOf takes the amount of a shift for a whole immediate, since the shifter ignores the bits above it.
func immediateOf(op riscv.Op) riscv.Immediate {
	if op.Format.Imm == riscv.ShiftAmount {
		return riscv.TypeI
	}
	return op.Format.Imm
}

func unpack(instruction hdl.Signal, kind riscv.Immediate) hdl.Signal {
	var bits []hdl.Signal
	for _, position := range kind.Wiring() {
		bit := hdl.Const(1, 0)
		if position >= 0 {
			bit = instruction.Bit(position)
		}
		bits = append(bits, bit)
	}
	return hdl.Cat(bits...).Reverse()
}
