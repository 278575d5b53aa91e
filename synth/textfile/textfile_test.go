package textfile_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/textfile"
)

func ExampleClean() {
	text, err := textfile.Clean([]byte("\ufeffa = 1\r\n"))
	fmt.Printf("%q %v\n", text, err)
	// Output: "a = 1\n" <nil>
}

func TestEverySpellingReadsAlike(t *testing.T) {
	for name, raw := range map[string]string{
		"clean":             "a\né",
		"mark":              "\ufeffa\né",
		"CRLF":              "a\r\né",
		"CR":                "a\ré",
		"UTF-16LE":          "\xff\xfea\x00\r\x00\n\x00\xe9\x00",
		"UTF-16BE":          "\xfe\xff\x00a\x00\n\x00\xe9",
		"unmarked UTF-16LE": "a\x00\n\x00\xe9\x00",
		"unmarked UTF-16BE": "\x00a\x00\n\x00\xe9",
	} {
		text, err := textfile.Clean([]byte(raw))
		require.NoError(t, err, name)
		require.Equal(t, "a\né", string(text), name)
	}
}

func TestErrorsNameTheFileAndTheCause(t *testing.T) {
	path := filepath.Join(t.TempDir(), "in.txt")
	_, err := textfile.Read(path, 8)
	require.ErrorIs(t, err, os.ErrNotExist)
	for raw, cause := range map[string]string{
		"123456789":                     "the file is larger than the limit of 8 bytes",
		"\xff\xfea":                     "the UTF-16 text ends in the middle of a character",
		"\xff\xfe\x00\x00a\x00\x00\x00": "the text is UTF-32; save it as UTF-8",
	} {
		require.NoError(t, os.WriteFile(path, []byte(raw), 0o600))
		_, err := textfile.Read(path, 8)
		require.EqualError(t, err, path+": "+cause)
	}
}
