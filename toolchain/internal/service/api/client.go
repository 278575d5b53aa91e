package api

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

// answerTimeout is the first wait for an answer. It doubles for as long as a slow link needs.
const answerTimeout = 5 * time.Second

// DefaultPatience outlasts a restart of the service.
const DefaultPatience = 2 * time.Minute

// Client asks the service for one party. Goroutines may share it.
type Client struct {
	conn  *nats.Conn
	token string
	// Patience bounds the wait for the answer to one request, which is repeated meanwhile.
	Patience time.Duration
	// Waiting is told why, when a request has been failing for some seconds.
	Waiting func(cause error)
}

// Progress is told how many of a file's bytes have passed.
type Progress func(done, total int64)

// NewClient returns a client on a connection that has the party's credentials.
func NewClient(conn *nats.Conn, party access.Party) *Client {
	return &Client{conn: conn, token: party.Token(), Patience: DefaultPatience, Waiting: func(error) {}}
}

func newRequest(op operation, id string) request {
	return request{Version: version, Operation: op, Token: rand.Text(), ID: id}
}

// exchange sends a request once.
func (c *Client) exchange(ctx context.Context, desk string, r request, part []byte) (response, []byte, error) {
	message, err := encode(r, part)
	if err != nil {
		return response{}, nil, err
	}
	// The connection's methods may block for long while it writes or reconnects, and heed no context.
	var reply *nats.Msg
	sent := make(chan error, 1)
	go func() {
		var err error
		reply, err = c.request(ctx, access.RequestSubject(c.token, desk), message)
		sent <- err
	}()
	select {
	case err = <-sent:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if errors.Is(err, nats.ErrNoResponders) && desk != anyDesk {
		return response{Restart: true}, nil, nil
	} else if err != nil {
		return response{}, nil, err
	}
	answer, part, err := decode[response](reply.Data)
	switch {
	case answer.Refusal != "":
		err = store.Refusal(answer.Refusal)
	case answer.Trouble != "":
		err = errors.New(answer.Trouble)
	}
	return answer, part, err
}

// request does not wait for an answer that is lost with the connection.
func (c *Client) request(ctx context.Context, subject string, message []byte) (*nats.Msg, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	lost := c.conn.StatusChanged(nats.RECONNECTING)
	defer c.conn.RemoveStatusListener(lost)
	go func() {
		select {
		case <-lost:
			cancel(nats.ErrConnectionReconnecting)
		case <-ctx.Done():
		}
	}()
	reply, err := c.conn.RequestWithContext(ctx, subject, message)
	if err != nil {
		err = cmp.Or(context.Cause(ctx), err)
	}
	return reply, err
}

// ask repeats a request until it has an answer, or patience runs out.
func (c *Client) ask(ctx context.Context, desk string, r request, part []byte) (answer response, received []byte, err error) {
	ctx, cancel := context.WithTimeout(ctx, c.Patience)
	defer cancel()
	told, start := false, time.Now()
	err = store.Retry(ctx, answerTimeout, c.Patience, func(attempt context.Context) (err error) {
		answer, received, err = c.exchange(attempt, desk, r, part)
		if err != nil && !store.Refused(err) && !told && ctx.Err() == nil && time.Since(start) > answerTimeout {
			told = true
			c.Waiting(c.explain(err))
		}
		return err
	})
	return answer, received, c.explain(err)
}

func (c *Client) explain(err error) error {
	switch {
	case errors.Is(err, nats.ErrNoResponders):
		return errors.New("NATS is up, but no 'vsp serve' answers")
	case errors.Is(err, nats.ErrConnectionClosed) && errors.Is(c.conn.LastError(), nats.ErrAuthorization):
		return access.ErrRefused
	case errors.Is(err, context.DeadlineExceeded) || errors.Is(err, nats.ErrReconnectBufExceeded) || errors.Is(err, nats.ErrConnectionReconnecting):
		return errors.New("the service does not answer")
	}
	return err
}

// transfer sends the requests of one file. next gives the part to send at an offset; got takes the answer, and
// returns the next offset. A transfer that its desk has lost begins again.
func (c *Client) transfer(ctx context.Context, r request, next func(offset int64) []byte, got func(offset int64, answer response, part []byte) int64) (response, error) {
	const maxRestarts = 10
	for desk, restarts := anyDesk, 0; restarts <= maxRestarts; {
		answer, part, err := c.ask(ctx, desk, r, next(r.Offset))
		if err != nil {
			return answer, err
		}
		if answer.Restart {
			desk, r.Offset, restarts = anyDesk, 0, restarts+1
			continue
		}
		if desk, r.Offset = answer.Desk, got(r.Offset, answer, part); desk == "" {
			return answer, nil
		}
	}
	return response{}, fmt.Errorf("the transfer was broken off %d times; the server's log may say why", maxRestarts)
}

func (c *Client) upload(ctx context.Context, r request, file []byte, progress Progress) (response, error) {
	// Above all, no byte of a secret key leaves this machine.
	header, err := protocol.ReadHeader(bytes.NewReader(file))
	if err == nil {
		err = header.Expect(r.Operation.kinds()...)
	}
	if err == nil {
		_, err = protocol.Verify(bytes.NewReader(file), header.Size)
	}
	if err != nil {
		return response{}, err
	}
	chunk := int64(store.ChunkSize(c.conn))
	end := func(offset int64) int64 { return min(offset+chunk, header.Size) }
	return c.transfer(ctx, r,
		func(offset int64) []byte { return file[offset:end(offset)] },
		func(offset int64, _ response, _ []byte) int64 {
			progress(end(offset), header.Size)
			return end(offset)
		})
}

func (c *Client) download(ctx context.Context, r request, progress Progress) (file []byte, err error) {
	if _, err = c.transfer(ctx, r,
		func(int64) []byte { return nil },
		func(offset int64, answer response, part []byte) int64 {
			file = append(file[:offset], part...)
			progress(int64(len(file)), answer.Size)
			return int64(len(file))
		}); err != nil {
		return nil, err
	}
	_, err = protocol.Verify(bytes.NewReader(file), protocol.MaxFileSize)
	return file, err
}

// Register sends a bootstrapping key, and reports whether the service had it already.
func (c *Client) Register(ctx context.Context, key []byte, progress Progress) (known bool, err error) {
	answer, err := c.upload(ctx, newRequest(opRegister, ""), key, progress)
	return answer.Known, err
}

// Submit sends a job or a snapshot, to run for so many cycles. Once it returns, the service will not lose the job.
func (c *Client) Submit(ctx context.Context, job []byte, cycles int, progress Progress) (store.Status, error) {
	r := newRequest(opSubmit, "")
	r.Cycles = cycles
	answer, err := c.upload(ctx, r, job, progress)
	return answer.Job, err
}

// Result fetches the result of a finished job.
func (c *Client) Result(ctx context.Context, id string, progress Progress) ([]byte, error) {
	return c.download(ctx, newRequest(opResult, id), progress)
}

// Snapshot fetches a job's last checkpoint, or the file that was submitted if it has none.
func (c *Client) Snapshot(ctx context.Context, id string, progress Progress) ([]byte, error) {
	return c.download(ctx, newRequest(opSnapshot, id), progress)
}

func (c *Client) call(ctx context.Context, r request) (store.Status, error) {
	answer, _, err := c.ask(ctx, anyDesk, r, nil)
	return answer.Job, err
}

// Account lists the client's keys and jobs.
func (c *Client) Account(ctx context.Context) (*Account, error) {
	answer, _, err := c.ask(ctx, anyDesk, newRequest(opList, ""), nil)
	return cmp.Or(answer.Account, &Account{}), err
}

// Status says how far a job is.
func (c *Client) Status(ctx context.Context, id string) (store.Status, error) {
	return c.call(ctx, newRequest(opStatus, id))
}

// Wait returns once a job is no longer active, and until then tells watch how far it is.
func (c *Client) Wait(ctx context.Context, id string, watch func(store.Status)) (store.Status, error) {
	for pause := 20 * time.Millisecond; ; pause = min(pause*5/4, time.Second) {
		status, err := c.Status(ctx, id)
		if err != nil || !status.State.Active() {
			return status, err
		}
		watch(status)
		select {
		case <-ctx.Done():
			return status, ctx.Err()
		case <-time.After(pause):
		}
	}
}

// Resume asks for more cycles.
func (c *Client) Resume(ctx context.Context, id string, cycles int) (store.Status, error) {
	r := newRequest(opResume, id)
	r.Cycles = cycles
	return c.call(ctx, r)
}

// Cancel stops a job at its last checkpoint.
func (c *Client) Cancel(ctx context.Context, id string) (store.Status, error) {
	return c.call(ctx, newRequest(opCancel, id))
}

// Delete stops a job and removes it.
func (c *Client) Delete(ctx context.Context, id string) error {
	if _, err := c.Status(ctx, id); err != nil {
		return err
	}
	return c.remove(ctx, newRequest(opDelete, id), store.ErrNoJob)
}

// DeleteKey removes a key that no job needs.
func (c *Client) DeleteKey(ctx context.Context, id string) error {
	account, err := c.Account(ctx)
	if err != nil {
		return err
	} else if !slices.ContainsFunc(account.Keys, func(k Key) bool { return k.ID == id }) {
		return store.ErrNoKey
	}
	return c.remove(ctx, newRequest(opDeleteKey, id), store.ErrNoKey)
}

// remove deletes what the caller has just seen. If that is gone, an attempt whose answer was lost has removed it.
func (c *Client) remove(ctx context.Context, r request, gone error) error {
	if _, err := c.call(ctx, r); !errors.Is(err, gone) {
		return err
	}
	return nil
}
