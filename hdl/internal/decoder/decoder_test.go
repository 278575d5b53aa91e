package decoder_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/hdl/internal/decoder"
	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
)

func randomTrits(random *rand.Rand, width int, careOneIn int) []decoder.Trit {
	trits := make([]decoder.Trit, width)
	for i := range trits {
		trits[i] = decoder.DontCare
		if random.IntN(careOneIn) == 0 {
			trits[i] = decoder.Trit(random.IntN(2))
		}
	}
	return trits
}

func matches(pattern []decoder.Trit, bus arith.Bus, sim *netlist.Simulator, lane int) bool {
	for i, trit := range pattern {
		if trit != decoder.DontCare && uint64(trit) != sim.Uint(bus[i:i+1], lane) {
			return false
		}
	}
	return true
}

func TestTableGivesTheFirstRowThatMatches(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, width := range slices.Repeat([]int{0, 1, 3, 6, 9, 40, 70}, 6) {
		n := netlist.New("table")
		in, otherwise := n.AddInput("in", width), randomTrits(random, 4, 2)
		rows := make([]decoder.Row, random.IntN(20))
		for i := range rows {
			rows[i] = decoder.Row{In: randomTrits(random, width, 2+width/6), Out: randomTrits(random, 4, 1+i%2)}
		}
		out := decoder.Build(n, in, rows, otherwise)
		sim := netlist.NewSimulator(n)
		for range 8 {
			for _, lit := range in {
				sim.Set(lit, netlist.Lanes(random.Uint64()))
			}
			sim.Settle()
			for lane := range 64 {
				want := otherwise
				if i := slices.IndexFunc(rows, func(row decoder.Row) bool { return matches(row.In, in, sim, lane) }); i >= 0 {
					want = rows[i].Out
				}
				require.True(t, matches(want, out, sim, lane))
			}
		}
	}
}
