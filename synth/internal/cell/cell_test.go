package cell_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/internal/cell"
	"github.com/vsp/vsp/synth/internal/circuits"
	"github.com/vsp/vsp/synth/netlist"
)

func TestCellsComputeTheirWiresFromEarlierOnes(t *testing.T) {
	used := map[cell.Type]bool{}
	for seed := range uint64(200) {
		n := circuits.Random(seed, circuits.Shape{Inputs: 6, Outputs: 6, Gates: 60})
		sim := netlist.NewSimulator(n)
		driven := map[netlist.Lit]bool{netlist.False: true, netlist.True: true}
		for i, lit := range n.Inputs[0].Bits {
			sim.Set(lit, ^netlist.Lanes(0)/(1<<(1<<i)+1))
			driven[lit] = true
		}
		sim.Settle()
		for _, c := range cell.Spell(n) {
			var in [3]netlist.Lanes
			for i, lit := range c.In {
				require.True(t, driven[lit])
				in[i] = sim.Get(lit)
			}
			a, b, s := in[0], in[1], in[2]
			want := map[string]netlist.Lanes{"AND": a & b, "NAND": ^(a & b), "ANDNOT": a &^ b, "OR": a | b, "NOR": ^(a | b),
				"ORNOT": a | ^b, "XOR": a ^ b, "XNOR": ^(a ^ b), "NOT": ^a, "MUX": s&b | a&^s}[c.Type.String()]
			require.Equal(t, want, sim.Get(c.Out))
			require.False(t, driven[c.Out])
			driven[c.Out], used[c.Type] = true, true
		}
		for _, root := range n.Roots() {
			require.True(t, driven[root])
		}
	}
	require.Len(t, used, int(cell.Types))
}
