package computer

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

// DefaultLimit is where emulation gives up unless told otherwise. Encrypted, so many cycles take days.
const DefaultLimit = 1_000_000

// ErrStillRunning says that a program has not halted within its limit.
var ErrStillRunning = errors.New("the program has not halted")

// Emulate runs a program in plaintext until it halts. After limit cycles it returns the outcome so far, with
// [ErrStillRunning]. A stack that runs into the data is an error, as is a fault that the core would pass over.
func (c *Computer) Emulate(program *exe.Executable, args []string, limit int) (*Outcome, error) {
	if err := CheckISA(program, c.Core, c.ISA); err != nil {
		return nil, err
	}
	rom, ram, err := program.Load(args)
	if err != nil {
		return nil, err
	}
	// A designer's core may well have instructions that the model lacks.
	if c.builtin && c.ISA.CoresIgnoreFaults {
		_, err := Debug(program, args, limit, nil)
		if err != nil && !errors.Is(err, ErrStillRunning) {
			return nil, err
		}
	}
	design := cmp.Or(c.withMessages, c.Design)
	sim, err := eval.NewSimulator(design, Packet(rom, ram))
	if err != nil {
		return nil, err
	}
	finished, _ := netlist.FindPort(design.Netlist.Outputs, FinishPort)
	sp, _ := netlist.FindPort(design.Netlist.Outputs, RegisterPort(c.ISA.StackPointer))
	guard := exe.NewStackGuard(program, ram)
	for sim.Cycles() < limit && (sim.Cycles() == 0 || read(sim, finished) == 0) {
		sim.Step()
		if err := sim.Report(c.show); err != nil {
			return nil, err
		}
		if err := guard.Check(read(sim, sp)); err != nil {
			return nil, fmt.Errorf("in cycle %d: %w", sim.Cycles(), err)
		}
	}
	outcome, err := ReadOutcome(sim.Result())
	if err == nil && !outcome.Halted {
		err = fmt.Errorf("%w after %d cycles", ErrStillRunning, limit)
	}
	return outcome, err
}

func read(sim *eval.Simulator, bus []netlist.Lit) (value uint32) {
	for i, bit := range bus {
		if sim.Value(bit) {
			value |= 1 << i
		}
	}
	return value
}
