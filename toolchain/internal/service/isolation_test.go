package service_test

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/service"
	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

func TestEmbeddedServerKeepsPartiesApart(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.serve(1, nil)
	s.checkIsolation(s.add("alice", access.Client), s.add("alice.*", access.Client), s.add("rack", access.Worker))
}

// checkIsolation needs a server with a worker.
func (s *site) checkIsolation(first, second, worker *access.Profile) {
	alice, bob := s.newUser(first).register(), s.newUser(second)
	id := alice.submit(3, 4)
	alice.expect(id, 3, 4)
	before := must(alice.Account(s.Context()))

	s.checkCredentials(first)
	s.checkRequests(alice, bob, id)
	s.checkSubjects(alice, bob, id)
	s.forbidden(s.connect(worker), []string{access.RequestSubject("alice", "any"), "$KV.vsp_state.client.alice", "$KV.vsp_state.settings",
		"$JS.API.STREAM.DELETE.KV_vsp_state"}, []string{"vsp.request.>", "vsp.inbox.>"})

	assert.Equal(s, before, must(alice.Account(s.Context())))
	must(alice.Resume(s.Context(), id, 1))
	alice.expect(id, 3, 5)
}

func (s *site) checkCredentials(valid *access.Profile) {
	var transport []nats.Option
	if valid.Certificates != "" {
		roots := x509.NewCertPool()
		roots.AppendCertsFromPEM([]byte(valid.Certificates))
		transport = append(transport, nats.Secure(&tls.Config{RootCAs: roots, ServerName: valid.ServerName}))
	}
	stranger := must(nkeys.CreateUser())
	for name, credentials := range map[string]nats.Option{
		"none":              nats.Name("anonymous"),
		"a password":        nats.UserInfo("alice", "alice"),
		"an unknown key":    nats.Nkey(must(stranger.PublicKey()), stranger.Sign),
		"a wrong signature": nats.Nkey(must(must(nkeys.FromSeed([]byte(valid.Seed))).PublicKey()), stranger.Sign),
	} {
		_, err := nats.Connect(valid.Servers[0], append(transport, credentials)...)
		assert.ErrorIs(s, err, nats.ErrAuthorization, name)
	}
	seed, name, role := *valid, *valid, *valid
	seed.Seed, name.Name, role.Role = string(must(stranger.Seed())), "bob", access.Server
	for _, wrong := range []access.Profile{seed, name, role} {
		_, err := wrong.Connect(s.Context(), s.logger())
		assert.ErrorIs(s, err, access.ErrRefused)
	}
}

// checkRequests has Bob ask for Alice's job and key.
func (s *site) checkRequests(alice, bob *user, id string) {
	ctx := s.Context()
	for _, id := range []string{id, "*", ">", "", "alice." + id, id + ".>"} {
		_, status := bob.Status(ctx, id)
		_, result := bob.Result(ctx, id, unwatched)
		_, snapshot := bob.Snapshot(ctx, id, unwatched)
		_, resume := bob.Resume(ctx, id, 1)
		_, cancel := bob.Cancel(ctx, id)
		for _, err := range []error{status, result, snapshot, resume, cancel, bob.Delete(ctx, id)} {
			assert.ErrorIs(s, err, store.ErrNoJob, id)
		}
	}
	const deletion = `{"version": 1, "operation": %q, "token": "t", "id": %q}`
	for _, id := range []string{id, alice.secret.KeyID.String(), "*", ">", "", "alice." + id} {
		assert.EqualValues(s, store.ErrNoJob, bob.raw(fmt.Sprintf(deletion, "delete", id), nil).Refusal, id)
		assert.EqualValues(s, store.ErrNoKey, bob.raw(fmt.Sprintf(deletion, "delete-key", id), nil).Refusal, id)
	}
	_, err := bob.Submit(ctx, alice.job(1), 1, unwatched)
	assert.ErrorContains(s, err, "which you have not registered")
	account := must(bob.Account(ctx))
	assert.Empty(s, account.Jobs)
	assert.Empty(s, account.Keys)

	// A key with the id of Alice's is Bob's alone, in the store and in the worker's cache.
	bob.secret.KeyID = alice.secret.KeyID
	bob.key = stored(bob.secret.NewBootstrapKey(nil).Write)
	bob.expect(bob.register().submit(7, 3), 7, 3)
}

