package api

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/vsp/vsp/toolchain/internal/service/store"
)

const (
	// maxTransfers is how many files of one client may be on their way at a desk.
	maxTransfers = 8
	// A transfer that has been idle for stalled gives way to a new one; after abandoned it goes in any case.
	stalled   = 20 * time.Second
	abandoned = 2 * time.Minute

	partPattern = "vsp-*.part"
)

var errNoTransfer = errors.New("no such transfer")

// transfers are the files that pass a desk in parts. Uploads wait on its disk, so that nothing half sent reaches the store.
type transfers struct {
	folder string
	mu     sync.Mutex
	open   map[transferID]*transfer
}

type transferID struct {
	client, token string
	operation     operation
}

// transfer is locked by whoever works on it.
type transfer struct {
	sync.Mutex
	file       *os.File          // nil until it is needed
	stored     *store.FileReader // of a download that has no file
	dropped    bool
	size, have int64
	used       time.Time
}

// newTransfers removes what an earlier desk has left in the folder, and nothing else.
func newTransfers(folder string) (*transfers, error) {
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return nil, err
	}
	left, err := fs.Glob(os.DirFS(folder), partPattern)
	for _, name := range left {
		err = errors.Join(err, os.Remove(filepath.Join(folder, name)))
	}
	return &transfers{folder: folder, open: map[transferID]*transfer{}}, err
}

// use calls work on a transfer, which it drops when work is done with it or fails. With begin, it makes the transfer
// if there is none.
func (ts *transfers) use(id transferID, begin bool, work func(*transfer) (done bool, err error)) (err error) {
	t, err := ts.find(id, begin)
	if err != nil {
		return err
	}
	t.Lock()
	defer t.Unlock()
	if t.dropped {
		return errNoTransfer
	}
	done, err := work(t)
	t.used = time.Now()
	if done || err != nil {
		ts.mu.Lock()
		defer ts.mu.Unlock()
		ts.drop(id, t)
	}
	return err
}

func (ts *transfers) find(id transferID, begin bool) (*transfer, error) {
	ts.mu.Lock()
	defer ts.mu.Unlock()
	if t, found := ts.open[id]; found {
		return t, nil
	} else if !begin {
		return nil, errNoTransfer
	}
	count := 0
	for other, t := range ts.open {
		if other.client == id.client && !ts.dropIfIdle(other, t, stalled) {
			count++
		}
	}
	if count >= maxTransfers {
		return nil, errBusy
	}
	ts.open[id] = &transfer{used: time.Now()}
	return ts.open[id], nil
}

// spool gives a transfer a file, unless it has one.
func (ts *transfers) spool(t *transfer) (err error) {
	if t.file == nil {
		t.file, err = os.CreateTemp(ts.folder, partPattern)
	}
	return err
}

func (t *transfer) removeFile() {
	if t.file != nil {
		_, _ = t.file.Close(), os.Remove(t.file.Name()) // else the next start removes it
		t.file = nil
	}
}

// drop needs both locks.
func (ts *transfers) drop(id transferID, t *transfer) {
	t.removeFile()
	t.dropped = true
	delete(ts.open, id)
}

func (ts *transfers) dropIfIdle(id transferID, t *transfer, idle time.Duration) bool {
	if !t.TryLock() {
		return false
	}
	defer t.Unlock()
	if time.Since(t.used) < idle {
		return false
	}
	ts.drop(id, t)
	return true
}

func (ts *transfers) dropIdle(idle time.Duration) {
	ts.mu.Lock()
	defer ts.mu.Unlock()
	for id, t := range ts.open {
		ts.dropIfIdle(id, t, idle)
	}
}

// expire drops abandoned transfers until the context ends.
func (ts *transfers) expire(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(abandoned / 4):
			ts.dropIdle(abandoned)
		}
	}
}
