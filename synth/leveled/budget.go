package leveled

import (
	"math"

	"github.com/vsp/vsp/synth/netlist"
)

const (
	// maxFailure is the largest Failure of a program that is returned.
	maxFailure = 0x1p-40
	// parityRisk is allowed to each decision on a bit in parity encoding. A cycle may take 2^23 of them.
	parityRisk = 0x1p-64
	// reuse counts each CMux several times. A selector's own error is a few fixed numbers,
	// so its products do not average out where one path passes it again and again.
	reuse = 14
	// smallBank is the size in bits up to which refreshing is cheap enough to leave room for the XOR of two words.
	smallBank = 1024
)

// budget shares out the variance that a bit may have.
type budget struct {
	Noise
	most float64 // in parity encoding
}

func newBudget(noise Noise) budget {
	return budget{noise, tolerance(parityRisk, 2) - max(noise.LiftInput, noise.BootstrapInput) - noise.Storage}
}

// risk is the chance that a normal error crosses a margin.
func risk(variance float64, margin Eighths) float64 {
	return math.Erfc(float64(margin) / 8 / math.Sqrt(2*variance))
}

// tolerance is the variance at which risk reaches a given value, rounded down.
func tolerance(allowed float64, margin Eighths) float64 {
	variance := 0x1p-6
	for risk(variance, margin) > allowed {
		variance *= 255.0 / 256
	}
	return variance
}

// wear returns the levels between which a bank's noise is kept. They do not depend on how the circuit is mapped,
// so a stored state fits any program.
func (b budget) wear(bank Bank, role netlist.Role) Wear {
	switch {
	case role == netlist.ROM:
		return Wear{Base: b.Fresh + b.Storage, Limit: b.Fresh + b.Storage}
	case bank.Width<<bank.AddrWidth <= smallBank:
		return Wear{Base: b.most / 13, Limit: b.most / 6}
	}
	return Wear{Base: b.most / 13, Limit: b.most * 0.6}
}
