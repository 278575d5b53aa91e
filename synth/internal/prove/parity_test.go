package prove

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/internal/circuits"
	"github.com/vsp/vsp/synth/netlist"
)

func TestSameParityClaimsOnlyWhatIsTrue(t *testing.T) {
	proved := 0
	for seed := range uint64(300) {
		n := circuits.Random(seed, circuits.Shape{Inputs: 4, Outputs: 1, Gates: 40})
		sim := newSimulation(n)
		for i, l := range n.Inputs[0].Bits {
			sim.values[l.ID()] = ^uint64(0) / (1<<(1<<i) + 1)
		}
		sim.settle()
		for a := range n.Len().Lit() {
			for b := range a {
				if sameParity(n, a, b) {
					require.Equal(t, sim.get(a), sim.get(b))
					proved++
				}
			}
		}
	}
	require.Greater(t, proved, 1000)
}

func TestSameParitySeesThroughOrderAndAnEnable(t *testing.T) {
	n := netlist.New("parity")
	enable, in := n.AddInput("enable", 1)[0], n.AddInput("in", 100)
	forward, scattered := netlist.False, netlist.False
	for i := range in {
		forward, scattered = n.Xor(forward, in[i]), n.Xor(scattered, n.And(enable, in[i*37%len(in)]))
	}
	require.True(t, sameParity(n, n.And(enable, forward), scattered))
	require.False(t, sameParity(n, forward, scattered))
}
