//go:build unix && long

package cli

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/isa"
)

func TestKilledProgramsResume(t *testing.T) {
	machine, err := computer.Builtin("pearl", 256, 256)
	require.NoError(t, err)
	// 1: addi2 a0, 1; sb a0, 0(a0); js 1b
	program := exe.Executable{ISA: isa.CAHP, ROM: []byte{0x02, 0x18, 0x0d, 0x88, 0x00, 0x6e, 0xff}, ROMSize: 256, RAMSize: 256}
	rom, ram, err := program.Images()
	require.NoError(t, err)
	newVictim(t, machine.Design, computer.Packet(rom, ram)).killRepeatedly(time.Second)
}
