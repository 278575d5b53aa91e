package compiler

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/vsp/vsp/synth/textfile"
	"github.com/vsp/vsp/toolchain/internal/cahp/asm"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/front"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// sources are the parsed inputs of one build.
type sources struct {
	Options
	units   []*front.Unit // the library last
	objects []*asm.Object
	linkage front.Linkage
}

// library is parsed once; lowering only reads it.
var library = sync.OnceValues(front.ParseLibrary)

func readSources(paths []string, options Options) (*sources, error) {
	s := &sources{Options: options}
	for _, path := range paths {
		if err := s.read(path); err != nil {
			return nil, err
		}
	}
	s.linkage.Needed = slices.DeleteFunc(s.linkage.Needed, func(name string) bool { return slices.Contains(s.linkage.Defined, name) })
	if s.units != nil || len(s.linkage.Needed) > 0 {
		unit, err := library()
		if err != nil {
			return nil, err
		}
		s.units = append(s.units, unit)
	}
	return s, nil
}

func (s *sources) read(path string) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".c":
		unit, err := front.Parse(path, front.Options{Defines: s.Defines, IncludeDirs: s.IncludeDirs})
		s.units = append(s.units, unit)
		return err
	case ".s":
		text, err := textfile.Read(path, asm.MaxSourceSize)
		if err != nil {
			return err
		}
		object, err := asm.Assemble(path, text)
		if err != nil {
			return err
		}
		s.objects = append(s.objects, object)
		s.linkage.Defined = append(s.linkage.Defined, object.Globals()...)
		s.linkage.Needed = append(s.linkage.Needed, object.Undefined()...)
		return nil
	}
	return fmt.Errorf("%s: the name of a source file must end in .c or .s", path)
}

// errIncomplete marks the errors that more files could cure.
var errIncomplete = errors.New("the program is incomplete")

type incomplete struct{ error }

func (e incomplete) Unwrap() []error { return []error{e.error, errIncomplete} }

// checkComplete finds a name that is used but defined nowhere, while its place in the C source is still known.
func (s *sources) checkComplete(program *ssa.Program) error {
	if s.linkage.Open {
		return nil
	}
	symbols := program.Reachable()
	if s.objects == nil && !slices.ContainsFunc(symbols, isStart) {
		return incomplete{errors.New("the program has no function main")}
	}
	for _, sym := range symbols {
		if !sym.Defined() && sym.Name != "_end" && (!sym.Global || !slices.Contains(s.linkage.Defined, sym.Name)) {
			message := fmt.Sprintf("'%s' is declared, but none of the files defines it", sym.Name)
			return incomplete{&Error{Place: sym.Place, Message: message, Quote: front.Quote(s.units, sym.Place)}}
		}
	}
	return nil
}

func isStart(sym *ssa.Symbol) bool { return sym.Func != nil && sym.Func.Start }
