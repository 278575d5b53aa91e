package exe

import "fmt"

// StackGuard notices a stack that runs into the data. It watches from the moment that sp takes the loader's value,
// so that a program which uses the register for something else is left alone.
type StackGuard struct {
	initial, dataEnd, ramSize int
	watching                  bool
	lowest                    int
}

// NewStackGuard prepares to watch a run of the executable that starts from the loaded RAM.
func NewStackGuard(e *Executable, ram []byte) *StackGuard {
	initial := InitialSP(ram)
	return &StackGuard{initial: initial, dataEnd: len(e.RAM), ramSize: len(ram), lowest: initial}
}

// Check takes sp after each step.
func (g *StackGuard) Check(sp uint16) error {
	at := int(sp)
	if g.watching = g.watching || at == g.initial; !g.watching {
		return nil
	}
	if at > g.ramSize {
		at -= MaxSize // a frame larger than the rest of RAM takes sp below zero
	}
	g.lowest = min(g.lowest, at)
	if at >= g.dataEnd {
		return nil
	}
	return fmt.Errorf("stack overflow: sp fell to %d, into the data, which end at %d; recurse less or %s",
		at, g.dataEnd, MakeRoom("RAM", g.ramSize+g.dataEnd-at))
}

// Depth is the most bytes that the stack has held.
func (g *StackGuard) Depth() int { return g.initial - g.lowest }
