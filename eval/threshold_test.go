package eval

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval/internal/restructure"
	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/tfhe"
)

// sums adds up words of inputs, in several independent lanes.
func sums(lanes, words, width int) (*Design, *Packet) {
	n, g := netlist.New("sums"), &generator{Rand: rand.New(rand.NewPCG(uint64(lanes), uint64(words)))}
	for lane := range lanes {
		total := make(arith.Bus, width+words)
		for word := range words {
			name := fmt.Sprint("in", lane, ".", word)
			g.in.Bits = append(g.in.Bits, g.entry(name, 7*width))
			total, _ = arith.Add(n, total, append(n.AddInput(name, width), make(arith.Bus, words)...), netlist.False)
		}
		n.AddOutput(fmt.Sprint("sum", lane), total)
	}
	return &Design{Netlist: n}, &g.in
}

func TestThresholdsAreChosenWhereTheyWin(t *testing.T) {
	k := defaultKeys()
	wide, in := sums(16, 2, 4)
	program, err := Compile(wide, k.secret.Parameters(), Options{Threads: 2, Effort: 0.1})
	require.NoError(t, err)
	require.Equal(t, Operations{Bootstraps: 16 * 4}, program.Work().Operations)
	want, err := NewSimulator(wide, in)
	require.NoError(t, err)
	machine := encryptedMachine(t, program, k, in)
	want.Step()
	machine.Step()
	got, err := machine.State().Decrypt(k.secret)
	require.NoError(t, err)
	require.Equal(t, want.Result(), got)

	// One long adder would take a round for each bit.
	long, _ := sums(1, 2, 64)
	program, err = Compile(long, k.secret.Parameters(), Options{Threads: 2, Effort: 0.1})
	require.NoError(t, err)
	require.Equal(t, 1, program.Work().Rounds)
}

func TestThresholdProgramsAgreeWithTheirNetlists(t *testing.T) {
	mapped := 0
	for seed := range uint64(120) {
		design, in := randomDesign(seed, 60)
		if seed%3 == 0 {
			design, in = sums(1, 2+int(seed)/6, 1+int(seed)%5)
		}
		program, err := Compile(design, tfhe.DefaultParameters(), Options{Threads: 1, Mapping: Leveled, Effort: 0.001})
		require.NoError(t, err)
		s, err := program.scheduled(leveled.MapThresholds(restructure.InTrees.Of(program.cycle.Program.Netlist), program.target))
		if err != nil {
			require.ErrorContains(t, err, "too noisy") // another mapper then takes over
			continue
		}
		mapped++
		program.cycle.Schedule = s
		requireSameRun(t, program, in, 7)
	}
	require.Greater(t, mapped, 100)
}
