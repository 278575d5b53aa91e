package main

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The general registers of x86 become R0 to R15, and these three help. That leaves alone the ones
// that are reserved: R16 and R17 for the linker, R18 for the system, and R27 and up for Go.
const (
	addressRegister = "R19"
	valueRegister   = "R20"
	localRegister   = "R21" // stands for a function's one variable on the stack
)

// A pair is the numbers of the two NEON registers that hold a vector.
type pair struct{ low, high int }

func (p pair) String() string { return fmt.Sprintf("(F%d, F%d)", p.low, p.high) }

func number(op operand.Op) int {
	r, ok := op.(reg.Physical)
	if !ok {
		panic("not a register: " + op.Asm())
	}
	return int(r.PhysicalIndex())
}

func pairOf(op operand.Op) pair { return pair{2 * number(op), 2*number(op) + 1} }

func isLocal(op operand.Op) bool { return op.Asm() == "(SP)" }

func general(op operand.Op) string {
	if isLocal(op) {
		return localRegister
	}
	return fmt.Sprint("R", number(op))
}

// A neonOp is an operation on whole registers.
type neonOp struct {
	mnemonic, shape string
	// word is the encoding with register 0 for every operand, where Go's assembler lacks the
	// instruction. The mnemonic and the shape are then Arm's own, for a comment.
	word uint32
}

var (
	fadd   = neonOp{"FADD", "2D", 0x4e60d400}
	fsub   = neonOp{"FSUB", "2D", 0x4ee0d400}
	fmul   = neonOp{"FMUL", "2D", 0x6e60dc00}
	fneg   = neonOp{"FNEG", "2D", 0x6ee0f800}
	frintn = neonOp{"FRINTN", "2D", 0x4e618800}
	mul32  = neonOp{"MUL", "4S", 0x4ea09c00}

	fmla  = neonOp{mnemonic: "VFMLA", shape: "D2"}
	fmls  = neonOp{mnemonic: "VFMLS", shape: "D2"}
	zip1  = neonOp{mnemonic: "VZIP1", shape: "D2"}
	zip2  = neonOp{mnemonic: "VZIP2", shape: "D2"}
	sub32 = neonOp{mnemonic: "VSUB", shape: "S4"}
	vmov  = neonOp{mnemonic: "VMOV", shape: "B16"}
)

// A translator collects the arm64 instructions of one function.
type translator struct {
	nodes      []ir.Node
	allocation reg.Allocation
	present    *ir.Instruction // the one that is being translated
}

// spare returns a pair that holds nothing before the present instruction, and is not its result.
func (t *translator) spare() pair {
	var taken [16]bool
	for _, live := range []reg.MaskSet{t.present.LiveIn, t.present.LiveOut} {
		for id := range live {
			if id.Kind() == reg.KindVector {
				taken[t.allocation.LookupDefault(id).Index()] = true
			}
		}
	}
	free := slices.Index(taken[:], false)
	if free < 0 {
		panic("NEON has no register to spare for " + t.present.Opcode)
	}
	return pair{2 * free, 2*free + 1}
}

// text is an operand that avo prints as it is.
type text string

func (t text) Asm() string { return string(t) }

func (t *translator) emit(opcode string, operands ...string) {
	instruction := &ir.Instruction{Opcode: opcode}
	for _, o := range operands {
		instruction.Operands = append(instruction.Operands, text(o))
	}
	t.nodes = append(t.nodes, instruction)
}

// apply emits an operation on registers that are given in Go's order, the destination last.
func (t *translator) apply(op neonOp, registers ...int) {
	var names []string
	for _, r := range registers {
		names = append(names, fmt.Sprintf("V%d.%s", r, op.shape))
	}
	if op.word == 0 {
		t.emit(op.mnemonic, names...)
		return
	}
	// Arm writes the operands the other way round, and encodes them from these bits on.
	slices.Reverse(names)
	word, fields := op.word, [...]int{0, 5, 16}
	for i, r := range registers {
		word |= uint32(r) << fields[len(registers)-1-i]
	}
	t.emit("WORD", fmt.Sprintf("$0x%08x // %s %s", word, op.mnemonic, strings.Join(names, ", ")))
}

// pairwise applies an operation to the low registers, and then to the high ones.
func (t *translator) pairwise(op neonOp, pairs ...pair) {
	var low, high []int
	for _, p := range pairs {
		low, high = append(low, p.low), append(high, p.high)
	}
	t.apply(op, low...)
	t.apply(op, high...)
}

func (t *translator) move(from, to int) {
	if from != to {
		t.apply(vmov, from, to)
	}
}

func (t *translator) copy(from, to pair) {
	t.move(from.low, to.low)
	t.move(from.high, to.high)
}

func (t *translator) broadcast(from operand.Op, to pair, shape string) {
	t.emit("MOVD", "$"+t.memory(from), addressRegister)
	t.emit("VLD1R", "("+addressRegister+")", fmt.Sprintf("[V%d.%s]", to.low, shape))
	t.move(to.low, to.high)
}

// memory returns a place as a register and an offset, after adding its index if it has one.
func (t *translator) memory(op operand.Op) string {
	place, ok := op.(operand.Mem)
	if !ok {
		panic("not in memory: " + op.Asm())
	}
	if place.Base == reg.FramePointer {
		return place.Asm()
	}
	base := general(place.Base)
	if place.Index != nil {
		t.emit("ADD", fmt.Sprintf("%s<<%d", general(place.Index), bits.TrailingZeros8(place.Scale)), base, addressRegister)
		base = addressRegister
	}
	return fmt.Sprintf("%d(%s)", place.Disp, base)
}

// source returns an integer as the source of a move: a constant, a register or a place in memory.
func (t *translator) source(op operand.Op) string {
	_, constant := op.(operand.Constant)
	switch {
	case constant:
		return op.Asm()
	case operand.IsMem(op) && !isLocal(op):
		return t.memory(op)
	}
	return general(op)
}

// integer returns an integer as a constant or a register, after loading it if need be.
func (t *translator) integer(op operand.Op) string {
	if operand.IsMem(op) && !isLocal(op) {
		t.emit("MOVD", t.memory(op), valueRegister)
		return valueRegister
	}
	return t.source(op)
}

// vector returns the registers of a vector, after loading it if need be.
func (t *translator) vector(op operand.Op) pair {
	if operand.IsMem(op) {
		t.emit("FLDPQ", t.memory(op), t.spare().String())
		return t.spare()
	}
	return pairOf(op)
}
