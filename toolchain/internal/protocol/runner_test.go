package protocol

import (
	"bytes"
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/computer"
)

func TestResumingEqualsRunningOn(t *testing.T) {
	secret, key := testKeys()
	circuit, inputs := logger()
	for name, test := range map[string]struct {
		design  *eval.Design
		program *eval.Program
		in      *eval.Packet
		total   int
	}{
		"pearl":     {pearl().Design, pearl().program, load(tally(), "2"), 21},
		"ruby":      {ruby().Design, ruby().program, load(tally(), "2"), 30},
		"blueprint": {circuit, must(eval.Compile(circuit, secret.Parameters, Options{})), inputs, 18},
	} {
		t.Run(name, func(t *testing.T) {
			want := simulate(test.design, test.in, test.total)
			if outcome, err := computer.ReadOutcome(want); err == nil {
				require.True(t, outcome.Halted)
			}
			job := stored(must(secret.Encrypt(test.design, test.in, "")).Write)
			straight := runFrom(t, test.program, key, job, 0)
			for _, first := range []int{1, 11, test.total - 1, test.total} {
				require.NoError(t, straight.Run(t.Context(), first, Hooks{}))
				assert.Equal(t, simulate(test.design, test.in, first), decrypted(secret, straight), "after %d", first)
				resumed := runFrom(t, test.program, key, stored(straight.Snapshot().Write), test.total)
				assert.Equal(t, want, decrypted(secret, resumed), "resumed after %d", first)
			}
		})
	}
}

func TestRunCheckpointsAndStops(t *testing.T) {
	secret, key := testKeys()
	design, in := logger()
	runner := must(NewRunner(key, must(secret.Encrypt(design, in, "")), Options{}))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var saved []int
	hooks := Hooks{
		Interval: math.MaxInt64,
		Progress: func(cycle int) {
			if cycle == 3 {
				cancel()
			}
		},
		Checkpoint: func(snapshot *Job) error {
			assert.Equal(t, KindSnapshot, snapshot.Kind)
			assert.Equal(t, 6, snapshot.Target)
			saved = append(saved, snapshot.Cycles())
			return nil
		},
	}
	assert.ErrorIs(t, runner.Run(ctx, 6, hooks), context.Canceled)
	assert.Equal(t, []int{3}, saved)

	hooks.Interval, saved = 0, nil
	for range 2 {
		require.NoError(t, runner.Run(t.Context(), 6, hooks))
	}
	assert.Equal(t, []int{3, 4, 5}, saved)
	assert.Equal(t, simulate(design, in, 6), decrypted(secret, runner))

	full := errors.New("full")
	assert.ErrorIs(t, runner.Run(t.Context(), 9, Hooks{Checkpoint: func(*Job) error { return full }}), full)
}

func TestServerSeesTheSameForAnyProgram(t *testing.T) {
	secret, key := testKeys()
	var trace strings.Builder
	program := must(eval.Compile(pearl().Design, secret.Parameters, Options{Threads: 1, Trace: &trace}))
	type view struct {
		job, snapshot, result int
		operations            string
	}
	observe := func(in *eval.Packet) view {
		trace.Reset()
		job := stored(must(secret.Encrypt(pearl().Design, in, "pearl")).Write)
		runner := runFrom(t, program, key, job, 14)
		return view{len(job), len(stored(runner.Snapshot().Write)), len(stored(must(runner.Result()).Write)), trace.String()}
	}
	busy, idle := observe(load(tally(), "9", "and more arguments")), observe(load(assemble("_start: hlt")))
	assert.Greater(t, strings.Count(busy.operations, "\n"), 14*10)
	assert.True(t, busy == idle, "sizes %d %d %d and %d %d %d", busy.job, busy.snapshot, busy.result, idle.job, idle.snapshot, idle.result)
}

func TestFreshJobAtTheDefaultParameters(t *testing.T) {
	secret := NewSecretKey(tfhe.DefaultParameters())
	for _, core := range []string{"pearl", "ruby"} {
		machine, program := must(computer.Builtin(core, 512, 512)), tally()
		in := load(must(machine.Fit(program)), "3")
		first, second := stored(must(secret.Encrypt(machine.Design, in, core)).Write), stored(must(secret.Encrypt(machine.Design, in, core)).Write)
		assert.LessOrEqual(t, len(first), 100<<10)
		require.Len(t, second, len(first))

		// Two encryptions of the 8,192 bits, four bytes each, agree only by chance.
		differing := 0
		for i := range first {
			if first[i] != second[i] {
				differing++
			}
		}
		assert.Greater(t, differing, 4*8192*99/100)

		bits := must(must(ReadJob(bytes.NewReader(first), Limits{})).state.RAMBits(computer.RAMName, 0, 4096))
		variance := 0.0
		for _, bit := range bits {
			noise := math.Remainder(secret.key.Phase(bit), tfhe.ParityTrue)
			variance += noise * noise / float64(len(bits))
		}
		assert.InEpsilon(t, secret.Parameters.Noise().Fresh, variance, 0.1)
	}
}

func TestKeysOfAnotherPair(t *testing.T) {
	secret, key := testKeys()
	other := NewSecretKey(secret.Parameters)
	design, in := logger()
	job := must(secret.Encrypt(design, in, ""))
	_, err := NewRunner(other.NewBootstrapKey(nil), job, Options{})
	assert.ErrorContains(t, err, "the bootstrapping key is from another key pair")

	runner := must(NewRunner(key, job, Options{}))
	require.NoError(t, runner.Run(t.Context(), 1, Hooks{}))
	result := must(runner.Result())
	_, err = other.Decrypt(result)
	assert.ErrorContains(t, err, "the secret key is from another key pair")

	other.KeyID = secret.KeyID
	_, err = other.Decrypt(result)
	assert.ErrorIs(t, err, eval.ErrWrongKey)
}
