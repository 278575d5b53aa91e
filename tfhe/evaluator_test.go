package tfhe

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/tfhe/internal/kernel"
)

func TestGatesFollowTheirTruthTables(t *testing.T) {
	// Bit a + 2b + 4s of each table is the result.
	tables := []uint8{And: 0x88, Nand: 0x77, AndNot: 0x22, Or: 0xee, Nor: 0x11, OrNot: 0xbb, Xor: 0x66, Xnor: 0x99, Not: 0x55, Mux: 0xca}
	onBothSets(t, func(t *testing.T, k keys, e *Evaluator) {
		var calls []GateCall
		var want []bool
		for row := range 8 {
			input := func(bit int) *TLWE { return k.EncryptPhase(gatePhase(row>>bit&1 == 1)) }
			for gate, table := range tables {
				a := input(0)
				calls = append(calls, GateCall{Gate: Gate(gate), Dst: a, A: a, B: input(1), Select: input(2)})
				want = append(want, table>>row&1 == 1)
			}
		}
		for _, call := range calls[:len(tables)] {
			e.Gates(call)
		}
		e.Gates(calls[len(tables):]...)
		for i, call := range calls {
			require.InDelta(t, gatePhase(want[i]), k.Phase(call.Dst), 0.06, "gate %d, row %d", call.Gate, i/len(tables))
		}
	})
}

func TestBootstrapGivesEachItemItsAmplitude(t *testing.T) {
	onBothSets(t, func(t *testing.T, k keys, e *Evaluator) {
		bits := randomBits(BatchSize + 3)
		items, amplitudes := make([]*TLWE, len(bits)), make([]float64, len(bits))
		for i, bit := range bits {
			items[i], amplitudes[i] = k.EncryptPhase(gatePhase(bit)*float64(1+i%3)), float64(1+i%3)/8
		}
		e.Bootstrap(items, items, amplitudes)
		for i, bit := range bits {
			require.InDelta(t, gatePhase(bit)*8*amplitudes[i], k.Phase(items[i]), 0.05)
		}
	})
}

func TestSelectorsChoose(t *testing.T) {
	onBothSets(t, func(t *testing.T, k keys, e *Evaluator) {
		n := k.params.degree
		words := [][]bool{randomBits(n), randomBits(2 * n)[:n]}
		bits := randomBits(BatchSize + 1)
		sel := NewTRGSW(e.key)
		for i, original := range k.selectors(e, bits...) {
			sel.Set(original)
			chosen := number(bits[i])

			points := []*TLWE{k.EncryptPhase(0.1), k.EncryptPhase(-0.3)}
			e.CMux(points[i%2], sel, points[0], points[1])
			require.InDelta(t, []float64{0.1, -0.3}[chosen], k.Phase(points[i%2]), 0.005)

			points[0].SetSelector(sel)
			require.InDelta(t, 0, k.errorOf(points[0], parityPhase(bits[i])), 1e-3)
			points[0].SetSelectorQuarter(sel)
			require.InDelta(t, 0, k.errorOf(points[0], parityPhase(bits[i])/2), 8*math.Sqrt(4*k.params.Noise().Selector))

			rings := []*TRLWE{k.Encrypt(words[0]).Expand(), k.Encrypt(words[1]).Expand()}
			e.CMuxTRLWE(rings[i%2], sel, rings[0], rings[1])
			require.Equal(t, words[chosen], k.DecryptBits(rings[i%2]))

			ring := k.Encrypt(words[1]).Expand()
			e.ExternalProduct(ring, sel, ring)
			require.Equal(t, [][]bool{make([]bool, n), words[1]}[chosen], k.DecryptBits(ring))
		}
	})
}

