package ctype

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
)

// Format names a way to read bytes whatever their C type: as numbers of one kind, as a string or in hex.
type Format string

// The formats that are no numbers.
const (
	String Format = "str"
	Hex    Format = "hex"
)

// Formats lists the names of all formats.
func Formats() []string {
	return []string{"i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64", string(String), string(Hex)}
}

// Type returns the type that the format, which must be one of [Formats], gives to so many bytes.
func (f Format) Type(size int) (*Type, error) {
	switch f {
	case String:
		return ArrayOf(&Type{Kind: Unsigned, Name: "char", Size: 1, Text: true}, size), nil
	case Hex:
		return ArrayOf(Integer(Unsigned, 1), size), nil
	}
	bits, _ := strconv.Atoi(string(f[1:]))
	element := Integer(Unsigned, bits/8)
	switch {
	case strings.HasPrefix(string(f), "i"):
		element = Integer(Signed, bits/8)
	case f == "f32":
		element = &Type{Kind: Float, Name: "float", Size: 4}
	case f == "f64":
		element = &Type{Kind: Float, Name: "double", Size: 8}
	}
	switch {
	case size%element.Size != 0:
		return nil, fmt.Errorf("%d bytes, which is no whole number of %s", size, f)
	case size == element.Size:
		return element, nil
	}
	return ArrayOf(element, size/element.Size), nil
}

// Print shows a value as text and as JSON. The value has the type that the format gave it, or its own if the format
// is empty.
func (f Format) Print(p Place, memory []byte) (string, json.RawMessage) {
	switch f {
	case Hex:
		digits := fmt.Sprintf("%x", p.Bytes(memory))
		return digits, quote(digits)
	case String:
		text := untilNUL(p.Bytes(memory))
		return strconv.Quote(text), quote(text)
	}
	return p.Text(memory), p.JSON(memory)
}
