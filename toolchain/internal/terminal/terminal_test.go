package terminal

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEscape(t *testing.T) {
	for text, want := range map[string]string{
		"plain\tö\xff\r\n":           "plain\tö\xff\r\n",
		"a\x1b[2Jb\rc\a\x7f":         `a\u001b[2Jb\rc\u0007\u007f`,
		"\u009b \u202e":              `\u009b \u202e`,
		"vsp: two\nlines: missing\n": `vsp: two\nlines: missing` + "\n",
	} {
		var got strings.Builder
		n, err := fmt.Fprint(Escape(&got, []string{"\n", "two\nlines"}), text)
		assert.NoError(t, err)
		assert.Equal(t, len(text), n)
		assert.Equal(t, want, got.String())
	}
}
