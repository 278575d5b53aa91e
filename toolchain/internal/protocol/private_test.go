package protocol

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/variables"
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
	runner := runFrom(t, pearl().decoded, key, stored(job.Write), early)
	assert.Equal(t, entries(0, make([]byte, 2), make([]byte, 4)), decrypted(secret, runner).Bits, "nothing shows before the halt")

	runner = runFrom(t, pearl().decoded, key, stored(runner.Snapshot().Write), 25)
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

// cheat replaces the client's values with ones in every bit of a row.
func cheat(arguments *Arguments) *Arguments {
	secret, _ := testKeys()
	arguments.rows = []*tfhe.SeededTRLWE{secret.key.Encrypt(slices.Repeat([]bool{true}, secret.Parameters.RingDegree()))}
	return arguments
}

func boundRAM(arguments *Arguments, program *exe.Executable) []byte {
	secret, key := testKeys()
	job := must(arguments.Bind(key, pearl().Computer, program, tallyOutputs()))
	return must(job.state.Decrypt(secret.key)).RAM[0].Bytes
}

func TestTheClientSuppliesNoPointer(t *testing.T) {
	secret, _ := testKeys()
	ram := boundRAM(cheat(must(secret.EncryptArguments([]string{"2", "345"}, 256, 24))), tally())
	assert.Equal(t, load(tally(), "\xff\xff\xff\xff", "\xff\xff\xff\xff").RAM[0].Bytes, ram, "argc, argv, sp and the NULs are the server's")
}

func TestArgumentsOfTheFirstLayoutCannotOverwriteTheData(t *testing.T) {
	secret, _ := testKeys()
	arguments := cheat(&Arguments{Owner: secret.Owner, RAMSize: 256, Size: 14, HasPointers: true})
	_, want, err := tally().Images()
	require.NoError(t, err)
	copy(want[256-14:], bytes.Repeat([]byte{0xff}, 14))
	assert.Equal(t, want, boundRAM(must(ReadArguments(bytes.NewReader(stored(arguments.Write)))), tally()))
	assert.ErrorContains(t, arguments.Check(withInputs(t)), "the client must upgrade")
}

func withInputs(t *testing.T) *exe.Executable {
	path := filepath.Join(t.TempDir(), "a.c")
	require.NoError(t, os.WriteFile(path, []byte(`#include <vsp.h>
		VSP_INPUT struct { _Bool on; int n; } in = {0, 77};
		VSP_INPUT char text[3] = "ab";
		VSP_OUTPUT struct { char low; int high; unsigned few : 3, more : 4; } out;
		int main(void) { volatile unsigned *all = (unsigned *)&out; all[0] = all[2] = 0xffff; out.high = in.n; return text[0]; }`), 0o600))
	return must(compiler.Build([]string{path}, compiler.Options{ROMSize: 256, RAMSize: 256}))
}

func encryptInputs(program *exe.Executable, json string) *Arguments {
	secret, _ := testKeys()
	signature := must(variables.Of(program).Signature())
	arguments, _, err := secret.EncryptRequest(Request{Signature: signature, Inputs: must(variables.ParseJSON("", []byte(json)))})
	return must(ReadArguments(bytes.NewReader(stored(must(arguments, err).Write))))
}

func TestInputsHoldOnlyValidValues(t *testing.T) {
	program := withInputs(t)
	ram := boundRAM(cheat(encryptInputs(program, `{"in": [0, 0], "text": ""}`)), program)
	inputs := variables.Of(program).Inputs()
	assert.Equal(t, []byte{1, 0, 0xff, 0xff}, inputs[0].Bytes(ram), "a bool is 0 or 1, and padding 0")
	assert.Equal(t, []byte{0xff, 0xff, 0}, inputs[1].Bytes(ram), "a string ends")

	secret, _ := testKeys()
	assert.ErrorContains(t, must(secret.EncryptArguments(nil, 256, 0)).Check(program), "the program has inputs, and the client gave none")
	assert.ErrorContains(t, encryptInputs(program, `{"in": [0, 0], "text": ""}`).Check(tally()), "another signature")
}

func TestOutputsHaveTypesAndNoPadding(t *testing.T) {
	secret, key := testKeys()
	program := withInputs(t)
	outputs := append(must(FindOutputs(program, nil)), must(FindOutputs(program, []string{"out.more"}))...)
	job := must(encryptInputs(program, `{"in": {"on": true, "n": -5}, "text": "A"}`).Bind(key, pearl().Computer, program, outputs))
	result := must(ReadResult(bytes.NewReader(stored(must(runFrom(t, pearl().decoded, key, stored(job.Write), 14).Result()).Write))))
	packet := must(secret.Decrypt(result))
	var printed []string
	for i, output := range result.Reveal {
		value := must(output.Value(packet.Bits[1+i].Bytes))
		printed = append(printed, value.Name+" "+value.Text)
	}
	assert.Equal(t, []string{"x8 65", "out {low = -1, high = -5, few = 7, more = 15}", "out.more 15"}, printed)
	assert.Equal(t, []byte{0xff, 0, 0xfb, 0xff, 0x7f, 0}, packet.Bits[2].Bytes)
	assert.Equal(t, []byte{0x78}, packet.Bits[3].Bytes)
}

func TestArgumentSizes(t *testing.T) {
	secret, key := testKeys()
	size := func(args ...string) int { return must(secret.EncryptArguments(args, 256, 0)).Size }
	assert.Equal(t, []int{64, 64, 128, 254}, []int{size(), size("12", "345"), size(strings.Repeat("x", 60)), size(strings.Repeat("x", 230))})
	_, err := secret.EncryptArguments([]string{"12345"}, 256, 10)
	assert.ErrorContains(t, err, "--argument-size must be from 18 to 254")

	_, err = must(secret.EncryptArguments([]string{"2"}, 256, 250)).Bind(key, pearl().Computer, tally(), tallyOutputs())
	assert.ErrorContains(t, err, "leaves 248 of RAM free")

	short, long := must(secret.EncryptArguments([]string{"1", "22222"}, 256, 0)), must(secret.EncryptArguments([]string{"3333333333", ""}, 256, 0))
	assert.Equal(t, short.Placeholders(), long.Placeholders(), "the server sees no argument's length")
}
