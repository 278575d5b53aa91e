package tfhe

import (
	"math"

	"github.com/vsp/vsp/tfhe/internal/kernel"
	"github.com/vsp/vsp/tfhe/internal/random"
)

// A mask is multiplied by the key in two signed limbs of 32 bits. Each product is an integer of at
// most 2^42, far inside the precision of the FFT, and is kept on the torus in units of 1/limbScale.
const (
	limbs     = 2
	limbScale = 0x1p44
)

// An encryptor does the client's ring arithmetic, exactly modulo 2^64, for one goroutine.
type encryptor struct {
	key             *SecretKey
	secret          *random.Stream
	fft             *kernel.Transformer
	mask            []uint64
	poly            []float64
	digits, product kernel.Spectra
}

func (k *SecretKey) newEncryptor() *encryptor {
	return &encryptor{
		key: k, secret: random.Secret(), fft: k.plan.NewTransformer(),
		mask: make([]uint64, len(k.ring)), poly: make([]float64, k.params.degree),
		digits: k.plan.NewSpectra(rank * limbs), product: k.plan.NewSpectra(columns),
	}
}

// encrypt turns a message into the body of a TRLWE whose mask is next in the public stream.
func (e *encryptor) encrypt(message []uint64, masks *random.Stream) {
	for i := range e.mask {
		e.mask[i] = masks.Uint64()
	}
	e.addProduct(message)
	for i := range message {
		message[i] += uint64(e.secret.Gaussian(e.key.params.ringSigma * 0x1p64))
	}
}

// addProduct adds Σ mask[i]·key[i] to dst.
func (e *encryptor) addProduct(dst []uint64) {
	for i := range rank {
		for limb := range limbs {
			for j, x := range part(e.mask, i, rank) {
				e.poly[j] = torusOf32(uint32((x + uint64(limb)<<31) >> (32 * limb)))
			}
			e.fft.Decompose(e.digits, i*limbs+limb, 0, e.poly, 0x1p32, 1)
		}
	}
	e.fft.Multiply(e.product, e.digits, 0, e.key.matrix, false)
	for limb := range limbs {
		clear(e.poly)
		e.fft.InverseAdd(e.poly, e.product, limb)
		for j, x := range e.poly {
			dst[j] += uint64(int64(math.RoundToEven(x*limbScale))) << (32 * limb)
		}
	}
}
