package eval

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"

	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
)

// MappingMemory keeps the results of the mapper's search. An entry only says which of a design's signals to
// bootstrap, so it holds no secret. A wrong one can make a program slow, but neither wrong nor too noisy:
// the program is built and proved anew each time.
type MappingMemory interface {
	// Recall returns what was kept under a name, or nil. A name is 64 hexadecimal digits.
	Recall(name string) []byte
	Keep(name string, entry []byte)
}

// MappingProgress follows the mapper's search.
type MappingProgress interface {
	// Searched is told what part of the search is done, by one goroutine at a time.
	Searched(done float64)
}

// worthRemembering is the size in nodes below which a search is over as soon as a file is read.
const worthRemembering = 64

func (p *Program) mapLeveled(n *netlist.Netlist, target leveled.Target) (*leveled.Program, error) {
	var search leveled.Search
	if n.Len() < worthRemembering {
		return leveled.MapWith(n, target, search)
	}
	if p.options.Progress != nil {
		search.Progress = p.options.Progress.Searched
	}
	memory := p.options.Memory
	if memory == nil {
		return leveled.MapWith(n, target, search)
	}
	name := mappingName(n, target)
	search.Choices = memory.Recall(name)
	program, err := leveled.MapWith(n, target, search)
	if err != nil && search.Choices != nil {
		search.Choices = nil
		program, err = leveled.MapWith(n, target, search)
	}
	if err == nil && string(program.Choices) != string(search.Choices) {
		memory.Keep(name, program.Choices)
	}
	return program, err
}

// mappingName hashes all that the search depends on.
func mappingName(n *netlist.Netlist, target leveled.Target) string {
	sum := sha256.Sum256((&Design{Netlist: n}).Append(fmt.Appendf(nil, "%+v", target)))
	return hex.EncodeToString(sum[:])
}
