// Package computer runs programs on a core that is wired to a ROM and a RAM.
package computer

import (
	"strconv"

	"github.com/vsp/vsp/eval"
)

// The names in a computer's packets, which are those of Iyokan's blueprints.
const (
	ROMName    = "rom"
	RAMName    = "ram"
	FinishPort = "finflag"
)

// RegisterPort names the output that shows a register.
func RegisterPort(r int) string { return "reg_x" + strconv.Itoa(r) }

// Packet is the input that starts a computer on these memory images.
func Packet(rom, ram []byte) *eval.Packet {
	return &eval.Packet{
		ROM: []eval.Entry{{Name: ROMName, Size: 8 * len(rom), Bytes: rom}},
		RAM: []eval.Entry{{Name: RAMName, Size: 8 * len(ram), Bytes: ram}},
	}
}
