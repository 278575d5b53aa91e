//go:build unix

package atomicfile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestReplacedFileKeepsItsMode(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0o077))
	path := filepath.Join(t.TempDir(), "shared")
	require.NoError(t, Write(path, text("old")))
	require.NoError(t, os.Chmod(path, 0o664))
	require.NoError(t, Write(path, text("new")))
	info, err := os.Stat(path)
	require.NoError(t, err)
	require.Equal(t, os.FileMode(0o664), info.Mode())
}

func TestReplacedFileKeepsItsOwner(t *testing.T) {
	path := filepath.Join(t.TempDir(), "private")
	require.NoError(t, WritePrivate(path, text("old")))
	if err := os.Chown(path, 1234, 5678); err != nil {
		t.Skip("only root can give a file away:", err)
	}
	require.NoError(t, Write(path, text("new")))
	var stat syscall.Stat_t
	require.NoError(t, syscall.Stat(path, &stat))
	require.Equal(t, []uint32{1234, 5678, 0o600}, []uint32{stat.Uid, stat.Gid, uint32(stat.Mode & 0o777)}) //nolint:unconvert // it has 16 bits on macOS
}
