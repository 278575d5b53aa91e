package compiler

import (
	"errors"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/front"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

// SSA returns a whole program of C files as the front end leaves it, with arithmetic on long numbers in one piece.
// That is what a circuit is made from.
func SSA(paths []string, options Options) (*ssa.Program, error) {
	s, err := readSources(paths, options)
	if err != nil {
		return nil, err
	}
	if s.objects != nil {
		return nil, errors.New("only C can become a circuit, and not assembly")
	}
	s.linkage.WholeNumbers = true
	program, err := front.Lower(s.units, s.linkage, false)
	if err != nil {
		return nil, err
	}
	return program, s.checkComplete(program)
}
