package eval_test

import (
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/tfhe"
)

type keys struct {
	secret     *tfhe.SecretKey
	evaluation *tfhe.EvaluationKey
}

func keysFor(params tfhe.Parameters) func() keys {
	return sync.OnceValue(func() keys {
		secret := tfhe.NewSecretKey(params)
		return keys{secret, tfhe.NewBootstrapKey(secret, nil).Expand()}
	})
}

var insecureKeys, defaultKeys = keysFor(tfhe.InsecureParameters()), keysFor(tfhe.DefaultParameters())

func randomOptions(random *rand.Rand) eval.Options {
	return eval.Options{Mapping: eval.Mapping(random.IntN(3)), GateMemories: random.IntN(5) == 0, Threads: 1 + random.IntN(4)}
}

func TestMappedProgramsAgreeWithTheirNetlists(t *testing.T) {
	for seed := range uint64(120) {
		design, in := randomDesign(seed, 5+int(seed))
		options := randomOptions(rand.New(rand.NewPCG(seed, 1)))
		// The default parameters have the real noise, which decides where bootstraps go.
		params := []tfhe.Parameters{tfhe.InsecureParameters(), tfhe.DefaultParameters()}[seed%2]
		program, err := eval.Compile(design, params, options)
		require.NoError(t, err, seed)
		require.LessOrEqual(t, program.Work().Failure, 0x1p-40)
		want, err := eval.NewSimulator(design, in)
		require.NoError(t, err)
		got, err := eval.NewMappedSimulator(program, in)
		require.NoError(t, err)
		for cycle := range 70 {
			want.Step()
			got.Step()
			if cycle < 8 || cycle > 62 {
				require.Equal(t, want.Result(), got.Result(), "seed %d, %+v", seed, options)
			}
		}
	}
}

// runInPieces stores and loads the state between short runs, and maps each in another way.
func runInPieces(t *testing.T, k keys, seed uint64, gates, pieces int) {
	t.Helper()
	design, in := randomDesign(seed, gates)
	params, random := k.secret.Parameters(), rand.New(rand.NewPCG(seed, 2))
	want, err := eval.NewSimulator(design, in)
	require.NoError(t, err)
	state, err := eval.Encrypt(design, k.secret, in)
	require.NoError(t, err)
	for range pieces {
		design, err = eval.DecodeDesign(design.Append(nil))
		require.NoError(t, err)
		state, err = eval.DecodeState(design, params, state.Append(nil))
		require.NoError(t, err)
		program, err := eval.Compile(design, params, randomOptions(random))
		require.NoError(t, err)
		machine, err := eval.NewMachine(program, k.evaluation, state)
		require.NoError(t, err)
		for range random.IntN(4) {
			machine.Step()
			want.Step()
		}
		state = machine.State()
		got, err := state.Decrypt(k.secret)
		require.NoError(t, err)
		if want.Cycles() > 0 {
			require.Equal(t, want.Result(), got, "seed %d", seed)
		}
	}
}

func TestEncryptedRunsResumeUnderAnyMapping(t *testing.T) {
	for seed := range uint64(30) {
		runInPieces(t, insecureKeys(), seed, 30, 4)
	}
}

func TestEncryptedRunsAtTheDefaultParameters(t *testing.T) {
	for seed := range uint64(3) {
		runInPieces(t, defaultKeys(), seed, 20, 3)
	}
}
