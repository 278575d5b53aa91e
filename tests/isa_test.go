package tests

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
)

// checkISAVectors gives each program to run, which returns the result of a processor once it has halted.
func checkISAVectors(t *testing.T, run func(in *eval.Packet, maxCycles int) *eval.Packet) {
	text, err := os.ReadFile(iyokanPath(t, "..", "isa", "vectors.json"))
	require.NoError(t, err)
	var vectors []struct {
		Name, ROM, RAM string
		FinalRAM       string `json:"final_ram"`
		Registers      [16]uint16
		Instructions   int
	}
	require.NoError(t, json.Unmarshal(text, &vectors))
	require.NotEmpty(t, vectors)
	memory := func(name, digits string) []eval.Entry {
		contents := make([]byte, 512)
		_, err := hex.Decode(contents, []byte(digits))
		require.NoError(t, err)
		return []eval.Entry{{Name: name, Size: 8 * len(contents), Bytes: contents}}
	}
	for _, v := range vectors {
		result := run(&eval.Packet{ROM: memory("rom", v.ROM), RAM: memory("ram", v.RAM)}, 4*v.Instructions+4)
		require.Equal(t, memory("ram", v.FinalRAM), result.RAM, v.Name)
		for i, want := range v.Registers {
			register, _ := eval.FindEntry(result.Bits, fmt.Sprint("reg_x", i))
			require.Equal(t, binary.LittleEndian.AppendUint16(nil, want), register.Bytes, "x%d of %s", i, v.Name)
		}
	}
}
