package api

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

// maxRequests is how many requests of one client a desk works on at once, so that none crowds out the others.
const maxRequests = 16

var errBusy = errors.New("too many of your requests are under way")

// Desk answers the requests of all clients. Any number of desks may share a store.
type Desk struct {
	conn   *nats.Conn
	store  *store.Store
	limits store.Limits
	lease  time.Duration
	log    *slog.Logger
	name   string

	transfers *transfers
	checks    *checks

	subscriptions []*nats.Subscription
	ctx           context.Context
	stop          context.CancelFunc
	work          sync.WaitGroup

	mu       sync.Mutex
	requests map[string]int // under way, by client
}

// OpenDesk starts to answer. It keeps unfinished transfers in the folder.
func OpenDesk(conn *nats.Conn, s *store.Store, settings store.Settings, folder string, log *slog.Logger) (*Desk, error) {
	transfers, err := newTransfers(folder)
	if err != nil {
		return nil, err
	}
	d := &Desk{
		conn: conn, store: s, limits: settings.Limits, lease: settings.Lease, log: log, name: rand.Text(),
		transfers: transfers, checks: newChecks(), requests: map[string]int{},
	}
	d.ctx, d.stop = context.WithCancel(context.Background())
	for _, name := range []string{anyDesk, d.name} {
		subscription, err := conn.QueueSubscribe(access.RequestSubject("*", name), "desks", d.receive)
		if err != nil {
			d.Close()
			return nil, err
		}
		d.subscriptions = append(d.subscriptions, subscription)
	}
	d.work.Go(func() { d.transfers.expire(d.ctx) })
	return d, nil
}

// Close drops the requests that are under way. Their clients send them again.
func (d *Desk) Close() {
	for _, subscription := range d.subscriptions {
		_ = subscription.Unsubscribe() // it fails only once the connection is closed
	}
	d.mu.Lock()
	d.stop()
	d.mu.Unlock()
	d.work.Wait()
	d.transfers.dropIdle(0)
}

func (d *Desk) receive(message *nats.Msg) {
	client, ok := access.Requester(message.Subject, message.Reply)
	if !ok {
		d.log.Warn("request dropped: its reply subject is not the client's", "client", client)
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.ctx.Err() != nil {
		return
	}
	if d.requests[client] >= maxRequests {
		d.respond(message, response{Trouble: errBusy.Error()}, nil)
		return
	}
	d.requests[client]++
	d.work.Go(func() {
		answer, part := d.answer(client, message.Data)
		d.mu.Lock()
		d.requests[client]--
		d.mu.Unlock()
		d.respond(message, answer, part)
	})
}

func (d *Desk) respond(to *nats.Msg, answer response, part []byte) {
	encoded, err := encode(answer, part)
	if err == nil {
		err = to.Respond(encoded)
	}
	if err != nil {
		d.log.Warn("cannot answer", "error", err)
	}
}

func (d *Desk) answer(client string, message []byte) (answer response, part []byte) {
	defer func() {
		// One client's file must not take the service from the others.
		if cause := recover(); cause != nil {
			d.log.Error("request panicked", "client", client, "cause", fmt.Sprint(cause))
			answer, part = response{Refusal: "the server failed on this request"}, nil
		}
	}()
	r, part, err := decode[request](message)
	switch {
	case r.Version > version:
		err = store.Refusef("the server speaks version %d of the protocol, and this vsp %d; have the server upgraded", version, r.Version)
	case err != nil || r.Version < 1 || r.Token == "" || len(r.Token) > maxTokenBytes || r.Offset < 0:
		err = store.Refusal("the request is malformed")
	default:
		answer, part, err = d.perform(d.ctx, client, r, part)
	}
	switch {
	case err == nil:
		return answer, part
	case errors.Is(err, errNoTransfer):
		return response{Restart: true}, nil
	case store.Refused(err):
		d.log.Info("request refused", "client", client, "reason", fmt.Sprintf("%.200s", err))
		return response{Refusal: err.Error()}, nil
	}
	d.log.Warn("request failed", "client", client, "operation", r.Operation, "error", err)
	return response{Trouble: err.Error()}, nil
}

func (d *Desk) perform(ctx context.Context, client string, r request, part []byte) (answer response, _ []byte, err error) {
	event := ""
	switch r.Operation {
	case opRegister, opSubmit:
		answer, err = d.upload(ctx, client, r, part)
	case opResult, opSnapshot:
		return d.download(ctx, client, r)
	case opList:
		answer.Account, err = d.list(ctx, client)
	case opStatus:
		var job store.Job
		job, err = d.store.Job(ctx, client, r.ID)
		answer.Job = job.Report(d.lease)
	case opResume:
		event = "job resumed"
		answer.Job, err = d.store.Resume(ctx, client, r.ID, r.Token, d.limits, r.Cycles)
	case opCancel:
		event = "job cancelled"
		if answer.Job, err = d.store.Cancel(ctx, client, r.ID); err == nil && answer.Job.State != store.Cancelled {
			err = store.Refusef("the job has already %s", answer.Job.State)
		}
	case opDelete:
		event, err = "job deleted", d.store.Delete(ctx, client, r.ID)
	case opDeleteKey:
		if err = d.store.DeleteKey(ctx, client, r.ID); err == nil {
			d.log.Info("key deleted", "client", client, "key", r.ID)
		}
	default:
		err = store.Refusef("the server does not know the request %.32q; have it upgraded", r.Operation)
	}
	if err == nil && event != "" {
		d.log.Info(event, "client", client, "job", r.ID)
	}
	return answer, nil, err
}

func (d *Desk) list(ctx context.Context, client string) (*Account, error) {
	ledger, err := d.store.Ledger(ctx, client)
	if err != nil {
		return nil, err
	}
	account := &Account{Jobs: []store.Status{}, Keys: []Key{}, Limits: d.limits}
	for _, key := range ledger.Keys {
		account.Keys = append(account.Keys, Key{key.ID, key.Parameters, key.File.Size})
	}
	jobs, err := d.store.Jobs(ctx, client, ledger)
	for _, job := range jobs {
		// The whole reasons might not fit one message.
		job.Reason = fmt.Sprintf("%.80s", job.Reason)
		account.Jobs = append(account.Jobs, job.Report(d.lease))
	}
	return account, err
}
