package cli

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/build"
	"github.com/vsp/vsp/toolchain/internal/cahp/asm"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler"
	"github.com/vsp/vsp/toolchain/internal/stockcc"
)

var ccCommand = Command{
	Name:    "cc",
	Usage:   "FILE... -o PROG",
	Summary: "Compile, assemble and link .c and .s files",
	Details: "The language is freestanding C11 with 16-bit int, and floating point only in constant expressions.\n" +
		"The default is the fewest cycles that fit the ROM; -Oz and -Os give the fewest bytes.\n\n" +
		"With --cpu rv32, gcc or clang compiles instead: all of C, with a 32-bit int and picolibc.",
	Example:  "vsp cc fib.c -o fib\nvsp cc -Oz -DROUNDS=8 cipher.c keys.s -o cipher\nvsp cc --cpu rv32 filter.c -o filter\nvsp cc -S fib.c -o -",
	Operands: Operands{Min: 1, Max: Many},
	Setup: func(flags *pflag.FlagSet) Action {
		output := flags.StringP("output", "o", "", "write to `FILE` (default: a.out, or with -S the first file's name with .s)")
		assembly := flags.BoolP("assembly", "S", false, "write assembly instead of an executable")
		object := flags.BoolP("compile", "c", false, "for rv32, write an object file instead of an executable")
		preprocessed := flags.BoolP("preprocess", "E", false, "write the text with its headers and macros expanded, by default to standard output")
		unmarked := flags.BoolP("no-line-markers", "P", false, "with -E, leave out the lines that say where the text comes from")
		cpu := addCPUFlags(flags, defaultSizes)
		building := addBuildFlags(flags, cpu.memorySizeFlags)
		trace := flags.Bool("print-ssa", false, "print the intermediate form after every pass, and check it")
		return func(e *Env, paths []string) error {
			core, err := cpu.choice(e)
			if err != nil {
				return err
			}
			options, err := building.optionsForOne(e, core)
			if err != nil {
				return err
			}
			if *trace {
				options.CAHP.Check, options.CAHP.Trace = true, e.Stderr
			}
			stem := strings.TrimSuffix(filepath.Base(paths[0]), filepath.Ext(paths[0]))
			switch {
			case *output != "":
			case *preprocessed:
				*output = "-"
			case *assembly:
				*output = stem + ".s"
			case *object:
				*output = stem + ".o"
			default:
				*output = "a.out"
			}
			if err := CheckOutput(*output, paths...); err != nil {
				return err
			}
			if strings.EqualFold(filepath.Ext(*output), ".c") && !*preprocessed {
				return Usagef("the output %s is named like a C source", *output)
			}
			var file []byte
			switch {
			case *preprocessed:
				file, err = build.Preprocessed(paths, options, !*unmarked)
			case *assembly:
				file, err = build.Assembly(paths, options)
			case *object:
				file, err = build.Object(paths, options)
			default:
				_, file, err = build.Executable(paths, options)
			}
			if err != nil {
				return asDiagnostic(err)
			}
			return e.WriteBytes(*output, file)
		}
	},
}

// asDiagnostic marks an error that has a place in a source file.
func asDiagnostic(err error) error {
	_, inC := errors.AsType[*compiler.Error](err)
	_, inAssembly := errors.AsType[*asm.Error](err)
	_, fromStockCompiler := errors.AsType[*stockcc.Error](err)
	if inC || inAssembly || fromStockCompiler {
		return diagnostic{err}
	}
	return err
}
