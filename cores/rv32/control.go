package rv32

import (
	"fmt"

	"github.com/vsp/vsp/cores/riscv"
	"github.com/vsp/vsp/hdl"
)

// An instruction's control word names the unit whose result it takes, and sets three options for that unit.
// The units share the options' wires, since each wire that steers is a selector:
//
//	unit     code  instructions         option A   option B      option C
//	add      000   add sub lui auipc    subtract   from the pc
//	logic    001   and or xor                      both set      one set
//	compare  010   slt, branches        ordered    signed        negated
//	serial   011   mul                  0
//	               mulh mulhsu mulhu    1          left signed   right signed
//	               div rem              0          signed        remainder
//	shift    100   sll srl sra          right      signed
//	jump     101   jal jalr, halts      indirect
//	load     110                        signed     word          byte
//	store    111                                   word          byte
//
// The upper four units do without the upper half of the adder. One more wire says that the instruction adds a constant.
// It also tells a division from mul, since a division begins by adding -1.
const (
	addUnit = iota
	logicUnit
	compareUnit
	serialUnit
	shiftUnit
	jumpUnit
	loadUnit
	storeUnit
)

// controlWord is one row of the control table.
type controlWord struct {
	unit    int
	a, b, c bool
}

func controlWordOf(op riscv.Op) controlWord {
	signed := op.Signs != riscv.Unsigned
	switch op.Class {
	case riscv.Compute:
		return controlWordOfFunc(op, signed)
	case riscv.Branch:
		ordered := op.Cond == riscv.Less || op.Cond == riscv.GreaterOrEqual
		return controlWord{compareUnit, ordered, signed, op.Cond == riscv.NotEqual || op.Cond == riscv.GreaterOrEqual}
	case riscv.Jump, riscv.JumpRegister, riscv.Halt:
		return controlWord{unit: jumpUnit, a: op.Class == riscv.JumpRegister}
	case riscv.Load:
		return controlWord{loadUnit, signed, op.Bytes == 4, op.Bytes == 1}
	case riscv.Store:
		return controlWord{storeUnit, false, op.Bytes == 4, op.Bytes == 1}
	}
	return controlWord{unit: addUnit}
}

func controlWordOfFunc(op riscv.Op, signed bool) controlWord {
	switch op.Func {
	case riscv.And, riscv.Or, riscv.Xor:
		return controlWord{unit: logicUnit, b: op.Func != riscv.Xor, c: op.Func != riscv.And}
	case riscv.SetIfLess:
		return controlWord{unit: compareUnit, a: true, b: signed}
	case riscv.Multiply:
		return controlWord{unit: serialUnit}
	case riscv.MultiplyHigh:
		return controlWord{serialUnit, true, signed, op.Signs == riscv.Signed}
	case riscv.Divide, riscv.Remainder:
		return controlWord{serialUnit, false, signed, op.Func == riscv.Remainder}
	case riscv.ShiftLeft, riscv.ShiftRight:
		return controlWord{unit: shiftUnit, a: op.Func == riscv.ShiftRight, b: signed}
	}
	return controlWord{unit: addUnit, a: op.Func == riscv.Sub, b: op.Format.Left == riscv.PC}
}

// control is a control word on its wires.
type control struct {
	Unit        hdl.Signal
	A, B, C     hdl.Signal
	UseConstant hdl.Signal // in place of rs2
}

func decodeControl(instruction hdl.Signal) control {
	word := lookUp(instruction, func(op riscv.Op) string {
		w := controlWordOf(op)
		return fmt.Sprintf("%03b", w.unit) + levels(w.a, w.b, w.c, op.Format.Right == riscv.Constant || divides(op))
	})
	return control{Unit: word.Bits(6, 4), A: word.Bit(3), B: word.Bit(2), C: word.Bit(1), UseConstant: word.Bit(0)}
}

// divides and multipliesHigh tell the instructions of the serial unit apart.
func (k control) divides() hdl.Signal        { return k.UseConstant }
func (k control) multipliesHigh() hdl.Signal { return k.A }

// upperUnit reports whether the unit is one of those that do without the upper half of the adder.
func (k control) upperUnit() hdl.Signal { return k.Unit.Top() }

// signed holds for the adder's left operand in a comparison, a shift, mulh and a division.
func (k control) signed() hdl.Signal { return k.B }

// tellingBits are the bits of an instruction that tell the legal ones apart, from the highest down.
// An illegal instruction does whatever is cheapest.
var tellingBits = []int{30, 25, 14, 13, 12, 6, 5, 4, 3, 2}

// lookUp builds a decode table with a row for each instruction. output gives the row's side of it, as a pattern.
func lookUp(instruction hdl.Signal, output func(riscv.Op) string) hdl.Signal {
	var rows []hdl.Row
	for _, op := range riscv.Table() {
		row := hdl.Row{Out: output(op)}
		for _, bit := range tellingBits {
			letter := op.Pattern[wordWidth-1-bit]
			if letter != '0' && letter != '1' {
				letter = '-'
			}
			row.In += string(letter)
		}
		rows = append(rows, row)
	}
	var telling []hdl.Signal
	for _, bit := range tellingBits {
		telling = append(telling, instruction.Bit(bit))
	}
	return hdl.Cat(telling...).Decode(rows...)
}

// levels writes truth values as a pattern.
func levels(values ...bool) (pattern string) {
	for _, value := range values {
		if value {
			pattern += "1"
		} else {
			pattern += "0"
		}
	}
	return pattern
}