func TestOneRotationGivesTwoSelectors(t *testing.T) {
	onEverySet(t, func(t *testing.T, k keys, e *Evaluator) {
		u, v := randomBits(BatchSize+3), randomBits(BatchSize+4)
		first, second, src := make([]*TRGSW, len(u)), make([]*TRGSW, len(u)), make([]*TLWE, len(u))
		quarters, quarter := k.EncryptQuarters(v).Expand(), NewTLWE(k.params)
		for i := range u {
			first[i], src[i] = NewTRGSW(e.key), k.EncryptPhase(parityPhase(u[i]))
			if i%5 != 0 { // the others are single bits
				second[i] = NewTRGSW(e.key)
				quarter.Extract(quarters, i)
				src[i].Combine(1, src[i], 1, quarter, 0)
			}
		}
		e.CircuitBootstrapPairs(first, second, src)
		chosen := func(sel *TRGSW) bool {
			c := NewTLWE(k.params)
			e.CMux(c, sel, k.EncryptPhase(-GateTrue), k.EncryptPhase(GateTrue))
			require.InDelta(t, GateTrue, math.Abs(k.Phase(c)), 0.005)
			return k.Phase(c) > 0
		}
		for i := range u {
			require.Equal(t, u[i], chosen(first[i]))
			if second[i] != nil {
				require.Equal(t, u[i] != v[i], chosen(second[i]))
			}
		}
	})
}

func TestPackCarriesPhasesExactlyAndClearsTheRest(t *testing.T) {
	onBothSets(t, func(t *testing.T, k keys, e *Evaluator) {
		n := k.params.degree
		dst := k.Encrypt(randomBits(n)).Expand()
		for _, count := range []int{1, 2, 16, n} {
			for _, every := range []int{1, 3, 2 * n} {
				src, want := make([]*TLWE, count), make([]float64, n)
				for j := every - 1; j < count; j += every + count/32*2 {
					want[j*n/count] = kernel.Reduce(0.37 * float64(j+1))
					src[j] = k.EncryptPhase(want[j*n/count])
				}
				e.Pack(dst, src)
				for i, phase := range k.Phases(dst) {
					require.InDelta(t, 0, kernel.Reduce(phase-want[i]), 1e-8, "%d inputs, coefficient %d", count, i)
				}
			}
		}
	})
}

func TestEveryKernelEvaluates(t *testing.T) {
	onBothSets(t, func(t *testing.T, k keys, _ *Evaluator) {
		for _, arithmetic := range kernel.Supported() {
			e := NewEvaluator(k.stored.expandFor(arithmetic))
			for i, sel := range k.selectors(e, false, true) {
				c := NewTLWE(k.params)
				e.CMux(c, sel, k.EncryptPhase(GateTrue), k.EncryptPhase(-GateTrue))
				require.InDelta(t, gatePhase(i == 0), k.Phase(c), 0.005, arithmetic.Name())
				e.Gates(GateCall{Gate: Nor, Dst: c, A: c, B: c})
				require.InDelta(t, gatePhase(i == 1), k.Phase(c), 0.05, arithmetic.Name())
			}
		}
	})
}

func TestNothingAllocates(t *testing.T) {
	k := insecureKeys()
	e, items, ring := NewEvaluator(k.expanded), freshBits(k, 4), k.Encrypt(nil).Expand()
	selectors := k.selectors(e, true, false)
	require.Zero(t, testing.AllocsPerRun(3, func() {
		e.Gates(GateCall{Gate: Mux, Dst: items[0], A: items[1], B: items[2], Select: items[3]})
		e.Bootstrap(items[:2], items[:2], []float64{GateTrue, GateTrue})
		e.CircuitBootstrap(selectors, items[:2])
		e.CMux(items[0], selectors[0], items[1], items[2])
		e.CMuxTRLWE(ring, selectors[0], ring, ring)
		e.ExternalProduct(ring, selectors[1], ring)
		e.Pack(ring, items)
		ring.Rotate(ring, 3)
		items[0].Extract(ring, 5)
		items[1].SetSelector(selectors[0])
	}))
}

func TestProgressCountsUpToItsTotal(t *testing.T) {
	var calls [][2]int
	NewBootstrapKey(insecureKeys().SecretKey, func(done, total int) { calls = append(calls, [2]int{done, total}) })
	require.NotEmpty(t, calls)
	for i, call := range calls {
		require.Equal(t, [2]int{i + 1, len(calls)}, call)
	}
}
