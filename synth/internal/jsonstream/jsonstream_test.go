package jsonstream

import (
	"encoding/json"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLines(t *testing.T) {
	d := NewDecoder(strings.NewReader("[1,\r\n/* a\ncomment */ 2,\n// another\n3,\nx]"), 10)
	var lines []int
	for range d.Array {
		lines = append(lines, d.Line())
		d.Int()
	}
	assert.Equal(t, []int{1, 3, 5, 6}, lines)
	assert.EqualError(t, d.Finish(), `line 6: expected an integer, found "x"`)
}

func TestFailureToRead(t *testing.T) {
	d := NewDecoder(iotest.TimeoutReader(strings.NewReader("[1, ")), 10)
	d.Skip()
	assert.ErrorIs(t, d.Finish(), iotest.ErrTimeout)
}

// FuzzDecoder holds the decoder to encoding/json, apart from its limits and what it takes for Yosys's sake.
func FuzzDecoder(f *testing.F) {
	for _, text := range []string{`{"a": [1, -2.5E+3, true, null, {}], "b": ""}`, `"\\\"\u00e9\n"`, `[1,]`, `{"a" 1}`, `[01]`, `"\`, "[1]\x00"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d := NewDecoder(iotest.OneByteReader(strings.NewReader(text)), len(text))
		var got, want string
		if d.Peek() == '"' {
			got = string(d.Text())
		} else {
			d.Skip()
		}
		err := d.Finish()
		if len(text) > MaxDepth || !utf8.ValidString(text) || strings.Contains(text, "/*") || strings.Contains(text, "//") ||
			strings.Contains(text, `\uFFFFFF`) || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' && err == nil }) {
			return
		}
		require.Equal(t, json.Valid([]byte(text)), err == nil, err)
		if json.Unmarshal([]byte(text), &want) == nil {
			require.Equal(t, want, got)
		}
	})
}
