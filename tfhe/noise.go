package tfhe

import (
	"math"

	"github.com/vsp/vsp/tfhe/internal/kernel"
)

// Noise holds upper bounds on variances, with the torus as the unit. Variances of independent
// errors add, and a factor c multiplies one by c².
//
// Errors from many different selectors are normal. Where products with a single selector make up
// most of an error, its tail is heavier: count them 14 times.
type Noise struct {
	Fresh     float64 // of a ciphertext from the client
	Bootstrap float64 // of the result of Bootstrap or of a gate; twice this for Mux
	Selector  float64 // of the result of SetSelector
	Product   float64 // what CMux, CMuxTRLWE or ExternalProduct adds to the chosen input
	Storage   float64 // what encoding and decoding adds

	PackKept    float64 // what Pack adds to an input
	PackCleared float64 // of the coefficients between them

	BootstrapInput float64 // what switching key and modulus adds to the input of Bootstrap
	CircuitInput   float64 // the same for CircuitBootstrap, whose margin is 1/4
}

// Noise returns bounds that hold for all but 2^-64 of the keys.
func (p Parameters) Noise() Noise {
	bits := float64(rank * p.degree)
	return p.noiseAt(float64(p.blocks()), bits/2+math.Sqrt(bits*32*math.Ln2)) // Hoeffding
}

// noiseAt is the model for keys with that many bits set.
func (p Parameters) noiseAt(smallWeight, ringWeight float64) Noise {
	n := float64(p.degree)
	spread := 1 + ringWeight // from an error in every coefficient to the error of the phase
	keyRow := p.ringSigma*p.ringSigma + kernel.ProductError/12*spread

	rotation := func(g gadget) float64 { // X^a-1 doubles each term
		return 2 * (float64(p.smallDimension)*columns*n*g.digitEnergy()*keyRow + smallWeight*spread*g.rounding())
	}
	fine := rotation(p.rotation)
	ringSwitch := rank*n*p.ringSwitch.digitEnergy()*keyRow + ringWeight*p.ringSwitch.rounding()
	keySwitch := rank*n*p.keySwitch.digitEnergy()*p.smallSigma*p.smallSigma + ringWeight*p.keySwitch.rounding()
	modulusSwitch := smallWeight / (12 * 4 * n * n)
	halfBase := float64(p.selector.base / 2)

	return Noise{
		Fresh:          0x1p-64/12 + p.ringSigma*p.ringSigma,
		Bootstrap:      rotation(gadget{p.rotation.base, 1}),
		Selector:       halfBase * halfBase * fine,
		Product:        spread * (p.selector.digitEnergy()*fine + p.selector.rounding()),
		Storage:        spread * 0x1p-64 / 12,
		PackKept:       float64(p.logDegree()) * ringSwitch,
		PackCleared:    float64(p.logDegree()) * ringSwitch,
		BootstrapInput: keySwitch + modulusSwitch,
		CircuitInput:   keySwitch + modulusSwitch*(1<<(2*tableBits)),
	}
}

// digitEnergy is the expected sum of the squared digits of a uniform point.
func (g gadget) digitEnergy() float64 {
	return float64(g.levels) * (float64(g.base)*float64(g.base) + 2) / 12
}

// rounding is the variance of what the digits leave out.
func (g gadget) rounding() float64 { return g.unit(g.levels-1) * g.unit(g.levels-1) / 12 }

// FailureProbability is the chance that a normal error of that variance exceeds margin in size.
func FailureProbability(variance, margin float64) float64 {
	return math.Erfc(margin / math.Sqrt(2*variance))
}
