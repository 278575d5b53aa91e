// Package random draws masks, keys and noise from AES-256 in counter mode.
package random

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/binary"
	"math"
)

// SeedSize is the length of a Seed in bytes.
const SeedSize = 32

// A Seed determines 2^64 independent streams.
type Seed [SeedSize]byte

// NewSeed draws a seed from the operating system.
func NewSeed() (seed Seed) {
	_, _ = rand.Read(seed[:]) // never fails
	return seed
}

// A Stream is a sequence of pseudorandom numbers, for use by one goroutine.
type Stream struct {
	cipher cipher.Stream
	buffer [4096]byte
	used   int
}

// Stream returns the stream of that number. Stored keys depend on its exact output.
func (seed Seed) Stream(number uint64) *Stream {
	block, err := aes.NewCipher(seed[:])
	if err != nil {
		panic(err) // SeedSize is a key size of AES
	}
	var counter [aes.BlockSize]byte
	binary.BigEndian.PutUint64(counter[:], number)
	s := &Stream{cipher: cipher.NewCTR(block, counter[:])}
	s.used = len(s.buffer)
	return s
}

// Secret returns a stream whose seed nobody else learns.
func Secret() *Stream { return NewSeed().Stream(0) }

// Uint64 returns the next eight bytes, least significant first.
func (s *Stream) Uint64() uint64 {
	if s.used == len(s.buffer) {
		clear(s.buffer[:])
		s.cipher.XORKeyStream(s.buffer[:], s.buffer[:])
		s.used = 0
	}
	s.used += 8
	return binary.LittleEndian.Uint64(s.buffer[s.used-8:])
}

// Gaussian returns a normal variate of deviation sigma, rounded to an integer.
//
// It uses the Box-Muller transform, which rejects nothing. The radius comes from 128 random
// bits, so the tail reaches past 13 sigma.
func (s *Stream) Gaussian(sigma float64) int64 {
	uniform := (float64(s.Uint64()) + (float64(s.Uint64())+0.5)*0x1p-64) * 0x1p-64
	angle := float64(s.Uint64()>>11) * (2 * math.Pi * 0x1p-53)
	return int64(math.RoundToEven(sigma * math.Sqrt(-2*math.Log(uniform)) * math.Cos(angle)))
}
