package ctype

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Text prints a value for people. The numbers of an array stand in a row, with spaces between them; a struct looks
// like its initializer.
func (p Place) Text(memory []byte) string {
	if p.Type.Kind != Array || p.holdsText(memory) {
		return p.initializer(memory)
	}
	parts := make([]string, p.Type.Length())
	for i := range parts {
		parts[i] = p.element(i).Text(memory)
	}
	return strings.Join(parts, " ")
}

func (p Place) initializer(memory []byte) string {
	var parts []string
	switch {
	case p.Type.isScalar():
		return p.scalar(memory)
	case p.holdsText(memory):
		return strconv.Quote(untilNUL(p.Bytes(memory)))
	case p.Type.Kind == Array:
		for i := range p.Type.Length() {
			parts = append(parts, p.element(i).initializer(memory))
		}
	default:
		for _, m := range p.members() {
			parts = append(parts, m.Name+" = "+m.initializer(memory))
		}
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func (p Place) scalar(memory []byte) string {
	number := p.number(memory)
	for _, enumerator := range p.Type.Enumerators {
		if strconv.FormatInt(enumerator.Value, 10) == number {
			return enumerator.Name + " (" + number + ")"
		}
	}
	if p.Type.Kind == Pointer {
		return fmt.Sprintf("%#x", p.read(memory))
	}
	return number
}

// number prints a scalar in decimal. A float gets the fewest digits that read back to it.
func (p Place) number(memory []byte) string {
	bits := p.read(memory)
	switch {
	case p.Type.Kind == Signed:
		unused := 64 - p.bits()
		return strconv.FormatInt(int64(bits<<unused)>>unused, 10)
	case p.Type.Kind == Float && p.Type.Size == 4:
		return strconv.FormatFloat(float64(math.Float32frombits(uint32(bits))), 'g', -1, 32)
	case p.Type.Kind == Float:
		return strconv.FormatFloat(math.Float64frombits(bits), 'g', -1, 64)
	}
	return strconv.FormatUint(bits, 10)
}

// JSON prints a value as [Memory.Assign] reads it back.
func (p Place) JSON(memory []byte) json.RawMessage {
	var parts [][]byte
	switch {
	case p.Type.Kind == Bool:
		return strconv.AppendBool(nil, p.read(memory) != 0)
	case p.Type.isScalar():
		number := p.number(memory)
		if !json.Valid([]byte(number)) {
			return quote(number) // NaN or an infinity
		}
		return json.RawMessage(number)
	case p.holdsText(memory):
		return quote(untilNUL(p.Bytes(memory)))
	case p.Type.Kind == Array:
		for i := range p.Type.Length() {
			parts = append(parts, p.element(i).JSON(memory))
		}
		return fmt.Appendf(nil, "[%s]", bytes.Join(parts, []byte(",")))
	}
	for _, m := range p.members() {
		parts = append(parts, fmt.Appendf(nil, "%s:%s", quote(m.Name), m.JSON(memory)))
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(parts, []byte(",")))
}

// holdsText tells a string from an array of char that a program uses for small numbers.
func (p Place) holdsText(memory []byte) bool {
	if !p.Type.IsString() {
		return false
	}
	raw := p.Bytes(memory)
	text := untilNUL(raw)
	if text == "" {
		return len(bytes.Trim(raw, "\x00")) == 0
	}
	isControl := func(r rune) bool { return unicode.IsControl(r) && !strings.ContainsRune("\t\r\n", r) }
	return utf8.ValidString(text) && !strings.ContainsFunc(text, isControl)
}

func untilNUL(raw []byte) string {
	text, _, _ := bytes.Cut(raw, []byte{0})
	return string(text)
}

func quote(text string) json.RawMessage {
	quoted, _ := json.Marshal(text) // a string always marshals
	return quoted
}
