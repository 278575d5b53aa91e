package eval

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval/internal/engine"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/tfhe"
)

// requireSameRun compares a program, run in plaintext, with its design.
func requireSameRun(t *testing.T, program *Program, in *Packet, cycles int) {
	t.Helper()
	want, err := NewSimulator(program.design, in)
	require.NoError(t, err)
	got, err := NewMappedSimulator(program, in)
	require.NoError(t, err)
	for range cycles {
		want.Step()
		got.Step()
		require.Equal(t, want.Result(), got.Result(), program.design.Netlist.Name)
	}
}

func TestTheStrictestFailureBoundIsMet(t *testing.T) {
	for seed := range uint64(40) {
		design, in := randomDesign(seed, 40)
		program, err := Compile(design, tfhe.DefaultParameters(), Options{Threads: 2, MaxFailure: MinFailure, Effort: 0.02})
		require.NoError(t, err, seed)
		require.LessOrEqual(t, program.Work().Failure, MinFailure)
		require.Zero(t, program.Work().Pairs, "a margin of 1/8 is too small for it")
		requireSameRun(t, program, in, 4)
	}
	design, _ := memoryDesign(2, 1)
	for _, options := range []Options{{MaxFailure: 0x1p-39}, {MaxFailure: 0x1p-129}, {MaxFailure: -1}, {Effort: -1}} {
		_, err := Compile(design, tfhe.DefaultParameters(), options)
		require.ErrorContains(t, err, "out of range")
	}
}

// shelf is a MappingMemory that can be told to spoil what it holds.
type shelf struct {
	entries  map[string][]byte
	spoil    func([]byte)
	searched bool
}

func (s *shelf) Keep(name string, entry []byte) { s.entries[name] = entry }
func (s *shelf) Searched(float64)               { s.searched = true }

func (s *shelf) Recall(name string) []byte {
	entry := append([]byte(nil), s.entries[name]...)
	if s.spoil != nil {
		s.spoil(entry)
	}
	return entry
}

func TestARememberedMappingNeedsNoSearchAndASpoiltOneDoesNoHarm(t *testing.T) {
	for seed := range uint64(30) {
		design, in := randomDesign(seed, 250)
		memory, random := &shelf{entries: map[string][]byte{}}, rand.New(rand.NewPCG(seed, 4))
		compile := func() *Program {
			memory.searched = false
			options := Options{Threads: 2, Mapping: Leveled, Effort: 0.01, Memory: memory, Progress: memory}
			program, err := Compile(design, tfhe.DefaultParameters(), options)
			require.NoError(t, err, seed)
			return program
		}
		first := compile()
		require.Equal(t, len(memory.entries) > 0, memory.searched)
		require.Equal(t, first.cycle.Program.Ops, compile().cycle.Program.Ops)
		require.False(t, memory.searched)

		memory.spoil = func(entry []byte) {
			for i := 34; i < len(entry); i++ { // all but the form, the fingerprint and the constant
				entry[i] = byte(random.IntN(1 + int(seed%4)))
			}
		}
		spoilt := compile()
		require.LessOrEqual(t, spoilt.Work().Failure, DefaultFailure)
		requireSameRun(t, spoilt, in, 4)
	}
}

func TestADesignThatCarriesItsMappingNeedsNoSearch(t *testing.T) {
	k := insecureKeys()
	for seed := range uint64(8) {
		design, in := randomDesign(seed, 300)
		state, err := Encrypt(design, k.secret, in)
		require.NoError(t, err)
		state, err = state.WithMapping(Options{Threads: 3, Effort: 2}) // enough to try every form
		require.NoError(t, err)
		stored := state.Design().Append(nil)
		for _, spoilt := range []bool{false, true} {
			design, err = DecodeDesign(stored)
			require.NoError(t, err)
			if spoilt {
				design.Netlist.Mapping[1+seed] ^= 1
			}
			watcher := &shelf{}
			program, err := Compile(design, k.secret.Parameters(), Options{Threads: 2, Progress: watcher})
			require.NoError(t, err)
			require.Equal(t, spoilt && program.cycle.Program.Netlist.Len() >= worthRemembering, watcher.searched, seed)
			requireSameRun(t, program, in, 5)
		}
	}
}

