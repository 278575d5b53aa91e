package store

import (
	"context"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// Grace is how long something must lie unused before it is surely no part of a step that is still under way.
const Grace = 2 * commitTimeout

// Sweeper removes what a crash between two steps leaves behind.
type Sweeper struct {
	store  *Store
	grace  time.Duration
	unused map[string]time.Time // subjects, and when this sweeper first found them so
}

// NewSweeper returns a sweeper that removes what stays unused for the grace period.
func NewSweeper(s *Store, grace time.Duration) *Sweeper { return &Sweeper{store: s, grace: grace} }

// Sweep removes the offers that nobody has taken up, and the files and records that no ledger leads to.
func (w *Sweeper) Sweep(ctx context.Context) (removed int, err error) {
	s := w.store
	stored := map[string]jetstream.Stream{}
	for _, stream := range []jetstream.Stream{s.fileLog, s.stateLog} {
		subjects, err := s.subjects(ctx, stream)
		if err != nil {
			return 0, err
		}
		for subject := range subjects {
			stored[subject] = stream
		}
	}

	used := []string{statePrefix + settingsKey, statePrefix + roomKey, statePrefix + functionsKey}
	functions, err := s.Functions(ctx)
	if err != nil {
		return 0, err
	}
	for _, function := range functions {
		used = append(used, function.File.subjects()...)
	}
	for subject := range stored {
		client, isLedger := strings.CutPrefix(subject, statePrefix+ledgerPrefix)
		if !isLedger {
			continue
		}
		ledger, err := s.withdrawOffers(ctx, client, func(o Offer) bool { return time.Since(o.Job.Submitted) > min(w.grace, offerLife) })
		if err != nil {
			return 0, err
		}
		jobs, err := s.Jobs(ctx, client, ledger)
		if err != nil {
			return 0, err
		}
		used = append(used, subject)
		for _, key := range ledger.Keys {
			used = append(used, key.File.subjects()...)
		}
		for _, offer := range ledger.Offers {
			used = append(used, offer.Job.Snapshot.subjects()...)
		}
		for _, job := range jobs {
			used = append(append(append(used, statePrefix+jobPrefix+job.name()), job.Snapshot.subjects()...), job.Result.subjects()...)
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
		} else if err := s.purge(ctx, stream, subject); err != nil {
			return removed, err
		} else {
			removed++
		}
	}
	return removed, nil
}