// checkSubjects has Bob use NATS directly.
func (s *site) checkSubjects(alice, bob *user, id string) {
	record := "$KV.vsp_state.job.alice." + id
	own := access.RequestSubject(bob.profile.Token(), "any")
	s.forbidden(s.connect(bob.profile), []string{
		access.RequestSubject("alice", "any"), access.RequestSubject("*", "any"), own + ".more", alice.conn.NewInbox(), bob.conn.NewInbox(),
		record, "$O.vsp_files.M.x", "vsp.queue.alice." + id, "$JS.ACK.vsp_queue.workers.1.1.1.1.0", "$JS.API.INFO", "$JS.API.STREAM.NAMES",
		"$JS.API.STREAM.MSG.GET.KV_vsp_state", "$JS.API.DIRECT.GET.OBJ_vsp_files", "$JS.API.STREAM.PURGE.vsp_queue",
		"$JS.API.CONSUMER.CREATE.OBJ_vsp_files", "$JS.API.CONSUMER.MSG.NEXT.vsp_queue.workers", "$SYS.REQ.ACCOUNT.PING.CONNZ",
	}, []string{
		">", "*.*.*.*", "vsp.>", "vsp.inbox.>", "vsp.inbox.client.*.>", "vsp.inbox.client.alice.>", "vsp.inbox.server.>", "_INBOX.>",
		access.RequestSubject("alice", "any"), own, "$KV.>", "$O.>", "$JS.>", "$SYS.>",
	})

	// Neither an answer nor a trace may be sent where the client itself cannot publish.
	overheard := must(alice.conn.SubscribeSync(alice.conn.NewInbox()))
	require.NoError(s, alice.conn.Flush())
	list := []byte(`{"version": 1, "operation": "list", "token": "t"}`)
	targets := []string{record, "$KV.vsp_state.client.alice", access.RequestSubject("alice", "any"), overheard.Subject}
	for _, target := range targets {
		require.NoError(s, bob.conn.PublishRequest(own, target, list))
		require.NoError(s, bob.conn.PublishMsg(&nats.Msg{Subject: own, Reply: bob.conn.NewInbox(), Data: list, Header: nats.Header{"Nats-Trace-Dest": {target}}}))
	}
	await(s, "the requests to be dropped", func() bool {
		return len(s.log.events("request dropped: its reply subject is not the client's")) == len(targets)
	})
	must(bob.Account(s.Context()))
	_, err := overheard.NextMsg(100 * time.Millisecond)
	assert.ErrorIs(s, err, nats.ErrTimeout)
}

// forbidden checks that NATS itself refuses each subject.
func (s *site) forbidden(conn *nats.Conn, publish, subscribe []string) {
	refused := func(format, subject string) {
		require.NoError(s, conn.Flush())
		assert.ErrorIs(s, conn.LastError(), nats.ErrPermissionViolation)
		assert.ErrorContains(s, conn.LastError(), fmt.Sprintf(format, subject))
	}
	for _, subject := range publish {
		require.NoError(s, conn.PublishRequest(subject, conn.NewInbox(), nil))
		refused("Publish to %q", subject)
	}
	for _, subject := range subscribe {
		must(conn.SubscribeSync(subject))
		refused("Subscription to %q", subject)
	}
	for _, subject := range subscribe {
		must(conn.QueueSubscribeSync(subject, "desks"))
		refused("Subscription to %q using queue", subject)
	}
}

type rawAnswer struct {
	Refusal, Trouble, Desk string
	Restart                bool
	Job                    store.Status
}

// raw sends a request without the checks of the client.
func (u *user) raw(head string, part []byte) (answer rawAnswer) {
	reply := must(u.conn.Request(access.RequestSubject(u.profile.Token(), "any"), slices.Concat([]byte(head+"\n"), part), time.Minute))
	line, _, _ := bytes.Cut(reply.Data, []byte("\n"))
	require.NoError(u, json.Unmarshal(line, &answer))
	return answer
}

func (u *user) rawUpload(operation, token string, offset int, part []byte) rawAnswer {
	return u.raw(fmt.Sprintf(`{"version": 1, "operation": %q, "token": %q, "offset": %d, "cycles": 2}`, operation, token, offset), part)
}

