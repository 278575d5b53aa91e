package protocol

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/computer"
)

func TestPrivateResultHoldsOnlyTheOutputs(t *testing.T) {
	secret, key := testKeys()
	arguments := must(ReadArguments(bytes.NewReader(stored(must(secret.EncryptArguments([]string{"2"}, 256, 0)).Write))))
	job := must(arguments.Bind(key, pearl().Computer, tally(), tallyOutputs()))
	entries := func(halted byte, x8, partial []byte) []eval.Entry {
		return []eval.Entry{{Name: "finflag", Size: 1, Bytes: []byte{halted}}, {Name: "x8", Size: 16, Bytes: x8}, {Name: "partial", Size: 32, Bytes: partial}}
	}

	const early = 14
	require.NotZero(t, must(computer.ReadOutcome(simulate(pearl().Design, load(tally(), "2"), early))).Registers[8])
	runner := runFrom(t, pearl().program, key, stored(job.Write), early)
	assert.Equal(t, entries(0, make([]byte, 2), make([]byte, 4)), decrypted(secret, runner).Bits, "nothing shows before the halt")

	runner = runFrom(t, pearl().program, key, stored(runner.Snapshot().Write), 25)
	assert.Equal(t, &eval.Packet{Cycles: 25, Bits: entries(1, []byte{3, 0}, []byte{0, 3, 2, 0})}, decrypted(secret, runner))

	file := stored(must(runner.Result()).Write)
	assert.Less(t, len(file), secret.Parameters.TRLWESize()+300, "one ciphertext, and no design or state")
	result := must(ReadResult(bytes.NewReader(file)))
	assert.Equal(t, []Output{{Name: "x8", Format: "u16", Size: 2}, {Name: "partial", Format: "u8", Size: 4}}, result.Reveal)
	for _, phase := range secret.key.Phases(result.revealed[0])[revealedBits(result.Reveal):] {
		assert.Less(t, math.Abs(phase), 1e-4, "the rest of the ciphertext is empty")
	}

	other := NewSecretKey(secret.Parameters)
	other.KeyID = secret.KeyID
	_, err := other.Decrypt(result)
	assert.ErrorIs(t, err, eval.ErrWrongKey)
}

func TestArgumentsCannotReachTheProgramsData(t *testing.T) {
	secret, key := testKeys()
	arguments := must(secret.EncryptArguments([]string{"2"}, 256, 14))
	ones := make([]bool, secret.Parameters.RingDegree())
	for i := range ones {
		ones[i] = true
	}
	arguments.rows = []*tfhe.SeededTRLWE{secret.key.Encrypt(ones)}
	job := must(arguments.Bind(key, pearl().Computer, tally(), tallyOutputs()))
	_, want, err := tally().Images()
	require.NoError(t, err)
	copy(want[256-14:], bytes.Repeat([]byte{0xff}, 14))
	assert.Equal(t, want, must(job.state.Decrypt(secret.key)).RAM[0].Bytes)
}

func TestArgumentSizes(t *testing.T) {
	secret, key := testKeys()
	size := func(args ...string) int { return must(secret.EncryptArguments(args, 256, 0)).Size }
	assert.Equal(t, []int{64, 64, 128, 254}, []int{size(), size("12", "345"), size(strings.Repeat("x", 60)), size(strings.Repeat("x", 230))})
	_, err := secret.EncryptArguments([]string{"12345"}, 256, 10)
	assert.ErrorContains(t, err, "--argument-size must be from 18 to 254")

	_, err = must(secret.EncryptArguments(nil, 512, 0)).Bind(key, pearl().Computer, tally(), tallyOutputs())
	assert.ErrorContains(t, err, "the client must use --ram-size 256")
	_, err = must(secret.EncryptArguments(nil, 256, 250)).Bind(key, pearl().Computer, tally(), tallyOutputs())
	assert.ErrorContains(t, err, "leaves 248 of RAM free")
}
