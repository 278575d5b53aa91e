package protocol

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tallyCall is a query, with the argument 2, of testdata/tally.s as a function.
func tallyCall(secret *SecretKey) Call {
	const size = 14
	return Call{must(NewFunction(pearl().Computer, tally(), 1, size, tallyOutputs(), 25)), must(secret.EncryptArguments([]string{"2"}, 256, size))}
}

func TestFunctionBindsAsItsProgramDoes(t *testing.T) {
	secret, key := testKeys()
	call := must(ReadCall(bytes.NewReader(stored(tallyCall(secret).Write))))
	for _, arguments := range []*Arguments{call.Arguments, cheat(tallyCall(secret).Arguments)} {
		want := must(arguments.Bind(key, pearl().Computer, tally(), tallyOutputs()))
		got := must(call.Function.Bind(key, arguments))
		assert.Equal(t, must(want.state.Decrypt(secret.key)), must(got.state.Decrypt(secret.key)))
		assert.Equal(t, want.Reveal, got.Reveal)
	}
	call.Arguments.HasPointers = true
	_, err := call.Function.Bind(key, call.Arguments)
	assert.ErrorIs(t, err, ErrHasPointers)

	file := call.Function.Append(nil)
	for length := 0; length < len(file); length += 1 + length/8 {
		_, err := DecodeFunction(file[:length])
		require.Error(t, err, length)
	}
	file[0]++
	_, err = DecodeFunction(file)
	assert.ErrorContains(t, err, "upgrade vsp")
}

// The file is never made anew: every release must run it.
func TestStoredCallStillRuns(t *testing.T) {
	secret, key := must(ReadFile(version1+"/insecure-secret.key", ReadSecretKey)), must(ReadFile(version1+"/insecure-boot.key", ReadBootstrapKey))
	call := must(ReadFile("testdata/call.enc", ReadCall))
	runner := must(NewRunner(key, must(call.Function.Bind(key, call.Arguments)), Options{Effort: 0.01}))
	require.NoError(t, runner.Run(t.Context(), call.Function.Cycles, Hooks{}))
	answer := decrypted(secret, runner)
	assert.Equal(t, []uint64{1, 3, 0x020300}, []uint64{answer.Bits[0].Uint(), answer.Bits[1].Uint(), answer.Bits[2].Uint()})
}
