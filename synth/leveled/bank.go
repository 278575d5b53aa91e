package leveled

import (
	"math/bits"

	"github.com/vsp/vsp/synth/netlist"
)

// bankWidth is part of the format of stored states.
const bankWidth = 32

// Bank is up to 32 columns of a memory, packed into rows of one polynomial each. A row has Slots words,
// interleaved: bit j of the word in slot s is coefficient j*Slots+s. So a rotation brings a word to slot 0.
type Bank struct {
	Memory           int // index in the netlist
	LowBit, Width    int // the columns
	AddrWidth, Slots int
}

// Banks returns the layout of a netlist's memories, for polynomials of the given degree.
func Banks(n *netlist.Netlist, ringDegree int) []Bank {
	var banks []Bank
	for i, memory := range n.Memories {
		for low := 0; low < memory.Width; low += bankWidth {
			width := min(bankWidth, memory.Width-low)
			banks = append(banks, Bank{i, low, width, memory.AddrWidth, ringDegree >> bits.Len(uint(width-1))})
		}
	}
	return banks
}

// Rows returns the number of polynomials.
func (b Bank) Rows() int { return 1 << (b.AddrWidth - b.slotBits()) }

func (b Bank) cells() int { return b.Width << b.AddrWidth }

// slotBits is how many low address bits choose a slot; the others choose a row.
func (b Bank) slotBits() int { return min(b.AddrWidth, bits.TrailingZeros(uint(b.Slots))) }

// Cell returns the place of a bit, which is counted from LowBit.
func (b Bank) Cell(word, bit int) (row, coefficient int) {
	return word / b.Slots, bit*b.Slots + word%b.Slots
}

// Wear describes the noise in a bank. A write adds some to every cell, so a sweep goes round and bootstraps
// one word after another. Just after the sweep a cell's variance is at most Base, and before the next at most Limit.
type Wear struct {
	Base, Limit float64
	Growth      float64 // of every cell's variance in a cycle
}

// Rate returns the part of the bank that the sweep must cover in each cycle.
func (w Wear) Rate() float64 {
	if w.Growth == 0 {
		return 0
	}
	// A word waits for the end of the cycle in which it falls due.
	return w.Growth / (w.Limit - w.Base - w.Growth)
}

// Supports reports whether a memory can stay one. Any other must be lowered to gates before mapping.
func Supports(memory *netlist.Memory) bool {
	ports := 1
	if memory.Role == netlist.ROM {
		ports = 0
	}
	return len(memory.Writes) <= ports && memory.Clear == netlist.False
}
