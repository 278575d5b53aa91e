// Package toolchain compiles C for the CAHPv3 processors, and runs it on any core's netlist, so that a designer
// can test a modified core with real programs. The vsp command, in cmd/vsp, does all else.
package toolchain

import (
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

// Options control [Compile]. The zero value builds the fastest code that fits memories of 512 bytes.
type Options struct {
	// ROMSize and RAMSize are in bytes: powers of two from 256 to 65,536.
	ROMSize, RAMSize int
	// Defines are macros, as NAME or NAME=VALUE.
	Defines []string
	// IncludeDirs are searched for headers, before the library.
	IncludeDirs []string
	// OptimizeSize asks for the fewest bytes instead of the fewest cycles.
	OptimizeSize bool
}

// Program is a linked executable.
type Program struct{ executable *exe.Executable }

// Compile builds a program from .c and .s files. Assembly can spell a new instruction with .byte.
func Compile(paths []string, options Options) (*Program, error) {
	executable, err := compiler.Build(paths, compiler.Options{
		ROMSize: options.ROMSize, RAMSize: options.RAMSize,
		Defines: options.Defines, IncludeDirs: options.IncludeDirs, OptimizeSize: options.OptimizeSize,
	})
	if err != nil {
		return nil, err
	}
	return &Program{executable}, nil
}

// Load returns the contents of ROM and RAM at the start of a run with these arguments.
func (p *Program) Load(args ...string) (rom, ram []byte, err error) { return p.executable.Load(args) }

// Variable returns where a global or static variable is in RAM.
func (p *Program) Variable(name string) (address, size int, err error) {
	variable, err := p.executable.Variable(name)
	return variable.Address, variable.Size, err
}

// Result is the state of a core once its program has halted.
type Result struct {
	// Cycles is what an encrypted run on this core needs.
	Cycles int
	// Registers are x0 to x15. The result of main is in x8.
	Registers [16]uint16
	// RAM is all of the memory; [Program.Variable] finds a variable in it.
	RAM []byte
}

// Emulate runs the program in plaintext on a netlist with a core's ports, whose address widths set the sizes of
// the memories. It fails if the program does not fit, if its stack runs into its data, or if it has not halted
// after maxCycles.
func (p *Program) Emulate(core *netlist.Netlist, maxCycles int, args ...string) (*Result, error) {
	machine, err := computer.New(core.Name, core)
	if err != nil {
		return nil, err
	}
	fitted, err := machine.Fit(p.executable)
	if err != nil {
		return nil, err
	}
	outcome, err := machine.Emulate(fitted, args, maxCycles)
	if err != nil {
		return nil, err
	}
	result := &Result{Cycles: outcome.Cycles, RAM: outcome.RAM}
	for r := range result.Registers {
		result.Registers[r] = uint16(outcome.Registers[r])
	}
	return result, nil
}
