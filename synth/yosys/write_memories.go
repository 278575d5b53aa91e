package yosys

import (
	"fmt"
	"io"

	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
)

// maxClearedWords bounds the ports that a Clear becomes, whose table of priorities grows with their square.
const maxClearedWords = 1024

// WriteWithMemories is [Write], but every memory becomes a $mem_v2 cell. Read again, the design has the memories that
// the encrypted evaluator keeps far more cheaply than flip-flops. Iyokan cannot read such a file.
//
// Yosys has no memory that is cleared at once, so a Clear becomes a write of zero to each word.
func WriteWithMemories(w io.Writer, n *netlist.Netlist) error {
	spelt := netlist.NewCopy(n).Finish()
	for i := range spelt.Memories {
		memory := &spelt.Memories[i]
		if memory.Clear == netlist.False {
			continue
		}
		words := 1 << memory.AddrWidth
		if words > maxClearedWords {
			return fmt.Errorf("memory %q is cleared in one cycle, which Yosys JSON can say of %d words but not of %d", memory.Name, maxClearedWords, words)
		}
		for word := range words {
			spelt.AddWrite(i, arith.Const(uint64(word), memory.AddrWidth), arith.Const(0, memory.Width), memory.Clear)
		}
		memory.Clear = netlist.False
	}
	return export(w, spelt)
}
