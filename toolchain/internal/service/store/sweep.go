package store

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// Grace is how long something must lie unused before it is surely no part of a step that is still under way.
const Grace = 2 * commitTimeout

// Sweeper mends what a crash between two steps leaves behind.
type Sweeper struct {
	store  *Store
	grace  time.Duration
	unused map[string]time.Time // subjects, and when this sweeper first found them so
}

// NewSweeper returns a sweeper that removes what stays unused for the grace period.
func NewSweeper(s *Store, grace time.Duration) *Sweeper { return &Sweeper{store: s, grace: grace} }

// Sweep queues the active jobs that have no message, and removes the files and records that no ledger leads to.
func (w *Sweeper) Sweep(ctx context.Context) (queued, removed int, err error) {
	s := w.store
	stored := map[string]jetstream.Stream{}
	for _, stream := range []jetstream.Stream{s.fileLog, s.stateLog} {
		var info *jetstream.StreamInfo
		if err := retry(ctx, 5*requestTimeout, func(ctx context.Context) (err error) {
			info, err = stream.Info(ctx, jetstream.WithSubjectFilter(">"))
			return err
		}); err != nil {
			return 0, 0, err
		}
		for subject := range info.State.Subjects {
			stored[subject] = stream
		}
	}

	used := []string{statePrefix + settingsKey}
	for subject := range stored {
		client, isLedger := strings.CutPrefix(subject, statePrefix+ledgerPrefix)
		if !isLedger {
			continue
		}
		ledger, err := s.Ledger(ctx, client)
		if err != nil {
			return queued, 0, err
		}
		jobs, err := s.Jobs(ctx, client, ledger)
		if err != nil {
			return queued, 0, err
		}
		used = append(used, subject)
		for _, key := range ledger.Keys {
			used = append(used, key.File.subjects()...)
		}
		for _, job := range jobs {
			used = append(append(append(used, statePrefix+jobPrefix+job.name()), job.Snapshot.subjects()...), job.Result.subjects()...)
			if mended, err := s.requeue(ctx, job); err != nil {
				return queued, 0, err
			} else if mended {
				queued++
			}
		}
	}
	for _, subject := range used {
		delete(stored, subject)
	}

	earlier := w.unused
	w.unused = map[string]time.Time{}
	for subject, stream := range stored {
		if since, seen := earlier[subject]; !seen {
			w.unused[subject] = time.Now()
		} else if time.Since(since) < w.grace {
			w.unused[subject] = since
		} else if err := purge(ctx, stream, subject); err != nil {
			return queued, removed, err
		} else {
			removed++
		}
	}
	return queued, removed, nil
}

// requeue queues a job that is active and has no message.
func (s *Store) requeue(ctx context.Context, job Job) (bool, error) {
	if !job.State.Active() {
		return false, nil
	}
	if _, err := s.queue.GetLastMsgForSubject(ctx, queuePrefix+job.name()); !errors.Is(err, jetstream.ErrMsgNotFound) {
		return false, err
	}
	// Most likely it has just finished.
	job, err := s.Job(ctx, job.Client, job.ID)
	if errors.Is(err, ErrNoJob) || err == nil && !job.State.Active() {
		return false, nil
	} else if err != nil {
		return false, err
	}
	return true, s.enqueue(ctx, job.name())
}
