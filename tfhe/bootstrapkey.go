package tfhe

import (
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/vsp/vsp/tfhe/internal/random"
)

// A BootstrapKey is what a server needs to compute, in its compact form: the bodies of
// ciphertexts whose masks come from a public seed.
//
// Its TRLWEs are numbered: first the rotation key, then the ring-switching keys. TRLWE r takes
// its mask from stream r of the seed, and the key-switching key from the stream after the last.
type BootstrapKey struct {
	params      Parameters
	seed        random.Seed
	ringBodies  []uint64
	smallBodies []uint32
}

// rotationRow numbers a row of the TRGSW of one bit of the small key.
func (p Parameters) rotationRow(bit, level, row int) int {
	return (bit*p.rotation.levels+level)*columns + row
}

// ringSwitchRow numbers a row of a ring-switching key. Key t, for t below log N, follows the
// automorphism X → X^(2^(t+1)+1). Key log N + i multiplies by polynomial i of the ring key.
func (p Parameters) ringSwitchRow(key, row, level int) int {
	return p.rotationRow(p.smallDimension, 0, 0) + (key*rank+row)*p.ringSwitch.levels + level
}

func (p Parameters) logDegree() int    { return bits.TrailingZeros(uint(p.degree)) }
func (p Parameters) ringSwitches() int { return p.logDegree() + rank }
func (p Parameters) ringRows() int     { return p.ringSwitchRow(p.ringSwitches(), 0, 0) }
func (p Parameters) smallRows() int    { return rank * p.degree * p.keySwitch.levels }

// NewBootstrapKey makes a key on all cores. Unless progress is nil, it is called after each step,
// by one goroutine at a time.
func NewBootstrapKey(secret *SecretKey, progress func(done, total int)) *BootstrapKey {
	p := secret.params
	k := &BootstrapKey{
		params: p, seed: random.NewSeed(),
		ringBodies: make([]uint64, p.ringRows()*p.degree), smallBodies: make([]uint32, p.smallRows()),
	}
	var mutex sync.Mutex
	done, total := 0, 1+p.ringSwitches()+p.smallDimension
	inParallel(total, secret.newEncryptor, func(e *encryptor, step int) {
		switch {
		case step == 0:
			k.makeKeySwitch(e)
		case step <= p.ringSwitches():
			k.makeRingSwitch(e, step-1)
		default:
			k.makeRotation(e, step-1-p.ringSwitches())
		}
		if progress != nil {
			mutex.Lock()
			defer mutex.Unlock()
			done++
			progress(done, total)
		}
	})
	return k
}

// Parameters returns the set that the key was made for.
func (k *BootstrapKey) Parameters() Parameters { return k.params }

func (k *BootstrapKey) body(row int) []uint64 { return part(k.ringBodies, row, k.params.ringRows()) }

// encryptRow fills a row with an encryption of factor times message.
func (k *BootstrapKey) encryptRow(e *encryptor, row int, factor uint64, message []uint64) {
	body := k.body(row)
	for i, x := range message {
		body[i] = factor * x
	}
	e.encrypt(body, k.seed.Stream(uint64(row)))
}

func (k *BootstrapKey) makeRotation(e *encryptor, bit int) {
	p := k.params
	for level := range p.rotation.levels {
		factor := e.key.small[bit] * p.rotation.exactUnit(level)
		for row := range rank {
			k.encryptRow(e, p.rotationRow(bit, level, row), -factor, e.key.poly(row))
		}
		k.encryptRow(e, p.rotationRow(bit, level, rank), factor, []uint64{1})
	}
}

func (k *BootstrapKey) makeRingSwitch(e *encryptor, key int) {
	p := k.params
	for row := range rank {
		message := make([]uint64, p.degree)
		if key < p.logDegree() {
			for i, bit := range e.key.poly(row) {
				to := i * automorphismPower(key) % (2 * p.degree)
				if to < p.degree {
					bit = -bit
				}
				message[to%p.degree] = bit
			}
		} else {
			clear(e.mask)
			copy(part(e.mask, row, rank), e.key.poly(key-p.logDegree()))
			e.addProduct(message)
		}
		for level := range p.ringSwitch.levels {
			k.encryptRow(e, p.ringSwitchRow(key, row, level), p.ringSwitch.exactUnit(level), message)
		}
	}
}

func automorphismPower(key int) int { return 2<<key + 1 }

func (k *BootstrapKey) keySwitchMasks() *random.Stream {
	return k.seed.Stream(uint64(k.params.ringRows()))
}

func (k *BootstrapKey) makeKeySwitch(e *encryptor) {
	p, masks := k.params, k.keySwitchMasks()
	for row := range k.smallBodies {
		unit := p.keySwitch.exactUnit(row%p.keySwitch.levels) >> 32
		body := unit*uint64(e.key.extracted(row/p.keySwitch.levels)) + uint64(e.secret.Gaussian(p.smallSigma*0x1p32))
		for _, bit := range e.key.small {
			body += bit * masks.Uint64()
		}
		k.smallBodies[row] = uint32(body)
	}
}

// inParallel does every step on all cores, each goroutine with scratch of its own.
func inParallel[Scratch any](steps int, newScratch func() Scratch, do func(Scratch, int)) {
	var group sync.WaitGroup
	var taken atomic.Int64
	for range min(steps, runtime.GOMAXPROCS(0)) {
		group.Go(func() {
			scratch := newScratch()
			for step := int(taken.Add(1)); step <= steps; step = int(taken.Add(1)) {
				do(scratch, step-1)
			}
		})
	}
	group.Wait()
}
