package store

import (
	"context"
	"encoding/hex"
	"errors"
	"slices"
	"time"

	"github.com/vsp/vsp/toolchain/internal/protocol"
)

const (
	jobPrefix = "job."
	idBytes   = 8
	// rememberedResumes is how many requests to resume a record recognizes when they come again.
	rememberedResumes = 64
)

// What belongs to another client is refused exactly as what does not exist.
const (
	ErrNoJob = Refusal("you have no job of that id; 'vsp remote status' lists yours")
	ErrNoKey = Refusal("you have no key of that id; 'vsp remote status' lists yours")
)

// State is where a job stands.
type State string

// The states. A job leaves the last three only when it is resumed.
const (
	Queued    State = "queued"
	Running   State = "running"
	Finished  State = "finished"
	Failed    State = "failed"
	Cancelled State = "cancelled"
)

// Active reports whether the job waits for a worker or has one.
func (s State) Active() bool { return s == Queued || s == Running }

// Status is what a client may know of its job. Cycles count from when the job was encrypted.
type Status struct {
	ID        string        `json:"id"`
	KeyID     string        `json:"key_id"`
	State     State         `json:"state"`
	Cycles    int           `json:"cycles"`
	Saved     int           `json:"saved_cycles"` // of the last checkpoint
	Target    int           `json:"target_cycles"`
	CycleTime time.Duration `json:"cycle_ns,omitempty"`
	Reason    string        `json:"reason,omitempty"` // why the last attempt failed
	Submitted time.Time     `json:"submitted"`
	// Place is 1 for the queued job that a worker takes next. It is worked out for a client, and never stored.
	Place int `json:"place,omitempty"`
	// Function is the name of the published function that the job runs, if it does.
	Function string `json:"function,omitempty"`
}

// Left estimates the running time that remains. It is 0 until a worker has timed a cycle.
func (s Status) Left() time.Duration {
	if !s.State.Active() {
		return 0
	}
	return time.Duration(min(float64(s.Target-s.Cycles)*float64(s.CycleTime), 1<<62))
}

// Unfinished says why a job that has ended has no result. For any other it returns nil.
func (s Status) Unfinished() error {
	switch {
	case s.State == Failed:
		return Refusef("the job failed: %s", s.Reason)
	case s.State == Cancelled && s.Reason != "":
		return Refusef("the job was cancelled at cycle %d: %s", s.Saved, s.Reason)
	case s.State == Cancelled && s.Function != "":
		return Refusef("the job was cancelled at cycle %d; 'vsp remote resume -c 0' goes on from there", s.Saved)
	case s.State == Cancelled:
		return Refusef("the job was cancelled at cycle %d; 'vsp remote resume' goes on from there, and with -c 0 makes its result", s.Saved)
	}
	return nil
}

// Job is a job's record.
type Job struct {
	Status
	Client   string    `json:"client"`
	Start    int       `json:"start_cycles"` // of the file that was submitted
	Key      File      `json:"key"`
	Snapshot File      `json:"snapshot"` // at first the file that was submitted
	Result   File      `json:"result,omitzero"`
	Claim    string    `json:"claim,omitempty"`    // the token of the one attempt that may write
	Attempts int       `json:"attempts,omitempty"` // since a checkpoint last brought progress
	Renewed  time.Time `json:"renewed,omitzero"`   // by the worker's clock, so only for show
	Resumes  []string  `json:"resumes,omitempty"`  // the tokens of the latest requests
}

// Report returns the status for the client. A job whose worker has been silent for a lease waits for another.
func (j Job) Report(lease time.Duration) Status {
	if j.State == Running && time.Since(j.Renewed) > lease {
		j.leave(Queued)
		j.Reason = silentWorker
	}
	return j.Status
}

// name is the end of the job's subjects.
func (j *Job) name() string { return j.Client + "." + j.ID }

// leave ends an attempt, whose cycles since the checkpoint are lost.
func (j *Job) leave(state State) { j.State, j.Cycles = state, j.Saved }

// aim sets the target to some cycles after from.
func (j *Job) aim(limits Limits, from, cycles int) error {
	if used := from - j.Start; cycles < 0 || cycles > limits.Cycles-used || cycles > protocol.MaxCycles-from {
		return Refusef("%d cycles are too many: the limit is %d for a job, and this one has used %d", cycles, min(limits.Cycles, protocol.MaxCycles-j.Start), used)
	}
	j.Target = from + cycles
	return nil
}

// jobName refuses an id that could be a wildcard or another client's subject.
func jobName(client, id string) (string, error) {
	if raw, err := hex.DecodeString(id); err != nil || len(raw) != idBytes {
		return "", ErrNoJob
	}
	return client + "." + id, nil
}

