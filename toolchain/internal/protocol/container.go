// Package protocol is what client and server do: make keys, encrypt a job, run it with checkpoints, and decrypt the
// result. Every file that passes between them is a container, which says what it holds and under which key.
package protocol

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/vsp/vsp/tfhe"
)

// Version is the format version that this release writes, and the newest that it reads.
const Version = 1

// magic is changed by a transfer in text mode or through seven bits, as PNG's is.
const magic = "\x89VSP\r\n\x1a\n"

// storedHeader is the start of a container. The payload follows, and then the SHA-256 of both.
type storedHeader struct {
	Magic         [len(magic)]byte
	Version, Kind uint16
	Parameters    [tfhe.ParametersSize]byte
	KeyID         KeyID
	PayloadSize   uint64
	// CRC covers the fields above, so that they can be believed before the payload is read.
	CRC uint32
}

// HeaderSize is the length of a container's header in bytes.
const HeaderSize = len(magic) + 4 + tfhe.ParametersSize + len(KeyID{}) + 8 + 4

// MaxFileSize is the limit on any container, in bytes.
const MaxFileSize = 1 << 30

// KeyID names a secret key and everything made from it. It is random, and says nothing about the key.
type KeyID [16]byte

func (id KeyID) String() string { return hex.EncodeToString(id[:]) }

// Header is what a container says about itself.
type Header struct {
	Kind       Kind
	Version    int
	Parameters tfhe.Parameters
	KeyID      KeyID
	Size       int64 // of the whole file
	// HasPassphrase marks a secret key that is sealed. Only its stored kind differs, so it is guarded as any other.
	HasPassphrase bool
}

// ErrNotContainer says that a file is none of those that this package writes.
var ErrNotContainer = errors.New("not a key or an encrypted file of vsp")

func damaged(how string) error {
	return fmt.Errorf("the file is damaged: %s; copy it again, or make it anew", how)
}

func truncated(have, want int64) error {
	return fmt.Errorf("the file is truncated: it has %d of %d bytes; copy it again, or make it anew", have, want)
}

// ReadHeader reads and checks the first [HeaderSize] bytes of a container.
func ReadHeader(r io.Reader) (Header, error) {
	raw := make([]byte, HeaderSize)
	n, err := io.ReadFull(r, raw)
	switch start := raw[:min(n, len(magic))]; {
	case err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
		return Header{}, err
	case n == 0:
		return Header{}, fmt.Errorf("the file is empty, so %w", ErrNotContainer)
	case string(start) == magic[:len(start)]:
	case n >= len(magic) && (string(start[:4]) == magic[:4] || string(start[4:]) == magic[4:] && string(start[1:4]) != "PNG"):
		return Header{}, damaged("its first bytes were changed, as by a transfer in text mode")
	default:
		return Header{}, ErrNotContainer
	}
	if n < HeaderSize {
		return Header{}, fmt.Errorf("the file is truncated: it ends after %d bytes, within its header; copy it again, or make it anew", n)
	}
	var stored storedHeader
	if _, err := binary.Decode(raw, binary.LittleEndian, &stored); err != nil {
		return Header{}, err
	}
	intact := stored.CRC == crc32.ChecksumIEEE(raw[:HeaderSize-4])
	h := Header{Kind: Kind(stored.Kind), Version: int(stored.Version), KeyID: stored.KeyID}
	if h.Kind == kindSealedKey {
		h.Kind, h.HasPassphrase = KindSecretKey, true
	}
	switch {
	case !intact && h.Version > Version:
		return Header{}, fmt.Errorf("the file is damaged, or has the newer format version %d; copy it again, or upgrade vsp", h.Version)
	case !intact || h.Version == 0:
		return Header{}, damaged("its header fails the checksum")
	case h.Version > Version:
		return Header{}, fmt.Errorf("the file has the newer format version %d, and this vsp reads up to %d; upgrade vsp", h.Version, Version)
	case !h.Kind.known():
		return Header{}, fmt.Errorf("the file is of kind %d, which this vsp does not know; upgrade vsp", h.Kind)
	case stored.PayloadSize > MaxFileSize:
		return Header{}, fmt.Errorf("the file is larger than the limit of %d bytes", MaxFileSize)
	}
	if err := h.Parameters.UnmarshalBinary(stored.Parameters[:]); err != nil {
		return Header{}, fmt.Errorf("%w; a newer vsp may know them", err)
	}
	h.Size = int64(HeaderSize) + int64(stored.PayloadSize) + sha256.Size
	if want := h.fixedSize(); want != 0 && int64(want) != h.payloadSize() {
		return Header{}, damaged("its length does not suit its parameters")
	}
	return h, nil
}

