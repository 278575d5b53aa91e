package protocol

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A payload is a sequence of fields: numbers of 32 bits, and strings of bytes behind their length.

// maxText bounds a name in a payload.
const maxText = 1024

func appendNumber(payload []byte, n int) []byte {
	return binary.LittleEndian.AppendUint32(payload, uint32(n))
}

func appendBytes(payload, field []byte) []byte {
	return append(appendNumber(payload, len(field)), field...)
}

// appendText stores a name as readers accept it.
func appendText(payload []byte, text string) []byte {
	return appendBytes(payload, []byte(printable(text[:min(len(text), maxText)])))
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r == utf8.RuneError || !unicode.IsGraphic(r) {
			return '?'
		}
		return r
	}, text)
}

// errMalformed is for a payload that passes its checksum, and so was written wrong rather than damaged.
var errMalformed = errors.New("the file is malformed: its fields do not add up")

// fields reads a payload. After an error every field is empty.
type fields struct {
	rest []byte
	err  error
}

func (f *fields) fail() { f.rest, f.err = nil, errMalformed }

func (f *fields) take(size int) (field []byte) {
	if size > len(f.rest) {
		f.fail()
		return nil
	}
	field, f.rest = f.rest[:size], f.rest[size:]
	return field
}

func (f *fields) number(most int) int {
	raw := f.take(4)
	if f.err != nil || uint64(binary.LittleEndian.Uint32(raw)) > uint64(most) {
		f.fail()
		return 0
	}
	return int(binary.LittleEndian.Uint32(raw))
}

func (f *fields) bytes() []byte { return f.take(f.number(math.MaxInt32)) }

// text reads a name. It comes from the other party and goes to a terminal, so it may hold no control characters.
func (f *fields) text() string { return f.textOf(maxText) }

func (f *fields) textOf(most int) string {
	text := string(f.take(f.number(most)))
	if printable(text) != text {
		f.fail()
		return ""
	}
	return text
}

func (f *fields) finish() error {
	if len(f.rest) > 0 {
		f.fail()
	}
	return f.err
}
