package main

import (
	"fmt"
	"slices"

	"github.com/vsp/vsp/tfhe"
)

func measureGate(b *bench) error {
	return b.compare("Gate, key switch included, one core", b.peerGate, b.gates(tfhe.BatchSize), b.gates(4), b.gates(1))
}

func measureCircuitBootstrap(b *bench) error {
	return b.compare("Circuit bootstrap, key switch included, one core", newPeerCircuitBootstrap(),
		b.circuitBootstraps(tfhe.BatchSize), b.circuitBootstraps(4), b.circuitBootstraps(1))
}

func measureCMux(b *bench) error {
	const count = 256
	e, params := tfhe.NewEvaluator(b.key), b.key.Parameters()
	bits, selectors := b.parityBits(count / 8)
	e.CircuitBootstrap(selectors, bits)
	out := tfhe.NewTLWE(params)
	return b.compare("CMUX against a gate, one core", b.peerGate, contender{
		name: fmt.Sprintf("vsp, %d selectors in turn", len(selectors)), operations: count,
		turn: func() {
			for i := range count {
				e.CMux(out, selectors[i%len(selectors)], bits[0], bits[1])
			}
		},
		correct: func() bool { return b.secret.Decrypt(out) },
	})
}

// In a batch, item i has the value i%2.

func (b *bench) gates(batch int) contender {
	e, calls := tfhe.NewEvaluator(b.key), make([]tfhe.GateCall, batch)
	for i := range calls {
		calls[i] = tfhe.GateCall{
			Gate: tfhe.Nand, Dst: tfhe.NewTLWE(b.key.Parameters()),
			A: b.secret.EncryptPhase(tfhe.GateTrue), B: b.secret.EncryptPhase(tfhe.GateTrue * float64(1-i%2*2)),
		}
	}
	return batched(batch, func() { e.Gates(calls...) }, func(i int) bool { return b.secret.Phase(calls[i].Dst) > 0 })
}

func (b *bench) circuitBootstraps(batch int) contender {
	e, out := tfhe.NewEvaluator(b.key), tfhe.NewTLWE(b.key.Parameters())
	bits, selectors := b.parityBits(batch)
	choices, _ := b.parityBits(2)
	return batched(batch, func() { e.CircuitBootstrap(selectors, bits) }, func(i int) bool {
		e.CMux(out, selectors[i], choices[0], choices[1])
		return b.secret.Decrypt(out)
	})
}

// parityBits returns encrypted bits, and room for their selectors.
func (b *bench) parityBits(count int) (bits []*tfhe.TLWE, selectors []*tfhe.TRGSW) {
	for i := range count {
		bits = append(bits, b.secret.EncryptPhase(tfhe.ParityTrue*float64(i%2)))
		selectors = append(selectors, tfhe.NewTRGSW(b.key))
	}
	return bits, selectors
}

func batched(batch int, run func(), result func(item int) bool) contender {
	repeats := max(1, peerTurn/batch)
	return contender{
		name: fmt.Sprint("vsp, batches of ", batch), operations: repeats * batch,
		turn: func() {
			for range repeats {
				run()
			}
		},
		correct: func() bool {
			for i := range batch {
				if result(i) != (i%2 == 1) {
					return false
				}
			}
			return true
		},
	}
}

// measureWash washes the answer of a private function: a finish flag and 16 bits.
func measureWash(b *bench) error {
	var contenders []contender
	for _, threads := range []int{1, 2} {
		bits := make([]*tfhe.TLWE, 17)
		for i := range bits {
			bits[i] = b.secret.EncryptPhase(tfhe.ParityTrue)
		}
		contenders = append(contenders, contender{
			name: fmt.Sprint("threads: ", threads), operations: 1,
			turn: func() { b.key.Wash(bits, threads) },
			correct: func() bool {
				return !slices.ContainsFunc(bits, func(bit *tfhe.TLWE) bool { return !b.secret.Decrypt(bit) })
			},
		})
	}
	return b.compare("Washing 17 bits", contenders...)
}
