// Package oracle runs the outside tools that the tests of the cores compare with.
package oracle

import (
	"bytes"
	"debug/elf"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

// Run runs a tool in a folder, and returns what it prints. It must succeed, and print no warning.
// The test is skipped where the tool is not installed.
func Run(t *testing.T, folder, tool string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil {
		t.Skipf("%s is not installed", tool)
	}
	var warnings bytes.Buffer
	command := exec.CommandContext(t.Context(), tool, args...)
	command.Dir, command.Stderr = folder, &warnings
	out, err := command.Output()
	require.NoError(t, err, "%s%s", out, &warnings)
	require.Empty(t, warnings.String())
	return string(out)
}

// Section returns the contents of a section of the ELF file that a tool has written.
func Section(t *testing.T, path, name string) []byte {
	t.Helper()
	file, err := elf.Open(path)
	require.NoError(t, err)
	contents, err := file.Section(name).Data()
	require.NoError(t, err)
	require.NoError(t, file.Close())
	return contents
}
