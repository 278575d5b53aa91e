package tfhe

import (
	"cmp"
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
	CircuitInput   float64 // the same for CircuitBootstrap, whose margin is 1/4, or 1/8 for a pair
}

// keyRisk is -ln of the share of keys that may break any one of the 16 or fewer assumptions in Noise.
const keyRisk = 68 * math.Ln2

// keyTraits are what the noise depends on in a key, beside its parameters.
type keyTraits struct {
	smallWeight, ringWeight float64 // bits that are set
	// energy returns the mean square of that many of the errors in a bootstrapping key, as a multiple of σ².
	energy func(errors float64) float64
}

// Noise returns bounds that hold for all but 2^-64 of the keys.
func (p Parameters) Noise() Noise {
	worst := keyTraits{smallWeight: float64(cmp.Or(p.maxSmallWeight, p.blocks())), ringWeight: float64(p.maxRingWeight), energy: chiSquareBound}
	if p.maxRingWeight == 0 {
		bits := float64(rank * p.degree)
		worst.ringWeight = bits/2 + math.Sqrt(bits*keyRisk/2) // Hoeffding's inequality
	}
	return p.noiseFor(worst)
}

// chiSquareBound is exceeded by the mean square of that many standard normal errors only with the chance of
// keyRisk (Laurent and Massart, 2000, Lemma 1). A key's errors are drawn once, so they do not average out over its use.
func chiSquareBound(errors float64) float64 {
	return 1 + 2*math.Sqrt(keyRisk/errors) + 2*keyRisk/errors
}

// noiseFor is the model for keys with those traits.
func (p Parameters) noiseFor(key keyTraits) Noise {
	n := float64(p.degree)
	spread := 1 + key.ringWeight // from an error in every coefficient to the error of the phase

	// product is the noise from multiplying digits by that many polynomials of the key, for each level.
	product := func(polynomials float64, g gadget) float64 {
		errors := polynomials * n
		return errors * g.digitEnergy() * (square(p.ringSigma)*key.energy(errors*float64(g.levels)) + kernel.ProductError/12*spread)
	}
	rotation := func(g gadget) float64 { // X^a-1 doubles each term
		return 2 * (product(float64(p.smallDimension*columns), g) + key.smallWeight*spread*g.rounding())
	}
	fine := rotation(p.rotation)
	ringSwitch := product(rank, p.ringSwitch) + key.ringWeight*p.ringSwitch.rounding()
	// The trace leaves two ring switches in the average coefficient of a selector's row, and the splits scale them up.
	selectorRow := fine + n*2*square(2*tableSize)*ringSwitch

	// Both switches take the average of the key's bits off their rounding errors. That leaves ±1/2 for a bit of the
	// ring key. In a block of the small key it leaves -1/4 for each bit, or 3/4 for the one that is set.
	keySwitch := rank * n * (p.keySwitch.digitEnergy()*square(p.smallSigma)*key.energy(float64(p.smallRows())) + p.keySwitch.rounding()/4)
	modulusSwitch := (float64(p.smallDimension)/16 + key.smallWeight/2) / (12 * square(2*n))

	return Noise{
		Fresh:          0x1p-64/12 + square(p.ringSigma),
		Bootstrap:      rotation(gadget{p.rotation.base, 1}),
		Selector:       square(float64(p.selector.base/2)) * fine,
		Product:        spread * (p.selector.digitEnergy()*selectorRow + p.selector.rounding()),
		Storage:        spread * 0x1p-64 / 12,
		PackKept:       float64(p.logDegree()) * ringSwitch,
		PackCleared:    float64(p.logDegree()) * ringSwitch,
		BootstrapInput: keySwitch + modulusSwitch,
		CircuitInput:   keySwitch + modulusSwitch*square(tableSize),
	}
}

func square(x float64) float64 { return x * x }

// digitEnergy is the expected sum of the squared digits of a uniform point.
func (g gadget) digitEnergy() float64 {
	perDigit := (square(float64(g.base)) + 2) / 12 // the digits ±base/2 each come half as often as the others
	if g.base%2 == 1 {
		perDigit = (square(float64(g.base)) - 1) / 12
	}
	return float64(g.levels) * perDigit
}

// rounding is the variance of what the digits leave out.
func (g gadget) rounding() float64 { return g.unit(g.levels-1) * g.unit(g.levels-1) / 12 }

// FailureProbability is the chance that a normal error of that variance exceeds margin in size.
func FailureProbability(variance, margin float64) float64 {
	return math.Erfc(margin / math.Sqrt(2*variance))
}
