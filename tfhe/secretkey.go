package tfhe

import (
	"math"
	"slices"

	"github.com/vsp/vsp/tfhe/internal/kernel"
	"github.com/vsp/vsp/tfhe/internal/random"
)

// A SecretKey encrypts and decrypts. It is safe for concurrent use.
type SecretKey struct {
	params Parameters
	small  []uint64 // bits, at most one set in each block
	ring   []uint64 // bits of the rank polynomials

	plan   *kernel.Plan
	matrix kernel.Spectra // multiplies the limbs of a mask by the ring key
}

// NewSecretKey draws a key from the operating system's randomness.
func NewSecretKey(p Parameters) *SecretKey {
	secret := random.Secret()
	small := drawLight(p.smallDimension, p.maxSmallWeight, func(bits []uint64) {
		for block := range slices.Chunk(bits, blockSize) {
			choice := secret.Uint64() % (blockSize + 1) // one of the bits, or none
			for bit := range block {
				block[bit] = number(choice == uint64(bit))
			}
		}
	})
	ring := drawLight(rank*p.degree, p.maxRingWeight, func(bits []uint64) {
		for i := range bits {
			bits[i] = secret.Uint64() & 1
		}
	})
	return newSecretKey(p, small, ring)
}

// drawLight draws bits until at most maxWeight are set, unless that is 0. Noise grows with the weight of a key,
// so leaving out the heaviest few in a thousand bounds it for all the others.
func drawLight(count, maxWeight int, draw func(bits []uint64)) []uint64 {
	bits := make([]uint64, count)
	draw(bits)
	for maxWeight > 0 && weight(bits) > float64(maxWeight) {
		draw(bits)
	}
	return bits
}

func weight(bits []uint64) (sum float64) {
	for _, bit := range bits {
		sum += float64(bit)
	}
	return sum
}

func newSecretKey(p Parameters, small, ring []uint64) *SecretKey {
	k := &SecretKey{params: p, small: small, ring: ring, plan: kernel.Best().NewPlan(p.degree)}
	k.matrix = k.plan.NewSpectra(limbs * rank * columns)
	fft, poly := k.plan.NewTransformer(), make([]float64, p.degree)
	for i := range rank {
		for j, bit := range k.poly(i) {
			poly[j] = float64(bit) / limbScale
		}
		for limb := range limbs {
			fft.Forward(k.matrix, (i*limbs+limb)*columns+limb, poly)
		}
	}
	return k
}

// Parameters returns the set that the key was made for.
func (k *SecretKey) Parameters() Parameters { return k.params }

// String keeps the key's bits out of logs.
func (k *SecretKey) String() string { return "secret key (" + k.params.String() + ")" }

func (k *SecretKey) poly(i int) []uint64 { return part(k.ring, i, rank) }

// extracted returns what coefficient i of a TLWE's mask is multiplied by in its phase.
func (k *SecretKey) extracted(i int) int64 {
	n := k.params.degree
	if i%n == 0 {
		return int64(k.ring[i])
	}
	return -int64(k.ring[i-i%n+n-i%n])
}

// A SeededTRLWE is a fresh TRLWE whose mask is given by a public seed.
type SeededTRLWE struct {
	seed random.Seed
	body []uint32
}

// Encrypt encrypts up to N bits in parity encoding, followed by zeros. It panics on more.
func (k *SecretKey) Encrypt(bits []bool) *SeededTRLWE { return k.encrypt(bits, ParityTrue*0x1p64) }

// EncryptQuarters is [SecretKey.Encrypt] in quarter encoding.
func (k *SecretKey) EncryptQuarters(bits []bool) *SeededTRLWE {
	return k.encrypt(bits, QuarterTrue*0x1p64)
}

func (k *SecretKey) encrypt(bits []bool, truePhase uint64) *SeededTRLWE {
	n := k.params.degree
	body := make([]uint64, n)
	for i, bit := range bits {
		body[i] = number(bit) * truePhase
	}
	c := &SeededTRLWE{seed: random.NewSeed(), body: make([]uint32, n)}
	k.newEncryptor().encrypt(body, c.seed.Stream(0))
	for i, x := range body {
		c.body[i] = uint32((x + 1<<31) >> 32)
	}
	return c
}

// Expand returns the TRLWE that c stands for.
func (c *SeededTRLWE) Expand() *TRLWE {
	out := &TRLWE{kernel.Aligned[float64](columns * len(c.body))}
	drawMask(out.mask(), c.seed.Stream(0))
	body := out.poly(rank)
	for i, x := range c.body {
		body[i] = torusOf32(x)
	}
	return out
}

func drawMask(mask []float64, masks *random.Stream) {
	for i := range mask {
		mask[i] = torusOf64(masks.Uint64())
	}
}

// EncryptPhase returns a fresh encryption of a point of the torus, such as ±[GateTrue].
func (k *SecretKey) EncryptPhase(phase float64) *TLWE {
	c := NewTLWE(k.params)
	c.Extract(k.Encrypt(nil).Expand(), 0)
	c.AddConstant(phase)
	return c
}

// Phase returns the message of c plus its error, in [-1/2, 1/2]. Under a wrong key it is uniform,
// unless c is trivial.
func (k *SecretKey) Phase(c *TLWE) float64 {
	if len(c.mask) != len(k.ring) {
		panic(mixedParameters)
	}
	sum := exact(c.body)
	for i := range k.ring {
		sum -= exact(c.mask[i]) * uint64(k.extracted(i))
	}
	return torusOf64(sum)
}

// Phases returns the phase of each coefficient of c.
func (k *SecretKey) Phases(c *TRLWE) []float64 {
	e := k.newEncryptor()
	phases := make([]float64, k.params.degree)
	sameSize(phases, c.poly(rank))
	for i, x := range c.mask() {
		e.mask[i] = exact(x)
	}
	product := make([]uint64, len(phases))
	e.addProduct(product)
	for i, x := range c.poly(rank) {
		phases[i] = torusOf64(exact(x) - product[i])
	}
	return phases
}

// Decrypt returns a bit in parity encoding. A bit in gate encoding is Phase(c) > 0.
func (k *SecretKey) Decrypt(c *TLWE) bool { return parityOf(k.Phase(c)) }

// DecryptBits returns the N bits of c, in parity encoding.
func (k *SecretKey) DecryptBits(c *TRLWE) []bool {
	bits := make([]bool, k.params.degree)
	for i, phase := range k.Phases(c) {
		bits[i] = parityOf(phase)
	}
	return bits
}

func parityOf(phase float64) bool { return math.Abs(phase) > ParityTrue/2 }

// exact converts to multiples of 2^-64, by way of 2^-63 so that +1/2 does not overflow.
func exact(x float64) uint64 { return uint64(int64(x*0x1p63)) << 1 }
