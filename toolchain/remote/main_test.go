package remote_test

import (
	"context"
	"log"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/vsp/vsp/toolchain/internal/service"
	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

// profile is that of a client of the service that runs during the tests.
var profile string

// started closes once the service says that it serves.
type started struct {
	slog.Handler
	serving chan struct{}
}

func (started) Enabled(context.Context, slog.Level) bool { return true }

func (s started) Handle(_ context.Context, record slog.Record) error {
	if record.Message == "serving" {
		close(s.serving)
	}
	return nil
}

func TestMain(m *testing.M) {
	folder := must(os.MkdirTemp("", "vsp"))
	defer os.RemoveAll(folder) //nolint:errcheck // it is temporary
	config := service.Config{
		Dir: access.Directory(filepath.Join(folder, "service")), Listen: "127.0.0.1:0",
		Settings: store.DefaultSettings(), Workers: service.Workers{Count: 1, CachedKeys: 1},
	}
	ctx, stop := context.WithCancel(context.Background())
	watch := started{slog.DiscardHandler, make(chan struct{})}
	var serving sync.WaitGroup
	serving.Go(func() {
		if err := service.Serve(ctx, config, slog.New(watch)); err != nil {
			log.Fatal(err)
		}
	})
	<-watch.serving
	profile = filepath.Join(folder, "alice.profile")
	must(config.Dir.Add(access.Party{Name: "alice", Role: access.Client}, profile))
	m.Run()
	stop()
	serving.Wait()
}
