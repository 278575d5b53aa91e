// Package remote is the client of a service that 'vsp serve' runs: it sends keys and jobs, waits for them, and fetches
// their results. It is the only exported package that links NATS.
//
// Every call repeats its request until it has an answer, and so outlasts a restart of the service.
package remote

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/vsp/vsp/toolchain/client"
	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/api"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

// ErrCredentials says that the service does not accept the profile, as after it was revoked.
var ErrCredentials = access.ErrRefused

// Refused reports whether an error is the service's answer, such as a limit or an unknown id, and not a failure to
// get one.
func Refused(err error) bool { return store.Refused(err) }

// Options control a [Service]. The callbacks may be nil.
type Options struct {
	// Patience bounds the wait for each answer. 0 means two minutes.
	Patience time.Duration
	// Transferred is told how many bytes of a file have been sent or fetched.
	Transferred func(done, total int64)
	// Waiting is told why, when a request has been failing for some seconds.
	Waiting func(cause error)
	// Notice is told what the service says about itself, as that its disk is full, with each status.
	Notice func(text string)
}

// Service is a connection to a service. Goroutines may share it.
type Service struct {
	conn        *nats.Conn
	api         *api.Client
	transferred api.Progress
}

// Dial connects with the profile that 'vsp serve add-client' wrote.
func Dial(ctx context.Context, profilePath string, options Options) (*Service, error) {
	profile, err := access.ReadProfile(profilePath, access.Client)
	if err != nil {
		return nil, err
	}
	conn, err := profile.Connect(ctx, slog.New(slog.DiscardHandler))
	if err != nil {
		return nil, err
	}
	s := &Service{conn, api.NewClient(conn, profile.Party), func(int64, int64) {}}
	s.api.Patience = cmp.Or(options.Patience, api.DefaultPatience)
	if options.Transferred != nil {
		s.transferred = options.Transferred
	}
	if options.Waiting != nil {
		s.api.Waiting = options.Waiting
	}
	if options.Notice != nil {
		s.api.Notice = options.Notice
	}
	return s, nil
}

// Close ends the connection. It does not wait for a service that is away. Jobs go on.
func (s *Service) Close() { go s.conn.Close() }

func encode(file client.File) ([]byte, error) {
	var contents bytes.Buffer
	err := file.Write(&contents)
	return contents.Bytes(), err
}

// Register sends a bootstrapping key, once for all jobs. It reports whether the service had it already.
func (s *Service) Register(ctx context.Context, key *client.BootstrapKey) (known bool, err error) {
	file, err := encode(key)
	if err != nil {
		return false, err
	}
	return s.api.Register(ctx, file, s.transferred)
}

// Submit sends a job to run for so many cycles, and returns its id. The service will then not lose the job.
//
// An error without an id means that there is no job. With an id, the service fell silent at the last moment, and the
// job may run: [Service.Status] tells.
func (s *Service) Submit(ctx context.Context, job *client.Job, cycles int) (id string, err error) {
	file, err := encode(job)
	if err != nil {
		return "", err
	}
	return submitted(s.api.Submit(ctx, file, cycles, s.transferred))
}

func submitted(status store.Status, err error) (string, error) {
	if unconfirmed, ok := errors.AsType[*api.Unconfirmed](err); ok {
		return unconfirmed.ID, err
	}
	return status.ID, err
}

// Status says how far a job is.
func (s *Service) Status(ctx context.Context, id string) (Status, error) {
	return converted(s.api.Status(ctx, id))
}

// Wait returns once a job has finished, failed or been cancelled; [Status.Err] tells which. Until then it tells watch,
// which may be nil, how far the job is.
func (s *Service) Wait(ctx context.Context, id string, watch func(Status)) (Status, error) {
	return converted(s.api.Wait(ctx, id, func(status store.Status) {
		if watch != nil {
			watch(Status(status))
		}
	}))
}

// Fetch gets the result of a finished job. The job stays on the service until it is deleted.
func (s *Service) Fetch(ctx context.Context, id string) (*client.Result, error) {
	file, err := s.api.Result(ctx, id, s.transferred)
	if err != nil {
		return nil, err
	}
	return client.ReadResult(bytes.NewReader(file))
}

// FetchSnapshot gets a job's last checkpoint, from which any server can go on.
func (s *Service) FetchSnapshot(ctx context.Context, id string) (*client.Job, error) {
	file, err := s.api.Snapshot(ctx, id, s.transferred)
	if err != nil {
		return nil, err
	}
	return client.ReadJob(bytes.NewReader(file))
}

// Resume runs a job for more cycles: past its last checkpoint or, while it is queued or running, past its target.
func (s *Service) Resume(ctx context.Context, id string, cycles int) (Status, error) {
	return converted(s.api.Resume(ctx, id, cycles))
}

// Cancel stops a job. It keeps its last checkpoint.
func (s *Service) Cancel(ctx context.Context, id string) (Status, error) {
	return converted(s.api.Cancel(ctx, id))
}

// Delete stops a job and removes it.
func (s *Service) Delete(ctx context.Context, id string) error { return s.api.Delete(ctx, id) }

// DeleteKey removes a bootstrapping key that no job needs.
func (s *Service) DeleteKey(ctx context.Context, id string) error { return s.api.DeleteKey(ctx, id) }
