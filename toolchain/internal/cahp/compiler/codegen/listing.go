package codegen

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
	"github.com/vsp/vsp/toolchain/internal/cahp/debuginfo"
)

// line is an instruction of the listing, with the labels before it.
type line struct {
	sym      *ssa.Symbol
	label    string
	source   debuginfo.Line
	forms    []form
	landings float64 // how often a jump arrives here
	scratch  reg     // for a jump, a register that it may overwrite, or noReg
	barrier  bool    // control never runs on to the next line
}

// list spells out a function, with the jumps that its order of blocks needs. Calls is how often it runs.
func (f *function) list(number int, calls float64) []line {
	name := func(b *block) string { return fmt.Sprintf(".L%d_%d", number, b.id) }
	landings := map[*block]float64{}
	var lines []line
	starts := make([]int, len(f.blocks))
	returning := 0.0
	var source debuginfo.Line
	add := func(barrier bool, forms ...form) {
		lines, returning = append(lines, line{source: source, scratch: noReg, forms: forms, barrier: barrier, landings: returning}), 0
	}
	live := f.liveness(calleeSaved)
	transfer := func(to *block, frequency float64, barrier bool, form form) {
		landings[to] += frequency * calls
		add(barrier, form)
		lines[len(lines)-1].scratch = f.scratch(live, to)
	}
	jump := func(to *block, frequency float64) {
		transfer(to, frequency, true, newForm(2, "js\t%s", name(to)))
	}
	for i, b := range f.blocks {
		starts[i], source = len(lines), cmp.Or(b.line, source)
		for _, in := range b.code {
			if add(false, f.encode(&in)...); in.code == opCall {
				returning = b.frequency * calls
			}
		}
		switch next := f.following(i); b.end {
		case endJump:
			if b.succs[0] == b && len(b.code) == 0 {
				add(false, newForm(2, "nop")) // a jump to itself would be hlt
			}
			if b.succs[0] != next {
				jump(b.succs[0], b.frequency)
			}
		case endBranch:
			cond, x, y, taken := b.cond, b.a, b.b, 0
			if b.succs[0] == next || b.succs[1] != next && b.chance < 0.5 {
				cond, x, y = ssa.Negate(cond, x, y)
				taken = 1
			}
			transfer(b.succs[taken], b.edgeFrequency(taken), false, newForm(3, "%s\t%v, %v, %s", mnemonics[cond], x, y, name(b.succs[taken])))
			if b.succs[1-taken] != next {
				jump(b.succs[1-taken], b.edgeFrequency(1-taken))
			}
		case endReturn:
			add(true, newForm(2, "jr\tra"))
		case endTailCall:
			if b.callee == f.source.Sym && len(lines) == 0 {
				add(false, newForm(2, "nop"))
			}
			add(true, newForm(2, "js\t%s", f.names[b.callee]))
			lines[len(lines)-1].scratch = (f.clobbers &^ b.keeps).first()
		case endHalt:
			add(true, newForm(2, "hlt"))
		}
	}
	lines[0].sym, lines[0].landings = f.source.Sym, calls
	for i, b := range f.blocks {
		if frequency, jumpedTo := landings[b]; jumpedTo {
			lines[starts[i]].label += name(b) + ":\n"
			lines[starts[i]].landings += frequency
		}
	}
	return lines
}

// callCounts guesses how often each function runs. Callers come after their callees, but for the start-up code.
func callCounts(funcs []*function) map[*ssa.Symbol]float64 {
	counts := map[*ssa.Symbol]float64{}
	callers := slices.Concat(funcs[1:], funcs[:1])
	for _, f := range slices.Backward(callers) {
		own := max(counts[f.source.Sym], 1)
		counts[f.source.Sym] = own
		for _, b := range f.blocks {
			counts[b.callee] += own * b.frequency
			for _, in := range b.code {
				if in.code == opCall {
					counts[in.imm.sym] += own * b.frequency
				}
			}
		}
	}
	return counts
}

// manyLines is the length of a listing from which the linker is told the free registers, for its longest jumps.
const manyLines = 500

func (g *generator) writeCode(out *strings.Builder, funcs []*function) {
	if len(funcs) == 0 {
		return
	}
	counts := callCounts(funcs)
	var lines []line
	for i, f := range funcs {
		lines = append(lines, f.list(i, counts[f.source.Sym])...)
	}
	// A byte is worth so many cycles. At a high price, only free choices remain.
	bytePrice := 1e9
	if g.Align && g.First {
		bytePrice = 1.0 / 16
	}
	out.WriteString("\t.text\n")
	var sources sourceNotes
	for i, chosen := range align(lines, bytePrice) {
		if lines[i].sym != nil {
			g.writeLabel(out, lines[i].sym)
		}
		out.WriteString(lines[i].label + sources.moveTo(lines[i].source))
		if lines[i].scratch != noReg && len(lines) > manyLines {
			fmt.Fprintf(out, "\t.scratch %v\n", lines[i].scratch)
		}
		fmt.Fprintf(out, "\t%s\n", chosen.text)
	}
}

// romBlock is how many bytes the cores fetch at once. A jump to an instruction that spans two blocks loses a cycle.
const romBlock = 4

// align chooses a form for each line. Longer forms, and padding that never runs, move later instructions for free,
// so the best choice is a shortest path through the lines and their positions within a ROM block.
func align(lines []line, bytePrice float64) []form {
	type state struct {
		cost   float64
		from   int
		chosen form
	}
	unreached := state{cost: math.Inf(1)}
	states := make([][romBlock]state, len(lines)+1)
	states[0] = [romBlock]state{{}, unreached, unreached, unreached}
	for i, l := range lines {
		forms := l.forms
		if l.barrier {
			forms = append(forms, form{forms[0].text + "\n\tnop", forms[0].size + 2, forms[0].head})
		}
		states[i+1] = [romBlock]state{unreached, unreached, unreached, unreached}
		for position, before := range states[i] {
			for _, choice := range forms {
				cost := before.cost + bytePrice*float64(choice.size-forms[0].size)
				if position+choice.head > romBlock {
					cost += min(l.landings, 1e6)
				}
				if after := &states[i+1][(position+choice.size)%romBlock]; cost < after.cost {
					*after = state{cost, position, choice}
				}
			}
		}
	}
	position := 0
	for i, end := range states[len(lines)] {
		if end.cost < states[len(lines)][position].cost {
			position = i
		}
	}
	chosen := make([]form, len(lines))
	for i := range slices.Backward(chosen) {
		chosen[i], position = states[i+1][position].chosen, states[i+1][position].from
	}
	return chosen
}