func TestServerChecksWhatTheClientWouldHave(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.serve(0, nil)
	alice := s.join("alice")
	secret, job, key := stored(alice.secret.Write), alice.job(1), newOwner().key

	_, err := alice.Register(t.Context(), secret, unwatched)
	assert.ErrorContains(t, err, "must never be sent")
	assert.Empty(t, s.log.events("request refused"), "the secret key was sent")
	for _, operation := range []string{"register", "submit"} {
		assert.Contains(t, alice.rawUpload(operation, "t", 0, secret).Refusal, "this is a secret key")
		assert.Contains(t, alice.rawUpload(operation, "t", 0, nil).Refusal, "the file is empty")
	}
	for operation, file := range map[string][]byte{"register": key, "submit": job} {
		flipped := slices.Clone(file)
		flipped[len(file)/2] ^= 1
		assert.Contains(t, alice.rawUpload(operation, "t", 0, flipped).Refusal, "fails its checksum")
		assert.Contains(t, alice.rawUpload(operation, "t", 0, append(file, 0)).Refusal, "something was appended")

		assert.NotEmpty(t, alice.rawUpload(operation, "long", 0, file[:200]).Desk)
		assert.Contains(t, alice.rawUpload(operation, "long", 200, file).Refusal, "longer than its header says")
		assert.NotEmpty(t, alice.rawUpload(operation, "gap", 0, file[:200]).Desk)
		assert.True(t, alice.rawUpload(operation, "gap", 300, file[300:]).Restart)
		assert.NotEmpty(t, alice.rawUpload(operation, "swap", 0, file[:200]).Desk)
		assert.Contains(t, alice.rawUpload(operation, "swap", 1, slices.Concat(secret[1:], file[len(secret):])).Refusal, "this is a secret key")
	}
	for head, want := range map[string]string{
		``: "malformed", `{"version": 1, "operation": "list"}`: "malformed", `{"version": 2}`: "have the server upgraded",
		`{"version": 1, "operation": "submit", "token": "t", "offset": -1}`: "malformed",
		`{"version": 1, "operation": "purge", "token": "t"}`:                "does not know the request",
	} {
		assert.Contains(t, alice.raw(head, nil).Refusal, want)
	}
	account := must(alice.Account(t.Context()))
	assert.Empty(t, account.Jobs)
	assert.Len(t, account.Keys, 1)
	assert.Empty(t, must(os.ReadDir(s.dir.Path("transfers"))))

	for i := range 8 {
		require.NotEmpty(t, alice.rawUpload("submit", fmt.Sprint(i), 0, job[:200]).Desk)
	}
	assert.Contains(t, alice.rawUpload("submit", "ninth", 0, job[:200]).Trouble, "too many")
	bob := s.join("bob")
	assert.True(t, bob.rawUpload("submit", "0", 200, job[200:]).Restart)
}

func TestRepeatedRequestsCountOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.serve(2, nil)
	alice := s.join("alice")
	job := alice.job(3)
	id := alice.rawUpload("submit", "same", 0, job).Job.ID
	for range 3 {
		assert.Equal(t, id, alice.rawUpload("submit", "same", 0, job).Job.ID)
		for _, token := range []string{"a", "b"} {
			assert.Empty(t, alice.raw(fmt.Sprintf(`{"version": 1, "operation": "resume", "token": %q, "id": %q, "cycles": 5}`, token, id), nil).Refusal)
		}
		alice.expect(id, 3, 2+5+5)
	}
	assert.Len(t, must(alice.Account(t.Context())).Jobs, 1)
}

func TestRevoke(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.serve(0, nil)
	alice, rack := s.join("alice"), s.add("rack", access.Worker)
	id := alice.submit(1, forever)
	stopped := make(chan error, 1)
	s.background(func(ctx context.Context) error {
		stopped <- service.Work(ctx, rack, oneThread(1), s.logger())
		return nil
	})
	s.log.await(t, "job started")

	must(s.dir.Revoke("alice"))
	must(s.dir.Revoke("rack"))
	_, err := alice.profile.Connect(s.Context(), s.logger())
	assert.ErrorIs(t, err, access.ErrRefused)
	await(t, "both to be shut out", func() bool { return alice.conn.IsClosed() && len(stopped) > 0 })
	_, err = alice.Status(t.Context(), id)
	assert.ErrorIs(t, err, access.ErrRefused)
	assert.ErrorIs(t, <-stopped, access.ErrRefused)

	assert.Equal(t, id, s.log.await(t, "job cancelled").Job)
	status := s.newUser(s.add("alice", access.Client)).status(id)
	assert.Equal(t, store.Cancelled, status.State)
	assert.Equal(t, "its client was revoked", status.Reason)
}
