package tfhe

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vsp/vsp/tfhe/internal/random"
)

// The encodings are bare little-endian payloads. Whoever stores them also stores the parameters.

// SecretKeySize is the length of an encoded SecretKey in bytes.
func (p Parameters) SecretKeySize() int { return p.smallDimension + rank*p.degree }

// BootstrapKeySize is the length of an encoded BootstrapKey in bytes.
func (p Parameters) BootstrapKeySize() int {
	return random.SeedSize + 8*p.ringRows()*p.degree + 4*p.smallRows()
}

// SeededTRLWESize is the length of an encoded SeededTRLWE in bytes.
func (p Parameters) SeededTRLWESize() int { return random.SeedSize + 4*p.degree }

// TLWESize is the length of an encoded TLWE in bytes.
func (p Parameters) TLWESize() int { return 4 * (rank*p.degree + 1) }

// TRLWESize is the length of an encoded TRLWE in bytes.
func (p Parameters) TRLWESize() int { return 4 * columns * p.degree }

// Append appends the encoding of k to data.
func (k *SecretKey) Append(data []byte) []byte {
	for _, bit := range slices.Concat(k.small, k.ring) {
		data = append(data, byte(bit))
	}
	return data
}

// DecodeSecretKey reverses [SecretKey.Append].
func DecodeSecretKey(p Parameters, data []byte) (*SecretKey, error) {
	if err := p.checkSize("secret key", data, p.SecretKeySize()); err != nil {
		return nil, err
	}
	bits := make([]uint64, len(data))
	for i, b := range data {
		bits[i] = uint64(b)
	}
	largest := slices.Max(bits)
	for block := range slices.Chunk(bits[:p.smallDimension], blockSize) {
		largest = max(largest, block[0]+block[1]+block[2])
	}
	if largest > 1 {
		return nil, errors.New("secret key is damaged")
	}
	return newSecretKey(p, bits[:p.smallDimension], bits[p.smallDimension:]), nil
}

// Append appends the encoding of k to data.
func (k *BootstrapKey) Append(data []byte) []byte {
	data = append(slices.Grow(data, k.params.BootstrapKeySize()), k.seed[:]...)
	for _, x := range k.ringBodies {
		data = binary.LittleEndian.AppendUint64(data, x)
	}
	return appendWords(data, k.smallBodies)
}

// DecodeBootstrapKey reverses [BootstrapKey.Append].
func DecodeBootstrapKey(p Parameters, data []byte) (*BootstrapKey, error) {
	if err := p.checkSize("bootstrapping key", data, p.BootstrapKeySize()); err != nil {
		return nil, err
	}
	k := &BootstrapKey{params: p, seed: random.Seed(data), ringBodies: make([]uint64, p.ringRows()*p.degree)}
	data = data[random.SeedSize:]
	for i := range k.ringBodies {
		k.ringBodies[i] = binary.LittleEndian.Uint64(data[8*i:])
	}
	k.smallBodies = decodeWords(data[8*len(k.ringBodies):])
	return k, nil
}

// Append appends the encoding of c to data.
func (c *SeededTRLWE) Append(data []byte) []byte {
	return appendWords(append(data, c.seed[:]...), c.body)
}

// DecodeSeededTRLWE reverses [SeededTRLWE.Append].
func DecodeSeededTRLWE(p Parameters, data []byte) (*SeededTRLWE, error) {
	if err := p.checkSize("seeded ciphertext", data, p.SeededTRLWESize()); err != nil {
		return nil, err
	}
	return &SeededTRLWE{seed: random.Seed(data), body: decodeWords(data[random.SeedSize:])}, nil
}

// Append appends c to data, rounded to 32 bits a coefficient.
func (c *TLWE) Append(data []byte) []byte { return appendTorus(appendTorus(data, c.mask...), c.body) }

// DecodeTLWE reverses [TLWE.Append].
func DecodeTLWE(p Parameters, data []byte) (*TLWE, error) {
	if err := p.checkSize("TLWE ciphertext", data, p.TLWESize()); err != nil {
		return nil, err
	}
	c := NewTLWE(p)
	decodeTorus(c.mask, data)
	c.body = torusOf32(binary.LittleEndian.Uint32(data[4*len(c.mask):]))
	return c, nil
}

// Append appends c to data, rounded to 32 bits a coefficient.
func (c *TRLWE) Append(data []byte) []byte { return appendTorus(data, c.data...) }

// DecodeTRLWE reverses [TRLWE.Append].
func DecodeTRLWE(p Parameters, data []byte) (*TRLWE, error) {
	if err := p.checkSize("TRLWE ciphertext", data, p.TRLWESize()); err != nil {
		return nil, err
	}
	c := NewTRLWE(p)
	decodeTorus(c.data, data)
	return c, nil
}

func (p Parameters) checkSize(what string, data []byte, size int) error {
	if p == (Parameters{}) {
		return fmt.Errorf("%s has no parameters", what)
	}
	if len(data) != size {
		return fmt.Errorf("%s has %d bytes, want %d", what, len(data), size)
	}
	return nil
}

func appendWords(data []byte, words []uint32) []byte {
	for _, x := range words {
		data = binary.LittleEndian.AppendUint32(data, x)
	}
	return data
}

func decodeWords(data []byte) []uint32 {
	words := make([]uint32, len(data)/4)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(data[4*i:])
	}
	return words
}

func appendTorus(data []byte, points ...float64) []byte {
	data = slices.Grow(data, 4*len(points))
	for _, x := range points {
		data = binary.LittleEndian.AppendUint32(data, roundTo32(x))
	}
	return data
}

func decodeTorus(points []float64, data []byte) {
	for i := range points {
		points[i] = torusOf32(binary.LittleEndian.Uint32(data[4*i:]))
	}
}

func roundTo32(x float64) uint32 { return uint32(int64(math.RoundToEven(x * 0x1p32))) }
