package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPathsAreQuotedForTheShell(t *testing.T) {
	for path, want := range map[string][2]string{
		"a/b.enc":  {"a/b.enc", "a/b.enc"},
		`a\b`:      {`'a\b'`, `a\b`},
		`it's a\b`: {`'it'\''s a\b'`, `"it's a\b"`},
	} {
		assert.Equal(t, want, [2]string{shellWordOn("linux", path), shellWordOn("windows", path)})
	}
}
