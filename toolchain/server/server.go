// Package server runs encrypted jobs in this process, as 'vsp run' does. It never sees a secret key.
package server

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/client"
	"github.com/vsp/vsp/toolchain/internal/box"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/snapshot"
)

// SnapshotFile is where a run saves itself, so that it outlasts its process.
type SnapshotFile box.Box[snapshot.File]

// LockSnapshot keeps other runs from a file, which need not exist, until it is closed. To go on from that very file,
// lock it first, and then read it with [client.ReadJob].
func LockSnapshot(path string) (*SnapshotFile, error) {
	file, err := snapshot.Open(path)
	return box.Seal[SnapshotFile](file), err
}

// Close lets other runs have the file.
func (f *SnapshotFile) Close() { box.Open(f).Close() }

// Options control [Run]. The zero value computes on all processors, and writes no file.
type Options struct {
	// Engine says how to evaluate. It never changes a result.
	Engine eval.Options

	// Snapshot, unless nil, gets the run at its start, at intervals, and at its end. What it held of another run is
	// renamed, and a disk that is full for a while does not end the run.
	Snapshot *SnapshotFile
	// Interval is the time between snapshots. 0 means ten seconds.
	Interval time.Duration

	// The callbacks may be nil.

	// Ready is called before the first cycle. predict measures this machine, and returns the time of a cycle and the
	// threads that share it.
	Ready func(predict func() (cycle time.Duration, threads int))
	// Progress is told after each cycle how many this run has done.
	Progress func(done int)
	// Notice is told what becomes of the snapshot's file. A warning is about work that may be at risk.
	Notice func(text string, warning bool)
}

// Run takes a job through exactly so many more cycles: it cannot see a program halt. It returns the result, and the
// job that goes on from there.
//
// When the context ends, Run finishes the mapping or the cycle in hand, and returns that job with the context's error.
// If only the last write of the snapshot fails, it returns both with that error.
func Run(ctx context.Context, key *client.BootstrapKey, job *client.Job, cycles int, options Options) (*client.Result, *client.Job, error) {
	first := job.Cycles()
	if cycles < 0 || cycles > protocol.MaxCycles-first {
		return nil, nil, fmt.Errorf("a run may reach at most %d cycles, and cannot go back", protocol.MaxCycles)
	}
	if box.Open(job).Core == "" && options.Engine.Cycles == 0 {
		options.Engine.Cycles = max(1, cycles) // a core's mapping serves for all programs, so it always repays the search
	}
	runner, err := protocol.NewRunner(box.Open(key), box.Open(job), options.Engine)
	if err != nil {
		return nil, nil, err
	}
	hooks, err := options.begin(ctx, box.Open(job), first+cycles)
	if err != nil {
		return nil, nil, err
	}
	if options.Ready != nil {
		options.Ready(runner.Predict)
	}
	if options.Progress != nil {
		hooks.Progress = func(cycle int) { options.Progress(cycle - first) }
	}
	err = runner.Run(ctx, first+cycles, hooks)
	reached := runner.Snapshot()
	if err != nil {
		return nil, box.Seal[client.Job](reached), err
	}
	// Either the snapshot or the result keeps the work, so a failure of one does not stop the other.
	if options.Snapshot != nil {
		err = box.Open(options.Snapshot).Save(reached)
	}
	result, resultErr := runner.Result()
	if resultErr != nil {
		return nil, box.Seal[client.Job](reached), resultErr
	}
	return box.Seal[client.Result](result), box.Seal[client.Job](reached), err
}

// begin saves the job, and returns the hooks that go on doing so.
func (o Options) begin(ctx context.Context, job *protocol.Job, target int) (protocol.Hooks, error) {
	if o.Snapshot == nil {
		return protocol.Hooks{}, nil
	}
	notice := o.Notice
	if notice == nil {
		notice = func(string, bool) {}
	}
	file := box.Open(o.Snapshot)
	err := file.Begin(job, target, func(aside snapshot.Aside) { notice(aside.String(), aside.Unfinished()) })
	return file.Checkpoints(ctx, cmp.Or(o.Interval, snapshot.DefaultInterval), func(err error) { notice(err.Error(), true) }), err
}
