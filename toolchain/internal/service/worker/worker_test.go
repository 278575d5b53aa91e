package worker

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"log/slog"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestStoppingDoesNotWaitForTheMapper(t *testing.T) {
	node := must(server.NewServer(&server.Options{DontListen: true, NoSigs: true, JetStream: true, StoreDir: t.TempDir()}))
	node.Start()
	t.Cleanup(func() { node.Shutdown(); node.WaitForShutdown() })
	require.True(t, node.ReadyForConnections(time.Minute))
	conn := must(nats.Connect("", nats.InProcessServer(node)))
	t.Cleanup(conn.Close)
	ctx, settings := t.Context(), store.DefaultSettings()
	s := must(store.Create(ctx, conn, 1, settings, nil))

	secret, design := protocol.NewSecretKey(tfhe.InsecureParameters()), &eval.Design{Netlist: netlist.New("empty")}
	var keyFile, jobFile bytes.Buffer
	require.NoError(t, secret.NewBootstrapKey(nil).Write(&keyFile))
	require.NoError(t, must(secret.Encrypt(design, &eval.Packet{}, "")).Write(&jobFile))
	require.NoError(t, s.Register(ctx, "c", settings.Limits, store.Key{ID: "k"}, keyFile.Bytes()))
	key, _ := must(s.Ledger(ctx, "c")).Key("k")
	id := must(s.Offer(ctx, "c", settings.Limits, store.Submission{Token: "t", Key: key, Contents: jobFile.Bytes(), Cycles: 1}))
	must(s.Accept(ctx, "c", settings.Limits, "t"))

	// The design is being mapped for as long as this callback runs.
	w := New(s, protocol.Options{}, 1, slog.New(slog.DiscardHandler))
	_, _ = w.programs.get(programID{sha256.Sum256(design.Append(nil)), secret.Parameters}, func() (*eval.Program, error) {
		stopped, stop := context.WithCancel(ctx)
		stop()
		assert.NoError(t, w.attempt(stopped, must(s.Next(ctx))))
		return nil, errors.New("not mapped")
	})
	job := must(s.Job(ctx, "c", id))
	assert.Equal(t, store.Queued, job.State)
	assert.Zero(t, job.Attempts)
}
