package api

import (
	"context"
	"net"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

// link is a connection to a NATS server that has no socket. While it is stalled, a write waits for the test to end.
type link struct {
	net.Conn
	t       *testing.T
	node    *server.Server
	stalled atomic.Bool
}

func (l *link) InProcessConn() (_ net.Conn, err error) {
	l.Conn, err = l.node.InProcessConn()
	return l, err
}

func (l *link) Write(p []byte) (int, error) {
	if l.stalled.Load() {
		<-l.t.Context().Done()
	}
	return l.Conn.Write(p)
}

// newClient returns a client whose requests go to desk. A desk that returns nil does not answer.
func newClient(t *testing.T, desk func(request) *response) (*Client, *link) {
	node, err := server.NewServer(&server.Options{DontListen: true, NoSigs: true})
	require.NoError(t, err)
	node.Start()
	t.Cleanup(node.Shutdown)
	require.True(t, node.ReadyForConnections(time.Minute))
	l := &link{t: t, node: node}
	conn, err := nats.Connect("", nats.InProcessServer(l))
	require.NoError(t, err)
	t.Cleanup(conn.Close)
	_, err = conn.Subscribe(access.RequestSubject("alice", anyDesk), func(message *nats.Msg) {
		r, _, err := decode[request](message.Data)
		assert.NoError(t, err)
		if answer := desk(r); answer != nil {
			encoded, err := encode(*answer, nil)
			assert.NoError(t, err)
			assert.NoError(t, message.Respond(encoded))
		}
	})
	require.NoError(t, err)
	return NewClient(conn, access.Party{Name: "alice"}), l
}

func TestPatienceEndsTheWaitForAnAnswer(t *testing.T) {
	client, link := newClient(t, func(request) *response { return nil })
	client.Patience = time.Millisecond
	for _, stalled := range []bool{false, true, true} {
		link.stalled.Store(stalled)
		// A client that waited for its first attempt to time out would be cancelled.
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(answerTimeout*9/10, cancel)
		_, err := client.Status(ctx, "id")
		assert.EqualError(t, err, "the service does not answer")
	}
}

func TestRepeatedDeleteSucceedsOnlyForWhatWasThere(t *testing.T) {
	// Each request is carried out, and the first answer to it is lost.
	stored, seen := map[string]bool{"job": true, "key": true}, map[string]bool{}
	client, _ := newClient(t, func(r request) *response {
		answer := &response{}
		switch {
		case r.Operation == opList && stored["key"]:
			answer.Account = &Account{Keys: []Key{{ID: "key"}}}
		case r.Operation == opList:
		case !stored[r.ID] && r.Operation == opDeleteKey:
			answer.Refusal = string(store.ErrNoKey)
		case !stored[r.ID]:
			answer.Refusal = string(store.ErrNoJob)
		case r.Operation != opStatus:
			delete(stored, r.ID)
		}
		if !seen[r.Token] {
			seen[r.Token], answer = true, &response{Trouble: "lost"}
		}
		return answer
	})
	assert.ErrorIs(t, client.Delete(t.Context(), "mistyped"), store.ErrNoJob)
	assert.ErrorIs(t, client.DeleteKey(t.Context(), "mistyped"), store.ErrNoKey)
	assert.NoError(t, client.Delete(t.Context(), "job"))
	assert.NoError(t, client.DeleteKey(t.Context(), "key"))
	assert.ErrorIs(t, client.Delete(t.Context(), "job"), store.ErrNoJob)
	assert.ErrorIs(t, client.DeleteKey(t.Context(), "key"), store.ErrNoKey)
}
