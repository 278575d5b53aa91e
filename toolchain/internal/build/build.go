// Package build turns sources into executables, and executables into listings, with the tools of their instruction
// set: our own compiler for CAHPv3, and a stock one for RV32.
package build

import (
	"errors"
	"fmt"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/isa"
	"github.com/vsp/vsp/toolchain/internal/stockcc"
)

// Options control a build. Only those of the core's instruction set apply.
type Options struct {
	// Core is what to build for. A designer's netlist fixes the sizes of the memories.
	Core computer.Choice
	CAHP compiler.Options
	RV32 stockcc.Options
}

// UsesStockCompiler reports whether the build needs a gcc or a clang.
func (o Options) UsesStockCompiler() bool { return o.Core.ISA == isa.RV32 }

func (o Options) fitted() Options {
	if machine := o.Core.Foreign; machine != nil {
		o.CAHP.ROMSize, o.CAHP.RAMSize = machine.ROMSize, machine.RAMSize
		o.RV32.ROMSize, o.RV32.RAMSize = machine.ROMSize, machine.RAMSize
		o.RV32.ConstantsInRAM, o.RV32.StoreFinishFlag = !machine.LoadsReadROM(), true
	}
	return o
}

// Executable compiles and links. It returns the program, and the ELF file that holds it.
func Executable(paths []string, options Options) (*exe.Executable, []byte, error) {
	options = options.fitted()
	if options.UsesStockCompiler() {
		file, err := stockcc.Build(paths, options.RV32)
		if err != nil {
			return nil, nil, err
		}
		program, err := exe.ParseELF(file)
		return program, file, err
	}
	program, err := compiler.Build(paths, options.CAHP)
	if err != nil {
		return nil, nil, suggestRV32(err)
	}
	return program, program.ELF(), nil
}

// Assembly compiles C to assembly. A stock compiler takes one file at a time.
func Assembly(paths []string, options Options) ([]byte, error) {
	options = options.fitted()
	if !options.UsesStockCompiler() {
		text, err := compiler.Assembly(paths, options.CAHP)
		return []byte(text), suggestRV32(err)
	}
	return translateOne(paths, "-S", options)
}

// Preprocessed expands the headers and macros of C files. A stock compiler is told about markers by its flags.
func Preprocessed(paths []string, options Options, markers bool) ([]byte, error) {
	if options.UsesStockCompiler() {
		return translateOne(paths, "-E", options.fitted())
	}
	text, err := compiler.Preprocess(paths, options.CAHP, markers)
	return []byte(text), suggestRV32(err)
}

// Object compiles one file for RV32, without linking it.
func Object(paths []string, options Options) ([]byte, error) {
	if !options.UsesStockCompiler() {
		return nil, errors.New("there are no object files for CAHPv3; give all sources to one command, or keep assembly from -S")
	}
	return translateOne(paths, "-c", options)
}

func translateOne(paths []string, step string, options Options) ([]byte, error) {
	if len(paths) != 1 {
		return nil, fmt.Errorf("for RV32, %s takes one file at a time", step)
	}
	return stockcc.Translate(paths[0], step, options.RV32)
}

func suggestRV32(err error) error {
	if errors.Is(err, compiler.ErrNeedsRV32) {
		return fmt.Errorf("%w\nvsp: a stock compiler takes this, for the 32-bit core: use --cpu rv32", err)
	}
	return err
}
