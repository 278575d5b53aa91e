// Package snapshot keeps a run in a file, so that no work is lost: not to a kill, not to a disk that is full for a
// while, and not to a second run that names the same file.
package snapshot

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/vsp/vsp/toolchain/internal/atomicfile"
	"github.com/vsp/vsp/toolchain/internal/protocol"
)

// DefaultInterval is the time between snapshots, unless the user chooses another.
const DefaultInterval = 10 * time.Second

// File is where one run saves itself. No other run can open it meanwhile.
type File struct {
	path   string
	unlock func()
}

// Open claims the file, which need not exist. A run that goes on from the very same file must open it before it
// reads it: else it might start from a state that another run is just leaving behind.
func Open(path string) (*File, error) {
	unlock, err := atomicfile.Lock(path)
	if errors.Is(err, atomicfile.ErrLocked) {
		err = fmt.Errorf("the snapshot %w; wait for that run to end, or stop it", err)
	}
	if err != nil {
		return nil, err
	}
	return &File{path, unlock}, nil
}

// Close lets other runs have the file.
func (f *File) Close() { f.unlock() }

// Save replaces the file, whole or not at all.
func (f *File) Save(snapshot *protocol.Job) error { return protocol.WriteFile(f.path, snapshot.Write) }

// Begin saves a job as a run that is to reach the target cycle, so that a disk without room is known at once. What
// the file held of another run is set aside first; moved is told of that.
func (f *File) Begin(job *protocol.Job, target int, moved func(Aside)) error {
	if err := f.setAside(job, moved); err != nil {
		return err
	}
	return f.Save(job.Until(target))
}

// Checkpoints returns the hooks that save a run at intervals, and when the context ends it. A snapshot that cannot
// be written does not end the run: that would lose the work for certain, and there may be room again by the end.
// warn is told of the first of a row of such failures.
func (f *File) Checkpoints(ctx context.Context, interval time.Duration, warn func(error)) protocol.Hooks {
	failing := false
	return protocol.Hooks{Interval: interval, Checkpoint: func(snapshot *protocol.Job) error {
		err := f.Save(snapshot)
		if ctx.Err() != nil {
			return err
		}
		if err != nil && !failing {
			warn(fmt.Errorf("%w; the run goes on, and any earlier snapshot is whole", err))
		}
		failing = err != nil
		return nil
	}}
}
