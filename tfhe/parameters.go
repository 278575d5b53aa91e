package tfhe

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"

	"github.com/vsp/vsp/tfhe/internal/kernel"
)

const (
	columns   = kernel.Columns // polynomials of a TRLWE: the masks, then the body
	rank      = columns - 1
	blockSize = kernel.BlockSize
	maxDegree = 1024

	// A circuit bootstrap reads the levels of a selector from tableSize neighbouring coefficients.
	tableBits = 2
	tableSize = 1 << tableBits
)

// A gadget approximates a point of the torus by Σ digit[l]/base^(l+1). Digits come from
// floating-point rounding, so the base need not be a power of two.
type gadget struct{ base, levels int }

// unit is the weight of a digit.
func (g gadget) unit(level int) float64 { return math.Pow(float64(g.base), -float64(level+1)) }

// exactUnit is the weight of a digit in multiples of 2^-64.
func (g gadget) exactUnit(level int) uint64 {
	unit := uint64(math.MaxUint64)
	for range level + 1 {
		unit /= uint64(g.base)
	}
	return unit + 1
}

// Parameters is one of the known parameter sets. Values can be compared with ==.
// The zero value is good only for UnmarshalBinary.
type Parameters struct {
	smallDimension int     // of the block-binary key that blind rotation runs over
	smallSigma     float64 // deviation of noise under that key, modulo 2^32
	degree         int     // of the ring
	ringSigma      float64 // deviation of noise under the ring key, modulo 2^64
	// The most bits that are set in each key; 0 for no limit.
	maxSmallWeight, maxRingWeight int

	keySwitch  gadget // from the ring key to the small key
	rotation   gadget // blind rotation; a coarse one uses the first level alone
	ringSwitch gadget // automorphisms and the scheme switch
	selector   gadget // what circuit bootstrapping puts out
}

// RingDegree is N, the number of bits that a TRLWE can hold.
func (p Parameters) RingDegree() int { return p.degree }

func (p Parameters) blocks() int { return p.smallDimension / blockSize }

// ParametersSize is the length of marshalled Parameters in bytes.
const ParametersSize = 12*4 + 2*8

// MarshalBinary writes every number of the set. It never fails.
func (p Parameters) MarshalBinary() ([]byte, error) { return p.encoded(), nil }

func (p Parameters) encoded() []byte {
	numbers := []int{p.smallDimension, blockSize, p.degree, rank}
	for _, g := range []gadget{p.keySwitch, p.rotation, p.ringSwitch, p.selector} {
		numbers = append(numbers, g.base, g.levels)
	}
	var data []byte
	for _, number := range numbers {
		data = binary.LittleEndian.AppendUint32(data, uint32(number))
	}
	data = binary.LittleEndian.AppendUint64(data, math.Float64bits(p.smallSigma))
	return binary.LittleEndian.AppendUint64(data, math.Float64bits(p.ringSigma))
}

// UnmarshalBinary accepts only the known sets, so that a file cannot choose its own security.
func (p *Parameters) UnmarshalBinary(data []byte) error {
	for _, known := range knownSets {
		if bytes.Equal(data, known.encoded()) {
			*p = known.Parameters
			return nil
		}
	}
	return errors.New("unknown encryption parameters")
}
