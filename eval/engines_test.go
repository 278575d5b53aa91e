package eval

import (
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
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

func randomOptions(random *rand.Rand) Options {
	return Options{Mapping: Mapping(random.IntN(3)), GateMemories: random.IntN(5) == 0, Threads: 1 + random.IntN(4)}
}

func TestMappedProgramsAgreeWithTheirNetlists(t *testing.T) {
	for seed := range uint64(200) {
		design, in := randomDesign(seed, 5+int(seed)/2)
		options := randomOptions(rand.New(rand.NewPCG(seed, 1)))
		// The default parameters have the real noise, which decides where bootstraps go.
		params := []tfhe.Parameters{tfhe.InsecureParameters(), tfhe.DefaultParameters()}[seed%2]
		hasty := target(params, options.Threads)
		hasty.Effort = 0.02 * float64(seed%3)
		program, err := compile(design, params, options, hasty)
		require.NoError(t, err, seed)
		want, err := NewSimulator(design, in)
		require.NoError(t, err)
		got, err := NewMappedSimulator(program, in)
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
	want, err := NewSimulator(design, in)
	require.NoError(t, err)
	state, err := Encrypt(design, k.secret, in)
	require.NoError(t, err)
	for range pieces {
		design, err = DecodeDesign(design.Append(nil))
		require.NoError(t, err)
		state, err = DecodeState(design, params, state.Append(nil))
		require.NoError(t, err)
		program, err := Compile(design, params, randomOptions(random))
		require.NoError(t, err)
		machine, err := NewMachine(program, k.evaluation, state)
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

func TestTheServerDoesTheSameWhateverTheData(t *testing.T) {
	k := insecureKeys()
	design, in := memoryDesign(6, 1)
	_, other := memoryDesign(6, 2)
	require.NotEqual(t, in, other)
	var traces [2]strings.Builder
	for i, packet := range []*Packet{in, other} {
		program, err := Compile(design, k.secret.Parameters(), Options{Threads: 1, Trace: &traces[i]})
		require.NoError(t, err)
		machine := encryptedMachine(t, program, k, packet)
		for range 5 {
			machine.Step()
		}
		require.Greater(t, strings.Count(traces[i].String(), "\n"), 5*len(program.cycle.Tasks))
	}
	require.Equal(t, traces[0].String(), traces[1].String())
}

func encryptedMachine(t *testing.T, program *Program, k keys, in *Packet) *Machine {
	t.Helper()
	state, err := Encrypt(program.design, k.secret, in)
	require.NoError(t, err)
	machine, err := NewMachine(program, k.evaluation, state)
	require.NoError(t, err)
	return machine
}

func TestACycleAllocatesNothingPerOperation(t *testing.T) {
	design, in := memoryDesign(8, 1)
	for _, options := range []Options{{Threads: 1}, {Threads: 1, Mapping: Gates}} {
		program, err := Compile(design, tfhe.InsecureParameters(), options)
		require.NoError(t, err)
		require.Greater(t, len(program.cycle.Program.Ops), 150)
		require.LessOrEqual(t, testing.AllocsPerRun(5, encryptedMachine(t, program, insecureKeys(), in).Step), 6.0)
	}
}

func TestMismatchedPartsAreRefused(t *testing.T) {
	k := insecureKeys()
	design, in := memoryDesign(2, 1)
	other, _ := memoryDesign(3, 1)
	state, err := Encrypt(design, k.secret, in)
	require.NoError(t, err)

	_, err = state.Decrypt(tfhe.NewSecretKey(tfhe.InsecureParameters()))
	require.ErrorIs(t, err, ErrWrongKey)
	_, err = state.Decrypt(tfhe.NewSecretKey(tfhe.DefaultParameters()))
	require.ErrorContains(t, err, "the key has the parameters 128-bit")

	program, err := Compile(other, tfhe.InsecureParameters(), Options{})
	require.NoError(t, err)
	_, err = NewMachine(program, k.evaluation, state)
	require.ErrorContains(t, err, "another design")
	program, err = Compile(design, tfhe.DefaultParameters(), Options{})
	require.NoError(t, err)
	_, err = NewMachine(program, k.evaluation, state)
	require.ErrorContains(t, err, "the program 128-bit")

	_, err = Compile(design, tfhe.InsecureParameters(), Options{Threads: -1})
	require.ErrorContains(t, err, "-1 threads")
	_, err = Compile(design, tfhe.InsecureParameters(), Options{Mapping: 9})
	require.ErrorContains(t, err, "unknown mapping")
	huge, _ := memoryDesign(14, 1)
	_, err = Compile(huge, tfhe.InsecureParameters(), Options{GateMemories: true})
	require.ErrorContains(t, err, "an encrypted run allows 131072")
}

func TestUnsoundDesignsAreRefused(t *testing.T) {
	written := func(memory netlist.Memory) func(*netlist.Netlist) {
		return func(n *netlist.Netlist) {
			n.AddWrite(n.AddMemory(memory), n.AddInput("addr", memory.AddrWidth), make([]netlist.Lit, memory.Width), netlist.True)
		}
	}
	for cause, spoil := range map[string]func(*netlist.Netlist){
		`two inputs named "reset"`: func(n *netlist.Netlist) { n.AddOutput("out", n.AddInput("reset", 1)) },
		`two RAMs named "m"`: func(n *netlist.Netlist) {
			n.AddMemory(netlist.Memory{Name: "m", Role: netlist.RAM})
			n.AddMemory(netlist.Memory{Name: "m", Role: netlist.RAM})
		},
		`writes to its ROM "m"`:   written(netlist.Memory{Name: "m", Role: netlist.ROM, Width: 1}),
		"an encrypted run allows": written(netlist.Memory{AddrWidth: 24, AsGates: true}),
	} {
		design := &Design{netlist.New("unsound"), "reset"}
		design.Netlist.AddInput("reset", 1)
		spoil(design.Netlist)
		_, err := Compile(design, tfhe.InsecureParameters(), Options{})
		require.ErrorContains(t, err, cause)
	}
}

func TestAScheduleMustFitInMemory(t *testing.T) {
	n := netlist.New("wide")
	for i, bit := range n.AddInput("in", 13_000) {
		q := n.AddFlop("q", i, false)
		n.SetNext(q, n.And(q, bit))
	}
	design, params := &Design{Netlist: n}, tfhe.DefaultParameters()
	// Selectors that all have to be stored take 704 KiB each.
	hasty := target(params, 2)
	hasty.Effort = 0
	program, err := compile(design, params, Options{Threads: 2}, hasty)
	require.NoError(t, err)
	require.NoError(t, checkFootprint(program.cycle.Schedule, params))
	for i := range program.cycle.Program.Flops {
		program.cycle.Program.Flops[i].Type = leveled.Selector
	}
	require.ErrorContains(t, checkFootprint(program.cycle.Schedule, params), "an encrypted run allows 8192")
}

func TestSecretBitsEnterAndLeaveAPublicRAM(t *testing.T) {
	k := insecureKeys()
	design, in := memoryDesign(6, 1)
	public, err := PublicState(design, k.secret.Parameters(), in)
	require.NoError(t, err)
	const first = 250 // across two words and two rows
	secret := []*tfhe.TLWE{}
	for i := range 12 {
		secret = append(secret, k.secret.EncryptPhase(tfhe.ParityTrue*float64(i%2)))
	}
	mixed, err := public.XorRAM(k.evaluation, "ram", first, secret)
	require.NoError(t, err)
	for state, changed := range map[*State]bool{public: false, mixed: true} {
		bits, err := state.RAMBits("ram", 0, in.RAM[0].Size)
		require.NoError(t, err)
		for i, bit := range bits {
			flipped := changed && i >= first && i < first+len(secret) && (i-first)%2 == 1
			require.Equal(t, in.RAM[0].Bit(i) != flipped, k.secret.Decrypt(bit), i)
		}
	}
	_, err = public.XorRAM(k.evaluation, "ram", 1020, secret)
	require.ErrorContains(t, err, "too few for 12 from bit 1020")
}

func TestNoiseInTheUnusedPartsOfARowIsNoWrongKey(t *testing.T) {
	k := insecureKeys()
	design, in := memoryDesign(1, 1)
	state, err := Encrypt(design, k.secret, in)
	require.NoError(t, err)
	row, junk := state.snapshot.Banks[0].Rows[0], tfhe.NewTRLWE(state.Parameters())
	tfhe.NewEvaluator(k.evaluation).Pack(junk, []*tfhe.TLWE{k.secret.EncryptPhase(0.25)})
	junk.Rotate(junk, 2) // the slot of a third word
	row.Add(row, junk)
	got, err := state.Decrypt(k.secret)
	require.NoError(t, err)
	require.Equal(t, in.RAM, got.RAM)

	junk.Rotate(junk, -1)
	row.Add(row, junk)
	_, err = state.Decrypt(k.secret)
	require.ErrorIs(t, err, ErrWrongKey)
}
