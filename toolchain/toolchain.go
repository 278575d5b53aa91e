// Package toolchain compiles C, and runs it in plaintext on any core's netlist, so that a designer can test a modified
// core with real programs. Package client encrypts a program, and packages server and remote run it.
package toolchain

import (
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain/internal/box"
	"github.com/vsp/vsp/toolchain/internal/build"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/stockcc"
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
	// Core is what the program is to run on encrypted: "pearl", which is the default, "ruby", "rv32", or a netlist file
	// with a core's ports. RV32 needs a gcc or a clang for RISC-V, and gets memories that fit the program.
	Core string
}

// Program is a linked executable.
type Program box.Box[computer.Program]

// Compile builds a program from .c and .s files. Assembly can spell a new instruction with .byte.
func Compile(paths []string, options Options) (*Program, error) {
	core, err := computer.Choose(options.Core)
	if err != nil {
		return nil, err
	}
	stock := stockcc.Options{ROMSize: options.ROMSize, RAMSize: options.RAMSize}
	for _, define := range options.Defines {
		stock.Flags = append(stock.Flags, "-D"+define)
	}
	for _, dir := range options.IncludeDirs {
		stock.Flags = append(stock.Flags, "-I"+dir)
	}
	if options.OptimizeSize {
		stock.Level = "z"
	}
	executable, _, err := build.Executable(paths, build.Options{Core: core, RV32: stock, CAHP: compiler.Options{
		ROMSize: options.ROMSize, RAMSize: options.RAMSize,
		Defines: options.Defines, IncludeDirs: options.IncludeDirs, OptimizeSize: options.OptimizeSize,
	}})
	if err != nil {
		return nil, err
	}
	return newProgram(executable, core), nil
}

// Load returns the contents of ROM and RAM at the start of a run with these arguments.
func (p *Program) Load(args ...string) (rom, ram []byte, err error) { return p.executable().Load(args) }

// Variable returns where a global or static variable is in RAM.
func (p *Program) Variable(name string) (address, size int, err error) {
	variable, err := p.executable().Variable(name)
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
	fitted, err := machine.Fit(p.executable())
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