func TestAStateOfTheFirstReleaseKeepsItsEncodingAndItsVersion(t *testing.T) {
	k := insecureKeys()
	params := k.secret.Parameters()
	for seed := range uint64(10) {
		design, in := randomDesign(seed, 30)
		parity := func(bits []bool) *tfhe.TRLWE { return k.secret.Encrypt(bits).Expand() }
		state, err := newState(design, params, in, encrypter[tfhe.TRLWE]{parity, parity, trivial(params)})
		require.NoError(t, err)
		state.snapshot.Given = leveled.Parity
		program, err := Compile(design, params, randomOptions(rand.New(rand.NewPCG(seed, 5))))
		require.NoError(t, err)
		want, err := NewSimulator(design, in)
		require.NoError(t, err)
		for range 2 {
			stored := state.Append(nil)
			require.EqualValues(t, 1, stored[0])
			state, err = DecodeState(design, params, stored)
			require.NoError(t, err)
			machine, err := NewMachine(program, k.evaluation, state)
			require.NoError(t, err)
			machine.Step()
			want.Step()
			state = machine.State()
		}
		got, err := state.Decrypt(k.secret)
		require.NoError(t, err)
		require.Equal(t, want.Result(), got)
	}
}

func TestRandomDesignsUseEveryKindOfPair(t *testing.T) {
	pairs, stored, rests := 0, 0, 0
	for seed := range uint64(60) {
		design, in := randomDesign(seed, 60)
		program, err := Compile(design, tfhe.DefaultParameters(), Options{Threads: 2, Mapping: Leveled, Effort: 0.02})
		require.NoError(t, err)
		pairs, rests = pairs+program.Work().Pairs, rests+program.cycle.Program.Count(leveled.Rest)
		for _, flop := range program.cycle.Program.Flops {
			if flop.Paired {
				stored++
			}
		}
		// Going on from a snapshot undoes and redoes the pairs of flip-flops.
		want, err := NewSimulator(design, in)
		require.NoError(t, err)
		got, err := NewMappedSimulator(program, in)
		require.NoError(t, err)
		for range 6 {
			want.Step()
			got.Step()
			got.engine = start(program, got.engine.Snapshot(), func() engine.Arithmetic[engine.Phase, bool, engine.Phases] {
				return engine.NewPlain(program.params.RingDegree())
			})
			require.Equal(t, want.Result(), got.Result(), seed)
		}
	}
	require.Greater(t, min(pairs, stored, rests), 3)
}

func TestMaskHidesAllUntilTheFlagIsSet(t *testing.T) {
	k := insecureKeys()
	design, in := memoryDesign(2, 1)
	program, err := Compile(design, k.secret.Parameters(), Options{})
	require.NoError(t, err)
	machine := encryptedMachine(t, program, k, in)
	bits := make([]*tfhe.TLWE, k.secret.Parameters().RingDegree()+9)
	for i := range bits {
		bits[i] = k.secret.EncryptPhase(float64(i%3)/2 + 0.15) // as noisy as a bit ever gets
	}
	for _, flag := range []float64{0, tfhe.ParityTrue} {
		masked, err := machine.Mask(k.secret.EncryptPhase(flag-0.15), bits)
		require.NoError(t, err)
		require.Len(t, masked, len(bits))
		for i, bit := range masked {
			require.Equal(t, flag != 0 && i%3 == 1, k.secret.Decrypt(bit), i)
		}
		require.Less(t, meanSquare(k, masked), 2*program.target.Noise.Bootstrap)
	}
}
