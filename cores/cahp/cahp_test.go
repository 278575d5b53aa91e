package cahp_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores/cahp"
)

func unhex(t *testing.T, text string) []byte {
	t.Helper()
	raw, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	require.NoError(t, err)
	return raw
}

func machine(t *testing.T, code, ram []byte, romSize int) *cahp.Machine {
	t.Helper()
	rom := make([]byte, romSize)
	copy(rom, code)
	m, err := cahp.NewMachine(rom, ram)
	require.NoError(t, err)
	return m
}

func TestKnownEncodings(t *testing.T) {
	for code, text := range map[string]string{
		"74 80": "lsi ra, 24", "75 01 fe": "li sp, 510", "15 00 00": "lw ra, 0(ra)", "1e 06": "jsal 48",
		"c2 a1": "addi2 sp, -6", "1c 20": "swsp ra, 4(sp)", "c0 83": "mov s0, a0", "3f 83 07": "ble a0, s0, 7",
		"c3 38 ff": "addi a0, s0, -1", "5e fd": "jsal -22", "80 48": "add2 a0, s1", "0e 00": "hlt",
		"00 00": "nop", "c4 f8": "lui a0, 63",
	} {
		in, ok := cahp.Decode(unhex(t, code))
		require.True(t, ok, code)
		assert.Equal(t, text, in.String())
		again, err := in.Encode(nil)
		require.NoError(t, err)
		assert.Equal(t, unhex(t, code), again)
	}
}

func TestEveryImmediateRoundTripsAndMatchesItsWiring(t *testing.T) {
	for _, op := range cahp.Table() {
		low, high, step := op.Format.Imm.Range()
		for value := low; value <= high; value += step {
			code, err := cahp.Instruction{Op: op, Imm: value}.Encode(nil)
			require.NoError(t, err)
			in, ok := cahp.Decode(code)
			require.True(t, ok)
			require.Equal(t, cahp.Instruction{Op: op, Imm: value}, in)
			var wired uint16
			for i, position := range op.Format.Imm.Wiring() {
				if position >= 0 {
					wired |= uint16(code[position/8]>>(position%8)&1) << i
				}
			}
			require.Equal(t, uint16(value), wired)
		}
		_, err := cahp.Instruction{Op: op, Imm: high + step}.Encode(nil)
		assert.Error(t, err)
	}
}

func TestAddressesWrapAtAnySize(t *testing.T) {
	for _, size := range []int{16, 512, 65536} {
		// lsi a0, -2; sw a0, 0(a0); jalr a0; hlt; and at the end of the ROM: jr ra
		code := append(unhex(t, "f4e8 1d8800 1608 0e00"), make([]byte, size-11)...)
		m := machine(t, append(code, 0x06, 0x00), make([]byte, size), size)
		require.NoError(t, m.Run(5))
		assert.Equal(t, []byte{0xfe, 0xff}, m.RAM[size-2:])
		assert.EqualValues(t, 7, m.PC)
	}
}

func TestFaults(t *testing.T) {
	_, err := cahp.Instruction{Op: cahp.Op{Mnemonic: "mul", Pattern: "---ccccbbbbaaaa--001011"}}.Encode(nil)
	assert.EqualError(t, err, `mul: the pattern "---ccccbbbbaaaa--001011" has 23 bits, not 16 or 24`)
	_, err = cahp.NewMachine(make([]byte, 500), make([]byte, 512))
	assert.ErrorContains(t, err, "power of two")
	assert.ErrorIs(t, machine(t, nil, make([]byte, 4), 4).Run(100), cahp.ErrStillRunning)
	assert.EqualError(t, machine(t, unhex(t, "0000 410000"), make([]byte, 4), 8).Run(100), "illegal instruction 41 00 00 at address 0x2")
}
