package exe

import (
	"errors"
	"fmt"

	"github.com/vsp/vsp/toolchain/internal/isa"
)

// ErrStackOverflow says that the stack has run into the data.
var ErrStackOverflow = errors.New("stack overflow")

// StackGuard notices a stack that runs into the data. It watches from the moment that sp takes the loader's value,
// so that a program which uses the register for something else is left alone.
type StackGuard struct {
	set                       *isa.Set
	initial, dataEnd, ramSize int
	watching                  bool
	lowest                    int
}

// NewStackGuard prepares to watch a run of the executable that starts from the loaded RAM.
func NewStackGuard(e *Executable, ram []byte) *StackGuard {
	initial := InitialSP(e.ISA, ram)
	return &StackGuard{set: e.ISA, initial: initial, dataEnd: len(e.RAM), ramSize: len(ram), lowest: initial}
}

// Check takes sp after each step.
func (g *StackGuard) Check(sp uint32) error {
	at := int(int32(sp)) - g.set.RAMBase
	g.watching = g.watching || at == g.initial
	if !g.watching {
		return nil
	}
	if g.set.RAMBase == 0 && at > g.ramSize {
		at -= MaxSize // a frame larger than the rest of RAM takes sp below zero, where it wraps around
	}
	g.lowest = min(g.lowest, at)
	if at >= g.dataEnd {
		return nil
	}
	return fmt.Errorf("%w: sp fell to %s, into the data, which end at %s; recurse less or %s",
		ErrStackOverflow, g.set.RAMAddress(at), g.set.RAMAddress(g.dataEnd), MakeRoom("RAM", g.ramSize+g.dataEnd-at))
}

// Depth is the most bytes that the stack has held.
func (g *StackGuard) Depth() int { return g.initial - g.lowest }
