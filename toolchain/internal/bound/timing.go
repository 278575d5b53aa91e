package bound

import (
	"github.com/vsp/vsp/cores/riscv"
	"github.com/vsp/vsp/cores/rv32"
)

// timing is what a core takes beyond its instructions' own cycles. The tests compare it with the cores' netlists.
type timing struct {
	pipeline int // once, until the first instruction is through
	// direct and indirect are the cycles that a jump loses. A branch that is taken counts as indirect.
	direct, indirect int
	straddle         int // lost by a jump to an instruction that lies in two words of the ROM
}

var timings = map[string]timing{
	"pearl": {straddle: 1},
	"ruby":  {pipeline: 4, direct: 1, indirect: 2, straddle: 1},
	"rv32":  {},
}

// rv32Cycles is what an instruction takes on rv32. Every CAHP instruction takes one cycle.
func rv32Cycles(op riscv.Op) int { return rv32.Config{}.Cycles(op) }

// jump returns the cycles that are lost when an instruction jumps to another.
func (t timing) jump(from, to *instruction) int {
	lost := t.indirect
	if from.kind == jump {
		lost = t.direct
	}
	const romWord = 4
	if to.address%romWord+to.size > romWord {
		lost += t.straddle
	}
	return lost
}
