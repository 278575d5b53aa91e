// Package service is 'vsp serve' and 'vsp worker': it joins NATS and its credentials (access), the jobs and files
// kept there (store), the requests of clients (api) and those who run the jobs (worker).
package service

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/api"
	"github.com/vsp/vsp/toolchain/internal/service/store"
	"github.com/vsp/vsp/toolchain/internal/service/worker"
)

const sweepInterval = 2 * time.Minute

// Workers says how a process runs jobs.
type Workers struct {
	Count      int // of jobs at once
	Options    protocol.Options
	CachedKeys int
}

// Config is that of a server.
type Config struct {
	Dir access.Directory
	// Listen and Advertise are for the embedded NATS, as in [access.Directory.Embed].
	Listen, Advertise string
	// Cluster, unless nil, is used in place of the embedded NATS.
	Cluster *access.Cluster
	// Replicas is how many nodes keep each job. 0 means three in a cluster, and else one.
	Replicas int
	Settings store.Settings
	Workers  Workers
}

// Serve answers clients, and runs their jobs, until the context ends.
func Serve(ctx context.Context, config Config, log *slog.Logger) error {
	lock, err := config.Dir.Lock()
	if err != nil {
		return err
	}
	defer lock.Close() //nolint:errcheck // nothing is written to it

	var conn *nats.Conn
	var address string
	if config.Cluster != nil {
		if conn, err = config.Dir.Join(*config.Cluster, log); err != nil {
			return err
		}
		defer conn.Close()
		address = strings.Join(config.Cluster.Servers, ",")
	} else {
		embedded, err := config.Dir.Embed(config.Listen, config.Advertise, log)
		if err != nil {
			return err
		}
		defer embedded.Close()
		conn, address = embedded.Conn, embedded.URL
	}
	if config.Replicas == 0 {
		if config.Replicas = 1; conn.ConnectedClusterName() != "" {
			config.Replicas = 3
		}
	}

	s, err := store.Create(ctx, conn, config.Replicas, config.Settings)
	if err != nil {
		return fmt.Errorf("cannot set up JetStream at %s with %d replicas: %w", address, config.Replicas, err)
	}
	desk, err := api.OpenDesk(conn, s, config.Settings, config.Dir.Path("transfers"), log)
	if err != nil {
		return err
	}
	defer desk.Close()
	log.Info("serving", "address", address, "dir", string(config.Dir), "workers", config.Workers.Count)

	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return sweep(ctx, s, log) })
	group.Go(func() error { return config.Workers.run(ctx, conn, s, log) })
	return group.Wait()
}

// Work runs jobs for the service of a worker's profile, until the context ends.
func Work(ctx context.Context, profile *access.Profile, workers Workers, log *slog.Logger) error {
	conn, err := profile.Connect(log)
	if err != nil {
		return err
	}
	defer conn.Close()
	s, err := store.Open(ctx, conn)
	if err != nil {
		return fmt.Errorf("cannot open the jobs that 'vsp serve' keeps at %s: %w", conn.ConnectedUrl(), err)
	}
	log.Info("taking jobs", "server", conn.ConnectedUrl(), "worker", profile.Name)
	return workers.run(ctx, conn, s, log)
}

// run also fails when the connection is closed for good, as when its credentials are revoked.
func (w Workers) run(ctx context.Context, conn *nats.Conn, s *store.Store, log *slog.Logger) error {
	group, ctx := errgroup.WithContext(ctx)
	closed := conn.StatusChanged(nats.CLOSED)
	shared := worker.New(s, w.Options, w.CachedKeys, log)
	for range w.Count {
		group.Go(func() error { return shared.Run(ctx) })
	}
	group.Go(func() error {
		select {
		case <-ctx.Done():
			return nil
		case <-closed:
			return nats.ErrConnectionClosed
		}
	})
	err := group.Wait()
	if conn.IsClosed() && errors.Is(conn.LastError(), nats.ErrAuthorization) {
		return access.ErrRefused
	}
	return err
}

func sweep(ctx context.Context, s *store.Store, log *slog.Logger) error {
	sweeper := store.NewSweeper(s, store.Grace)
	for {
		if queued, removed, err := sweeper.Sweep(ctx); err != nil && ctx.Err() == nil {
			log.Warn("cannot sweep", "error", err)
		} else if queued+removed > 0 {
			log.Info("swept", "queued", queued, "removed", removed)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(sweepInterval):
		}
	}
}
