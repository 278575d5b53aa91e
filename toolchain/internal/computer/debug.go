package computer

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/isa"
)

// Debug runs a program on the model of its instruction set, so the outcome's Cycles counts instructions. It stops at
// a fault, when the stack runs into the data, and with [ErrStillRunning] after limit instructions. Unless trace is
// nil, it gets a line for each instruction.
func Debug(program *exe.Executable, args []string, limit int, trace io.Writer) (*Outcome, error) {
	rom, ram, err := program.Load(args)
	if err != nil {
		return nil, err
	}
	set := program.ISA
	model, err := set.NewModel(rom, ram)
	if err != nil {
		return nil, err
	}
	guard := exe.NewStackGuard(program, ram)
	wrapped := slices.Concat(rom, rom[:set.WordSize]) // for an instruction that runs past the end
	steps := 0
	for !model.Halted() {
		pc := model.PC()
		if steps == limit {
			return nil, fmt.Errorf("%w after %d instructions, and is at %s", ErrStillRunning, steps, program.Place(pc))
		}
		steps++
		if trace == nil {
			err = model.Step()
		} else {
			err = traceStep(trace, program, wrapped, model, steps)
		}
		if err == nil {
			err = guard.Check(model.Register(set.StackPointer))
		}
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", program.Place(pc), err)
		}
	}
	if trace != nil {
		fmt.Fprintf(trace, "halted after %d instructions; the stack held at most %d bytes\n", steps, guard.Depth())
	}
	outcome := &Outcome{ISA: set, Cycles: steps, Halted: true, RAM: model.RAM()}
	for number := range set.Registers {
		outcome.Registers = append(outcome.Registers, model.Register(number))
	}
	return outcome, nil
}

func traceStep(trace io.Writer, program *exe.Executable, rom []byte, model isa.Model, step int) error {
	pc := model.PC()
	effect, err := model.Trace()
	if err != nil {
		return err
	}
	instruction, _ := program.ISA.Disassemble(rom[pc:]) // the model has just executed it
	line := fmt.Sprintf("%6d  %04x  %-16s %-20s %s", step, pc, program.Place(pc), instruction.Text, effect)
	fmt.Fprintln(trace, strings.TrimRight(line, " "))
	return nil
}