func (h Header) payloadSize() int64 { return h.Size - int64(HeaderSize) - sha256.Size }

func (h Header) encode(payloadSize int64) ([]byte, error) {
	parameters, err := h.Parameters.MarshalBinary()
	if err != nil {
		return nil, err
	}
	kind := h.Kind
	if h.HasPassphrase {
		kind = kindSealedKey
	}
	raw, err := binary.Append(nil, binary.LittleEndian, storedHeader{
		Magic: [len(magic)]byte([]byte(magic)), Version: uint16(h.Version), Kind: uint16(kind),
		Parameters: [tfhe.ParametersSize]byte(parameters), KeyID: h.KeyID, PayloadSize: uint64(payloadSize),
	})
	if err != nil {
		return nil, err
	}
	raw = raw[:HeaderSize-4]
	return binary.LittleEndian.AppendUint32(raw, crc32.ChecksumIEEE(raw)), nil
}

func writeContainer(w io.Writer, kind Kind, owner Owner, payload []byte) error {
	return Header{Kind: kind, Version: Version, Parameters: owner.Parameters, KeyID: owner.KeyID}.write(w, payload)
}

func (h Header) write(w io.Writer, payload []byte) error {
	if HeaderSize+len(payload)+sha256.Size > MaxFileSize {
		return fmt.Errorf("the %s would be larger than the limit of %d bytes", h.Kind, MaxFileSize)
	}
	header, err := h.encode(int64(len(payload)))
	if err != nil {
		return err
	}
	sum := sha256.New()
	sum.Write(header)
	sum.Write(payload)
	for _, part := range [][]byte{header, payload, sum.Sum(nil)} {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

// Verify reads a whole container of at most limit bytes, in constant memory, and checks its checksum.
func Verify(r io.Reader, limit int64) (Header, error) {
	h, err := ReadHeader(r)
	if err != nil {
		return Header{}, err
	}
	return h, h.copyPayload(io.Discard, r, limit)
}

// readContainer returns the checked payload of a container of one of the kinds.
func readContainer(r io.Reader, limit int64, kinds ...Kind) (Header, []byte, error) {
	h, err := ReadHeader(r)
	if err != nil {
		return Header{}, nil, err
	}
	if err := h.Expect(kinds...); err != nil {
		return Header{}, nil, err
	}
	// The buffer grows with what really arrives, whatever the header claims. Only a key's size is known.
	payload := bytes.NewBuffer(make([]byte, 0, h.fixedSize()))
	err = h.copyPayload(payload, r, limit)
	return h, payload.Bytes(), err
}

// copyPayload reads all that follows the header.
func (h Header) copyPayload(w io.Writer, r io.Reader, limit int64) error {
	if h.Size > limit {
		return fmt.Errorf("the %s has %d bytes, more than the limit of %d", h.Kind, h.Size, limit)
	}
	header, err := h.encode(h.payloadSize())
	if err != nil {
		return err
	}
	sum := sha256.New()
	sum.Write(header)
	n, err := io.Copy(io.MultiWriter(w, sum), io.LimitReader(r, h.payloadSize()))
	if err != nil {
		return err
	}
	trailer, err := io.ReadAll(io.LimitReader(r, sha256.Size+1))
	switch have := int64(HeaderSize) + n + int64(len(trailer)); {
	case err != nil:
		return err
	case have < h.Size:
		return truncated(have, h.Size)
	case have > h.Size:
		return damaged("something was appended to it")
	case !slices.Equal(trailer, sum.Sum(nil)):
		return damaged("it fails its checksum")
	}
	return nil
}
