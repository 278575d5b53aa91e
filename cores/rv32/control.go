package rv32

import (
	"fmt"

	"github.com/vsp/vsp/cores/riscv"
	"github.com/vsp/vsp/hdl"
)

// The units, of which an instruction takes one's result. The upper four do without the upper half of the adder.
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

// controlRow names a unit, and sets three options for it. The units share the options' wires, since each wire that
// steers is a selector:
//
//	unit     option A   option B     option C
//	add      subtract
//	logic               both set     one set
//	compare  ordered    signed       negated
//	serial   high       signed       mulh: right signed; division: remainder
//	shift    right      signed
//	jump     indirect
//	load     signed     word         byte
//	store               word         byte
type controlRow struct {
	unit    int
	a, b, c func(riscv.Op) bool
}

// The control table. An instruction finds its row by its class, or if that is Compute, by its function.
var (
	rowOfFunc = map[riscv.Func]controlRow{
		riscv.Add:          {addUnit, no, no, no},
		riscv.Sub:          {addUnit, yes, no, no},
		riscv.And:          {logicUnit, no, yes, no},
		riscv.Or:           {logicUnit, no, yes, yes},
		riscv.Xor:          {logicUnit, no, no, yes},
		riscv.SetIfLess:    {compareUnit, yes, isSigned, no},
		riscv.Multiply:     {serialUnit, no, no, no},
		riscv.MultiplyHigh: {serialUnit, yes, isSigned, rightIsSigned},
		riscv.Divide:       {serialUnit, no, isSigned, no},
		riscv.Remainder:    {serialUnit, no, isSigned, yes},
		riscv.ShiftLeft:    {shiftUnit, no, no, no},
		riscv.ShiftRight:   {shiftUnit, yes, isSigned, no},
	}
	rowOfClass = map[riscv.Class]controlRow{
		riscv.Nop:          {addUnit, no, no, no},
		riscv.Branch:       {compareUnit, isOrdered, isSigned, isNegated},
		riscv.Jump:         {jumpUnit, no, no, no},
		riscv.JumpRegister: {jumpUnit, yes, no, no},
		riscv.Halt:         {jumpUnit, no, no, no},
		riscv.Load:         {loadUnit, isSigned, movesWord, movesByte},
		riscv.Store:        {storeUnit, no, movesWord, movesByte},
	}
)

func yes(riscv.Op) bool              { return true }
func no(riscv.Op) bool               { return false }
func isSigned(op riscv.Op) bool      { return op.Signs != riscv.Unsigned }
func rightIsSigned(op riscv.Op) bool { return op.Signs == riscv.Signed }
func isOrdered(op riscv.Op) bool     { return op.Cond == riscv.Less || op.Cond == riscv.GreaterOrEqual }
func isNegated(op riscv.Op) bool     { return op.Cond == riscv.NotEqual || op.Cond == riscv.GreaterOrEqual }
func movesWord(op riscv.Op) bool     { return op.Bytes == 4 }
func movesByte(op riscv.Op) bool     { return op.Bytes == 1 }

// control is a row of the control table, on its wires.
type control struct {
	Unit        hdl.Signal
	A, B, C     hdl.Signal
	UseConstant hdl.Signal // in place of rs2
}

func decodeControl(instruction hdl.Signal) control {
	word := lookUp(instruction, func(op riscv.Op) string {
		row := rowOfClass[op.Class]
		if op.Class == riscv.Compute {
			row = rowOfFunc[op.Func]
		}
		useConstant := op.Format.Right == riscv.Constant || divides(op)
		return fmt.Sprintf("%03b", row.unit) + levels(row.a(op), row.b(op), row.c(op), useConstant)
	})
	return control{Unit: word.Bits(6, 4), A: word.Bit(3), B: word.Bit(2), C: word.Bit(1), UseConstant: word.Bit(0)}
}

// divides and multipliesHigh tell the instructions of the serial unit apart. Only a division takes a constant:
// it begins by adding -1.
func (k control) divides() hdl.Signal        { return k.UseConstant }
func (k control) multipliesHigh() hdl.Signal { return k.A }

// upperUnit reports whether the unit is one of those that do without the upper half of the adder.
func (k control) upperUnit() hdl.Signal { return k.Unit.Top() }

// signed holds for the adder's left operand in a comparison, a shift, mulh and a division.
func (k control) signed() hdl.Signal { return k.B }
