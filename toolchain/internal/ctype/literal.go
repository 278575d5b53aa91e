package ctype

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Literal is a value as a user wrote it, before it meets its type.
type Literal struct {
	form    form
	text    string // of all forms but a list and an object
	items   []Literal
	entries []Entry
}

// Entry is a member of a JSON object.
type Entry struct {
	Name  string
	Value Literal
	// Offset says where in the JSON text the name ends.
	Offset int
}

type form int

const (
	word   form = iota // a number, true, false or an enumerator
	quoted             // a JSON string
	list
	object
	raw     // the very bytes of the value
	unknown // from a command line: only the type tells a string from a list of words
)

// Raw returns the literal for a value's own bytes.
func Raw(contents []byte) Literal { return Literal{form: raw, text: string(contents)} }

// Typed returns the literal for what a user typed: JSON, a string as it is, or words with commas between them.
func Typed(text string) Literal { return Literal{form: unknown, text: text} }

// resolve decides what typed text means for a type.
func (l Literal) resolve(t *Type) (Literal, error) {
	if l.form != unknown {
		return l, nil
	}
	if strings.IndexAny(l.text, `"[{`) == 0 {
		parsed, err := ParseJSON([]byte(l.text))
		if err == nil || !t.IsString() {
			return parsed, err
		}
	}
	if t.IsString() {
		return Literal{form: quoted, text: l.text}, nil
	}
	if t.isScalar() && (len(l.text) == 1 || !strings.Contains(l.text, ",")) {
		return Literal{form: word, text: l.text}, nil
	}
	words := Literal{form: list}
	for text := range strings.SplitSeq(l.text, ",") {
		words.items = append(words.items, Typed(strings.TrimSpace(text)))
	}
	return words, nil
}

// Entries returns the members of a JSON object. It reports false for any other literal.
func (l Literal) Entries() ([]Entry, bool) { return l.entries, l.form == object }

// SyntaxError is a fault in JSON text.
type SyntaxError struct {
	Offset int // in bytes
	Reason string
}

func (e *SyntaxError) Error() string { return "malformed JSON: " + e.Reason }

// ParseJSON reads one JSON value. It keeps every digit of a number, and refuses null and a name that an object has
// twice. Its errors are [*SyntaxError].
func ParseJSON(text []byte) (Literal, error) {
	// Unlike the decoder's tokens, this says exactly where a fault is.
	err := json.Unmarshal(text, new(json.RawMessage))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return Literal{}, &SyntaxError{max(0, int(syntax.Offset)-1), syntax.Error()}
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	value, err := parseValue(decoder, 0)
	if err != nil {
		return Literal{}, &SyntaxError{int(decoder.InputOffset()), err.Error()}
	}
	return value, nil
}

func parseValue(decoder *json.Decoder, depth int) (Literal, error) {
	if depth > maxDepth {
		return Literal{}, fmt.Errorf("values are nested more than %d deep", maxDepth)
	}
	token, err := decoder.Token()
	if err != nil {
		return Literal{}, err
	}
	switch token := token.(type) {
	case json.Number, bool:
		return Literal{form: word, text: fmt.Sprint(token)}, nil
	case string:
		return Literal{form: quoted, text: token}, nil
	case json.Delim:
		if token == '[' {
			return parseList(decoder, depth)
		}
		return parseObject(decoder, depth)
	}
	return Literal{}, errors.New("null is no value of C")
}

func parseList(decoder *json.Decoder, depth int) (Literal, error) {
	value := Literal{form: list}
	for decoder.More() {
		item, err := parseValue(decoder, depth+1)
		if err != nil {
			return Literal{}, err
		}
		value.items = append(value.items, item)
	}
	_, err := decoder.Token()
	return value, err
}

func parseObject(decoder *json.Decoder, depth int) (Literal, error) {
	value, seen := Literal{form: object}, map[string]bool{}
	for decoder.More() {
		token, err := decoder.Token()
		name, isName := token.(string)
		if err != nil || !isName {
			return Literal{}, io.ErrUnexpectedEOF
		}
		if seen[name] {
			return Literal{}, fmt.Errorf("%q is given twice", name)
		}
		seen[name] = true
		entry := Entry{Name: name, Offset: int(decoder.InputOffset())}
		entry.Value, err = parseValue(decoder, depth+1)
		if err != nil {
			return Literal{}, err
		}
		value.entries = append(value.entries, entry)
	}
	_, err := decoder.Token()
	return value, err
}
