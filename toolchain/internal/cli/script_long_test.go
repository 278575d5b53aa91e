//go:build long

package cli

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLongScripts(t *testing.T) { runScripts(t, "testdata/long") }

// TestProgramsManual follows docs/programs.md from top to bottom, with toy keys.
func TestProgramsManual(t *testing.T) {
	page, err := os.ReadFile("../../../docs/programs.md")
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	printed := map[string]string{}
	for _, block := range regexp.MustCompile("(?s)```(c|sh)\n(.*?)```").FindAllStringSubmatch(strings.ReplaceAll(string(page), "\r\n", "\n"), -1) {
		if language, text := block[1], block[2]; language == "c" {
			require.NoError(t, os.WriteFile(strings.Fields(text)[1], []byte(text), 0o600))
			continue
		}
		for line := range strings.Lines(block[2]) {
			args := strings.Fields(line)[1:]
			if args[0] == "try" || args[0] == "genkey" {
				args = slices.Insert(args, 1, "--insecure-test-parameters")
			}
			var stdout, stderr strings.Builder
			require.Zero(t, Main(t.Context(), args, &stdout, &stderr), "%s%s", line, &stderr)
			printed[args[0]] = stdout.String()
		}
	}
	assert.Contains(t, printed["try"], "x8\t7\n")
	assert.Equal(t, "largest\t4\n", printed["emu"])
	assert.Contains(t, printed["dec"], "x8\t1\nband\t\"B\"\n")
}
