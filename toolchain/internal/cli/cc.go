package cli

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/cahp/asm"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler"
	"github.com/vsp/vsp/toolchain/internal/isa"
)

var ccCommand = Command{
	Name:    "cc",
	Usage:   "FILE... -o PROG",
	Summary: "Compile, assemble and link .c and .s files",
	Details: "The language is freestanding C11 with 16-bit int, and without floating point or long long.\n" +
		"The default is the fewest cycles that fit the ROM; -Oz and -Os give the fewest bytes.",
	Example:  "vsp cc fib.c -o fib\nvsp cc -Oz -DROUNDS=8 cipher.c keys.s -o cipher\nvsp cc -S fib.c -o -",
	Operands: Operands{Min: 1, Max: Many},
	Setup: func(flags *pflag.FlagSet) Action {
		output := flags.StringP("output", "o", "", "write to `FILE` (default: a.out, or with -S the first file's name with .s)")
		assembly := flags.BoolP("assembly", "S", false, "write assembly instead of an executable")
		c := addCompileFlags(flags)
		sizes := addMemorySizeFlags(flags, "512")
		trace := flags.Bool("print-ssa", false, "print the intermediate form after every pass, and check it")
		cpu := &cpuName{}
		cpu.declare(flags, "compile for the instruction set of this `CORE`")
		addIgnoredCompileFlags(flags)
		return func(e *Env, paths []string) error {
			options, err := c.options(sizes)
			if err != nil {
				return err
			}
			choice, err := cpu.choice()
			if err != nil {
				return err
			}
			if choice.ISA == isa.RV32 {
				return Usagef("vsp's own compiler is for CAHPv3, and %s runs RV32", choice.Name)
			}
			if *trace {
				options.Check, options.Trace = true, e.Stderr
			}
			switch {
			case *output != "":
			case *assembly:
				*output = strings.TrimSuffix(filepath.Base(paths[0]), filepath.Ext(paths[0])) + ".s"
			default:
				*output = "a.out"
			}
			if err := CheckOutput(*output, paths...); err != nil {
				return err
			}
			if strings.EqualFold(filepath.Ext(*output), ".c") {
				return Usagef("the output %s is named like a C source", *output)
			}
			if *assembly {
				text, err := compiler.Assembly(paths, options)
				if err != nil {
					return asDiagnostic(err)
				}
				return e.WriteBytes(*output, []byte(text))
			}
			program, err := compiler.Build(paths, options)
			if err != nil {
				return asDiagnostic(err)
			}
			return e.WriteBytes(*output, program.ELF())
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
	if inC || inAssembly {
		return diagnostic{err}
	}
	return err
}
