package cli

import (
	"errors"
	"path/filepath"
	"slices"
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
	Details: "The language is freestanding C11 with 16-bit int, and without floating point or long long.\n" +
		"The default is the fewest cycles that fit the ROM; -Oz and -Os give the fewest bytes.\n\n" +
		"With --cpu rv32, gcc or clang compiles instead: all of C, with a 32-bit int and picolibc. It links objects and archives too.",
	Example:  "vsp cc fib.c -o fib\nvsp cc -Oz -DROUNDS=8 cipher.c keys.s -o cipher\nvsp cc --cpu rv32 filter.c -o filter\nvsp cc -S fib.c -o -",
	Operands: Operands{Min: 1, Max: Many},
	Setup: func(flags *pflag.FlagSet) Action {
		output := flags.StringP("output", "o", "", "write to `FILE` (default: a.out, or with -S the first file's name with .s)")
		assembly := flags.BoolP("assembly", "S", false, "write assembly instead of an executable")
		object := flags.BoolP("compile", "c", false, "for rv32, write an object file instead of an executable")
		cpu := addCPUFlags(flags, defaultSizes)
		building := addBuildFlags(flags, cpu.memorySizeFlags)
		trace := flags.Bool("print-ssa", false, "print the intermediate form after every pass, and check it")
		addIgnoredCompileFlags(flags)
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
			if strings.EqualFold(filepath.Ext(*output), ".c") {
				return Usagef("the output %s is named like a C source", *output)
			}
			var file []byte
			switch {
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

// compileFlags are the flags of every command that compiles.
type compileFlags struct {
	defines, includeDirs []string
	level                string
}

func addCompileFlags(flags *pflag.FlagSet) *compileFlags {
	c := &compileFlags{}
	flags.StringArrayVarP(&c.defines, "define", "D", nil, "define a macro, as `NAME[=VALUE]`")
	flags.StringArrayVarP(&c.includeDirs, "include-dir", "I", nil, "look for headers in `DIR`")
	flags.StringVarP(&c.level, "optimize", "O", "", "`LEVEL` z or s for the fewest bytes; 0 to 3, g and fast are the default, the fewest cycles")
	return c
}

// addIgnoredCompileFlags accepts what makefiles pass to any C compiler, and what changes nothing here.
func addIgnoredCompileFlags(flags *pflag.FlagSet) {
	flags.StringArrayP("warning", "W", nil, "")
	flags.BoolP("debug-info", "g", false, "")
	flags.Bool("ffreestanding", false, "")
	flags.Bool("pedantic", false, "")
	flags.String("std", "", "")
	for _, name := range []string{"warning", "debug-info", "ffreestanding", "pedantic", "std"} {
		flags.Lookup(name).Hidden = true
	}
}

func (c *compileFlags) options(sizes *memorySizeFlags) (compiler.Options, error) {
	if !slices.Contains([]string{"", "0", "1", "2", "3", "g", "fast", "s", "z"}, c.level) {
		return compiler.Options{}, Usagef("unknown level -O%s: use -Oz for size, or -O2 for speed", c.level)
	}
	return compiler.Options{
		ROMSize: sizes.rom.bytes, RAMSize: sizes.ram.bytes,
		Defines: c.defines, IncludeDirs: c.includeDirs, OptimizeSize: c.level == "z" || c.level == "s",
	}, nil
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
