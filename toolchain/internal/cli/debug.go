package cli

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

var debugCommand = Command{
	Name:    "debug",
	Usage:   "[flags] PROG ARGS...",
	Summary: "Run a program on the instruction-set model",
	Details: "This is the quickest way to run a program. It prints what 'vsp emu' does, but #cycle counts instructions.\n" +
		"It stops at an illegal instruction, and when the stack runs into the data.",
	Example:  "vsp debug fib 5\nvsp debug --trace fib 5",
	Operands: Operands{Min: 1, Program: true},
	Setup: func(flags *pflag.FlagSet) Action {
		trace := flags.BoolP("trace", "t", false, "show each instruction and what it changed, on standard error")
		limit := AddCount(flags, "max-cycles", "", 10_000_000, "give up on a program that has not halted after `N` instructions")
		sizes, printing := addMemorySizeFlags(flags, builtFor), addOutcomeFlags(flags)
		return func(e *Env, args []string) error {
			program, err := sizes.readExecutable(args[0])
			if err != nil {
				return err
			}
			if err := printing.findVariables(program); err != nil {
				return err
			}
			session := debugSession{program: program, limit: *limit}
			if *trace {
				buffered := bufio.NewWriter(e.Stderr)
				defer buffered.Flush() //nolint:errcheck // there is nowhere left to report it
				session.trace = buffered
			}
			outcome, err := session.run(args[1:])
			if err != nil {
				return InFile(args[0], err)
			}
			return printing.print(e.Stdout, outcome)
		}
	},
}

// debugSession is one run on the model.
type debugSession struct {
	program *exe.Executable
	limit   int
	trace   io.Writer // or nil
}

func (s debugSession) run(args []string) (*computer.Outcome, error) {
	rom, ram, err := s.program.Load(args)
	if err != nil {
		return nil, err
	}
	m, err := cahp.NewMachine(rom, ram)
	if err != nil {
		return nil, err
	}
	guard := exe.NewStackGuard(s.program, ram)
	for !m.Halted {
		pc, before := m.PC, m.Regs
		if m.Steps == s.limit {
			return nil, fmt.Errorf("the program has not halted after %d instructions, and is at %s; if it needs more, raise --max-cycles", m.Steps, s.place(pc))
		}
		in, err := m.Next()
		if err == nil {
			err = m.Step()
		}
		if err != nil {
			return nil, fmt.Errorf("at %s: %w", s.place(pc), err)
		}
		if s.trace != nil {
			fmt.Fprintln(s.trace, strings.TrimRight(fmt.Sprintf("%6d  %04x  %-16s %-20v %s", m.Steps, pc, s.place(pc), in, effect(in, &before, m)), " "))
		}
		if err := guard.Check(m.Regs[cahp.SP]); err != nil {
			return nil, fmt.Errorf("at %s: %w", s.place(pc), err)
		}
	}
	if s.trace != nil {
		fmt.Fprintf(s.trace, "halted after %d instructions; the stack held at most %d bytes\n", m.Steps, guard.Depth())
	}
	return &computer.Outcome{Cycles: m.Steps, Halted: true, Registers: m.Regs, RAM: m.RAM}, nil
}

// place names an address in the code after the symbol before it.
func (s debugSession) place(pc uint16) string {
	place := fmt.Sprintf("%#x", pc)
	for _, symbol := range s.program.Symbols {
		if !symbol.InRAM && symbol.Address <= int(pc) && int(pc) < len(s.program.ROM) {
			place = fmt.Sprintf("%s+%d", symbol.Name, int(pc)-symbol.Address)
		}
	}
	return place
}

// effect describes what the instruction that m has just executed did.
func effect(in cahp.Instruction, before *[16]uint16, m *cahp.Machine) string {
	switch op := in.Op; {
	case op.Class == cahp.Compute || op.Class == cahp.Load:
		return fmt.Sprintf("%v = %d", in.A, m.Regs[in.A])
	case op.Class == cahp.Store:
		base := in.B
		if op.Format.Left == cahp.Stack {
			base = cahp.SP
		}
		address := (int(before[base]) + in.Imm) & (len(m.RAM) - 1)
		if op.Byte {
			return fmt.Sprintf("byte [%d] = %d", address, m.RAM[address])
		}
		return fmt.Sprintf("[%d] = %d", address&^1, before[in.A])
	case op.Link:
		return fmt.Sprintf("ra = %d", m.Regs[cahp.RA])
	}
	return ""
}
