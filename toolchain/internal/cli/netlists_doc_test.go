package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// TestNetlistsManual makes a script of the page: a block whose first line is a comment with a name is that file,
// and a console block is commands with what they print. Only the keys differ, in having the test parameters.
func TestNetlistsManual(t *testing.T) {
	page, err := os.ReadFile("../../../docs/netlists.md")
	require.NoError(t, err)
	script, files := "[!oracle:yosys] skip\n", ""
	blocks := regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(strings.ReplaceAll(string(page), "\r\n", "\n"), -1)
	require.NotEmpty(t, blocks)
	for i, block := range blocks {
		if block[1] != "console" {
			files += fmt.Sprintf("-- %s --\n%s", strings.Fields(block[2])[1], block[2])
			continue
		}
		for j, step := range strings.Split(block[2], "$ ")[1:] {
			line, output, _ := strings.Cut(step, "\n")
			script += fmt.Sprintf("exec %s\ncmp stdout want%d.%d\n", strings.Replace(line, "genkey", "genkey --insecure-test-parameters", 1), i, j)
			files += fmt.Sprintf("-- want%d.%d --\n%s", i, j, output)
		}
	}
	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "netlists.txtar"), []byte(script+files), 0o600))
	runScripts(t, folder)
}
