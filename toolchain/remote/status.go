package remote

import (
	"context"
	"time"

	"github.com/vsp/vsp/toolchain/internal/service/store"
)

// State is where a job stands. It is a string.
type State = store.State

// The states. Finished means that the job's cycles have run: only the secret key tells whether a program has halted.
const (
	Queued    State = "queued"
	Running   State = "running"
	Finished  State = "finished"
	Failed    State = "failed"
	Cancelled State = "cancelled"
)

// Status is what the service says of a job. Cycles count from when the job was encrypted.
type Status struct {
	ID        string        `json:"id"`
	KeyID     string        `json:"key_id"`
	State     State         `json:"state"`
	Cycles    int           `json:"cycles"`
	Saved     int           `json:"saved_cycles"` // of the last checkpoint
	Target    int           `json:"target_cycles"`
	CycleTime time.Duration `json:"cycle_ns,omitempty"`
	Reason    string        `json:"reason,omitempty"` // why the last attempt failed, or the job was cancelled
	Submitted time.Time     `json:"submitted"`
	Place     int           `json:"place,omitempty"`    // in the queue, from 1
	Function  string        `json:"function,omitempty"` // the name of the published function that the job runs
}

func converted(status store.Status, err error) (Status, error) { return Status(status), err }

// Left estimates the running time that remains. It is 0 until a worker has timed a cycle.
func (s Status) Left() time.Duration { return store.Status(s).Left() }

// Err says why a job has failed or was cancelled. For any other it returns nil.
func (s Status) Err() error { return store.Status(s).Unfinished() }

// Account is all that a client has on the service.
type Account struct {
	Jobs   []Status `json:"jobs"` // oldest first
	Keys   []Key    `json:"keys"`
	Limits Limits   `json:"limits"`
}

// Key is a registered bootstrapping key.
type Key struct {
	ID         string `json:"id"`
	Parameters string `json:"parameters"`
	Size       int64  `json:"size"` // in bytes
}

// Limits bound what one client may ask for.
type Limits struct {
	FileBytes  int64 `json:"file_bytes"`  // of an upload, a checkpoint or a result
	Nodes      int   `json:"nodes"`       // of a design
	MemoryBits int   `json:"memory_bits"` // of a design
	Cycles     int   `json:"cycles"`      // of a job, with all its resumptions
	Jobs       int   `json:"jobs"`        // stored at a time, in any state
	Keys       int   `json:"keys"`
}

// Account lists the client's jobs, keys and limits.
func (s *Service) Account(ctx context.Context) (*Account, error) {
	own, err := s.api.Account(ctx)
	if err != nil {
		return nil, err
	}
	account := &Account{Jobs: []Status{}, Keys: []Key{}, Limits: Limits(own.Limits)}
	for _, job := range own.Jobs {
		account.Jobs = append(account.Jobs, Status(job))
	}
	for _, key := range own.Keys {
		account.Keys = append(account.Keys, Key(key))
	}
	return account, nil
}
