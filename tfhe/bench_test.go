package tfhe

import (
	"fmt"
	"testing"
)

func freshBits(k keys, count int) []*TLWE {
	items := make([]*TLWE, count)
	for i, bit := range randomBits(count) {
		items[i] = k.EncryptPhase(gatePhase(bit))
	}
	return items
}

// benchmarkBatches reports the time for each item of batches of several sizes.
func benchmarkBatches(b *testing.B, prepare func(e *Evaluator, items []*TLWE) func()) {
	k := defaultKeys()
	for count := 1; count <= BatchSize; count *= 2 {
		b.Run(fmt.Sprint("batch", count), func(b *testing.B) {
			run := prepare(NewEvaluator(k.expanded), freshBits(k, count))
			for b.Loop() {
				run()
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*count), "ms/item")
		})
	}
}

func BenchmarkGate(b *testing.B) {
	benchmarkBatches(b, func(e *Evaluator, items []*TLWE) func() {
		var calls []GateCall
		for _, c := range items {
			calls = append(calls, GateCall{Gate: Nand, Dst: c, A: c, B: c})
		}
		return func() { e.Gates(calls...) }
	})
}

func BenchmarkCircuitBootstrap(b *testing.B) {
	benchmarkBatches(b, func(e *Evaluator, items []*TLWE) func() {
		dst := defaultKeys().selectors(e, make([]bool, len(items))...)
		return func() { e.CircuitBootstrap(dst, items) }
	})
}

func BenchmarkLeveled(b *testing.B) {
	k := defaultKeys()
	e, items := NewEvaluator(k.expanded), freshBits(k, 16)
	sel, x, y, z := k.selectors(e, true)[0], k.Encrypt(nil).Expand(), k.Encrypt(nil).Expand(), NewTRLWE(k.params)
	for _, c := range []struct {
		name string
		run  func()
	}{
		{"CMux", func() { e.CMux(items[0], sel, items[1], items[2]) }},
		{"CMuxTRLWE", func() { e.CMuxTRLWE(z, sel, x, y) }},
		{"Combine", func() { items[0].Combine(1, items[1], 1, items[2], 0) }},
		{"Pack16", func() { e.Pack(z, items) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				c.run()
			}
		})
	}
}

func BenchmarkNewBootstrapKey(b *testing.B) {
	secret := NewSecretKey(DefaultParameters())
	for b.Loop() {
		NewBootstrapKey(secret, nil)
	}
}

func BenchmarkExpand(b *testing.B) {
	stored := defaultKeys().stored
	for b.Loop() {
		stored.Expand()
	}
}
