package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestLockOutlastsWritesAndLeavesNothing(t *testing.T) {
	for _, name := range []string{"saved", strings.Repeat("é", 127)} {
		dir := t.TempDir()
		path := filepath.Join(dir, name)
		unlock, err := Lock(path)
		require.NoError(t, err)
		require.NoError(t, Write(path, func(io.Writer) error { return nil }))
		_, err = Lock(path)
		assert.ErrorIs(t, err, ErrLocked)
		link := filepath.Join(t.TempDir(), "link")
		if os.Symlink(path, link) == nil {
			_, err = Lock(link)
			assert.ErrorIs(t, err, ErrLocked)
		}
		unlock()
		left, err := os.ReadDir(dir)
		require.NoError(t, err)
		assert.Len(t, left, 1)
	}
}

func TestLockHasOneHolderAtATime(t *testing.T) {
	path := filepath.Join(t.TempDir(), "saved")
	var holders, turns atomic.Int32
	var racing sync.WaitGroup
	for range 4 {
		racing.Go(func() {
			for range 500 {
				unlock, err := Lock(path)
				if err != nil {
					assert.ErrorIs(t, err, ErrLocked)
					continue
				}
				assert.EqualValues(t, 1, holders.Add(1))
				assert.FileExists(t, lockPath(path))
				turns.Add(1)
				holders.Add(-1)
				unlock()
			}
		})
	}
	racing.Wait()
	assert.Positive(t, turns.Load())
}
