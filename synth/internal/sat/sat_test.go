package sat_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/internal/sat"
	"github.com/vsp/vsp/synth/netlist"
)

const inputs = 10

type table [1 << inputs / 64]uint64

// randomGates are not simplified, so some read constants, or one variable twice.
func randomGates(random *rand.Rand, count int) ([]sat.Gate, []table) {
	gates, tables := make([]sat.Gate, 1+inputs), make([]table, 2*(1+inputs+count))
	for v := range 1 + inputs + count {
		var gate sat.Gate
		if v > inputs {
			gate.Kind = netlist.And + netlist.Kind(random.IntN(3))
			for i := range gate.In {
				gate.In[i] = netlist.Lit(2*v - 1 - random.IntN(min(2*v, 60)))
			}
			gates = append(gates, gate)
		}
		for w := range len(table{}) {
			a, b, c := tables[gate.In[0]][w], tables[gate.In[1]][w], tables[gate.In[2]][w]
			word := [...]uint64{netlist.And: a & b, netlist.Xor: a ^ b, netlist.Mux: a&b | c&^a}[gate.Kind]
			for lane := 0; lane < 64 && v > 0 && v <= inputs; lane++ {
				word |= uint64((64*w+lane)>>(v-1)&1) << lane
			}
			tables[2*v][w], tables[2*v+1][w] = word, ^word
		}
	}
	return gates, tables
}

func meet(tables []table, lits []netlist.Lit) table {
	all := tables[netlist.True]
	for _, l := range lits {
		for w := range all {
			all[w] &= tables[l][w]
		}
	}
	return all
}

func TestAnswersAgreeWithTruthTables(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var solver sat.Solver
	answers := map[sat.Answer]int{}
	for range 400 {
		gates, tables := randomGates(random, 1+random.IntN(300))
		solver.Forget()
		for range 60 {
			question := make([]netlist.Lit, 1+random.IntN(8))
			for i := range question {
				question[i] = netlist.Lit(random.IntN(len(tables)))
			}
			if random.IntN(4) == 0 {
				solver.Solve(gates, 30, question...)
			}
			answer, solutions := solver.Solve(gates, 1<<40, question...), meet(tables, question)
			answers[answer]++
			require.Equal(t, solutions == table{}, answer == sat.Impossible)
			if answer == sat.Satisfiable {
				var free []netlist.Lit
				for _, l := range solver.Model() {
					if l.ID() <= inputs {
						free = append(free, l)
					}
				}
				require.NotZero(t, meet(tables, free))
				require.Equal(t, meet(tables, free), meet(tables, append(free, question...)))
			}
		}
	}
	require.Greater(t, min(answers[sat.Satisfiable], answers[sat.Impossible]), 5000)
	require.Zero(t, answers[sat.Unknown])
}

func TestHardQuestionsNeedWork(t *testing.T) {
	n := netlist.New("commute")
	a, b := n.AddInput("a", 6), n.AddInput("b", 6)
	product := arith.Multiply(n, a, b, 12, false)
	differ := arith.Equal(n, product, arith.Multiply(n, b, a, 12, false)).Not()
	prime, composite := arith.Equal(n, product, arith.Const(2003, 12)), arith.Equal(n, product, arith.Const(43*47, 12))
	gates := sat.Gates(n)
	var solver sat.Solver
	require.Equal(t, sat.Unknown, solver.Solve(gates, 10_000, differ))
	require.Less(t, solver.Work, int64(20_000))
	require.Equal(t, sat.Impossible, solver.Solve(gates, 1<<40, differ))
	require.Equal(t, sat.Impossible, solver.Solve(gates, 1<<40, prime))
	require.Equal(t, sat.Satisfiable, solver.Solve(gates, 1<<40, composite))
}
