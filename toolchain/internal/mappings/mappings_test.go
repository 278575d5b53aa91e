package mappings

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func open(t *testing.T) folder {
	t.Setenv(Variable, t.TempDir())
	return Open().(folder)
}

func TestOnlyAWholeEntryOfTheSameNameAndBuildIsRecalled(t *testing.T) {
	f := open(t)
	require.Nil(t, f.Recall("pearl"))
	f.Keep("pearl", []byte{0, 1, 2})
	require.Equal(t, []byte{0, 1, 2}, Open().Recall("pearl"))
	require.Nil(t, folder{f.path, "another build"}.Recall("pearl"))

	whole, err := os.ReadFile(f.file("pearl"))
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(f.file("ruby"), whole, 0o600))
	require.Nil(t, f.Recall("ruby"))
	for i := range whole {
		damaged := append([]byte{}, whole...)
		damaged[i] ^= 1
		for _, contents := range [][]byte{damaged, whole[:i]} {
			require.NoError(t, os.WriteFile(f.file("pearl"), contents, 0o600))
			require.Nil(t, f.Recall("pearl"))
		}
	}
}

func TestTheFolderStaysSmall(t *testing.T) {
	f := open(t)
	require.NoError(t, os.MkdirAll(f.path, 0o700))
	for i := range maxEntries + 5 {
		require.NoError(t, os.WriteFile(f.file(fmt.Sprint(i)), nil, 0o600))
	}
	f.Keep("newest", []byte{1})
	files, err := os.ReadDir(f.path)
	require.NoError(t, err)
	require.Len(t, files, maxEntries)
}

func TestNoFolderIsNoError(t *testing.T) {
	t.Setenv(Variable, "off")
	require.Nil(t, Open())
	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	t.Setenv(Variable, file)
	Open().Keep("pearl", []byte{1})
	require.Nil(t, Open().Recall("pearl"))
}
