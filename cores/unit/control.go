package unit

import (
	"fmt"
	"slices"

	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/hdl"
)

// level is the value of a control line for one instruction, as in a pattern.
type level byte

const dontCare level = '-'

// when returns value for the instructions to which a line matters, and leaves it open for the others.
func when(matters, value bool) level {
	switch {
	case !matters:
		return dontCare
	case value:
		return '1'
	}
	return '0'
}

func always(value bool) level { return when(true, value) }

func in[T comparable](value T, set ...T) bool { return slices.Contains(set, value) }

// line is a control line, with the level that one instruction needs on it.
type line struct {
	signal *hdl.Signal
	level  level
}

// driveLines builds one decode table, with a row for each instruction and a column for each line.
// Opcodes that are not in the table do whatever is cheapest.
func driveLines(opcode hdl.Signal, table []cahp.Op, lines func(cahp.Op) []line) {
	rows := make([]hdl.Row, len(table))
	for i, op := range table {
		rows[i].In = opcodePattern(op)
		for _, l := range slices.Backward(lines(op)) {
			rows[i].Out += string(l.level)
		}
	}
	levels := opcode.Decode(rows...)
	for i, l := range lines(table[0]) {
		*l.signal = levels.Bit(i)
	}
}

// opcodePattern returns the instruction's first byte as a pattern. Reserved bits are 0.
func opcodePattern(op cahp.Op) string {
	pattern := []byte(fmt.Sprintf("%8s", op.Pattern[max(len(op.Pattern)-8, 0):]))
	for i, letter := range pattern {
		if letter == '-' {
			pattern[i] = '0'
		} else if letter != '0' && letter != '1' {
			pattern[i] = '-'
		}
	}
	return string(pattern)
}

// Is reports whether an instruction is op.
func Is(instruction hdl.Signal, op cahp.Op) hdl.Signal {
	return instruction.Bits(7, 0).Matches(opcodePattern(op))
}