// Job returns a job's record, or [ErrNoJob].
func (s *Store) Job(ctx context.Context, client, id string) (Job, error) {
	name, err := jobName(client, id)
	if err != nil {
		return Job{}, err
	}
	job, found, err := get[Job](ctx, s, jobPrefix+name)
	if err == nil && !found {
		err = ErrNoJob
	}
	return job, err
}

// Jobs returns the records of the jobs in a client's ledger.
func (s *Store) Jobs(ctx context.Context, client string, ledger Ledger) (jobs []Job, err error) {
	for _, entry := range ledger.Jobs {
		if job, err := s.Job(ctx, client, entry.ID); err == nil {
			jobs = append(jobs, job)
		} else if !errors.Is(err, ErrNoJob) {
			return nil, err
		}
	}
	return jobs, nil
}

func (s *Store) updateJob(ctx context.Context, client, id string, change func(*Job) error) (Job, error) {
	name, err := jobName(client, id)
	if err != nil {
		return Job{}, err
	}
	return update(ctx, s, jobPrefix+name, func(job *Job, found bool) error {
		if !found {
			return ErrNoJob
		}
		return change(job)
	})
}

// Resume asks for more cycles, once for each token: after the target of an active job, else after its last checkpoint.
// The job of a published function only goes on to the target that it has: an answer from any other cycle would tell
// how long the function takes.
func (s *Store) Resume(ctx context.Context, client, id, token string, limits Limits, cycles int) (Status, error) {
	ledger, err := s.Ledger(ctx, client)
	if err != nil {
		return Status{}, err
	}
	i := slices.IndexFunc(ledger.Jobs, func(e Entry) bool { return e.ID == id })
	if i < 0 {
		return Status{}, ErrNoJob
	}
	fixed := ledger.Jobs[i].Function != ""
	if fixed && cycles != 0 {
		return Status{}, Refusal("a published function runs a fixed number of cycles; -c 0 goes on with a job that has failed or been cancelled")
	}
	if job, err := s.Job(ctx, client, id); err != nil {
		return Status{}, err
	} else if !job.State.Active() {
		// The message of its last attempt may still be out, and would stand in the way of a new one.
		if err := s.purge(ctx, s.queue, queuePrefix+job.name()); err != nil {
			return Status{}, err
		}
	}
	if _, err := s.updateJob(ctx, client, id, func(job *Job) error {
		if slices.Contains(job.Resumes, token) {
			return errUnchanged
		}
		job.Resumes = append(job.Resumes[max(0, len(job.Resumes)+1-rememberedResumes):], token)
		if job.State.Active() {
			return job.aim(limits, job.Target, cycles)
		}
		if fixed && job.State == Finished {
			return Refusal("the job has already finished")
		}
		job.State, job.Attempts, job.Reason = Queued, 0, ""
		if fixed {
			return nil
		}
		return job.aim(limits, job.Saved, cycles)
	}); err != nil {
		return Status{}, err
	}
	return s.Confirm(ctx, client, id)
}

// Cancel stops an active job at its last checkpoint, and leaves any other as it is. The reason is for its client.
func (s *Store) Cancel(ctx context.Context, client, id, reason string) (Status, error) {
	job, err := s.updateJob(ctx, client, id, func(job *Job) error {
		if !job.State.Active() {
			return errUnchanged
		}
		job.leave(Cancelled)
		job.Reason = reason
		return nil
	})
	return job.Status, err
}

// Delete stops a job and removes it with its files.
func (s *Store) Delete(ctx context.Context, client, id string) error {
	// Once it is cancelled, no worker gives the job other files.
	if _, err := s.Cancel(ctx, client, id, ""); err != nil {
		return err
	}
	job, err := s.Job(ctx, client, id)
	if err != nil {
		return err
	}
	if _, err := update(ctx, s, ledgerPrefix+client, func(ledger *Ledger, _ bool) error {
		ledger.Jobs = slices.DeleteFunc(ledger.Jobs, func(e Entry) bool { return e.ID == job.ID })
		return nil
	}); err != nil {
		return err
	}
	return s.erase(ctx, job)
}

// erase removes a job that no ledger lists.
func (s *Store) erase(ctx context.Context, job Job) error {
	if err := s.purge(ctx, s.stateLog, statePrefix+jobPrefix+job.name()); err != nil {
		return err
	}
	s.discard(ctx, job.Snapshot, job.Result)
	return s.purge(ctx, s.queue, queuePrefix+job.name())
}
