package servicecli

import (
	"log/slog"
	"runtime"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/internal/cli"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service"
	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/worker"
)

var workerCommand = cli.Command{
	Name:     "worker",
	Usage:    "--profile F [flags]",
	Summary:  "Take jobs from a service",
	Details:  "It stores nothing on its own disk. On SIGINT or SIGTERM it checkpoints its job, hands it back and stops.",
	Example:  "vsp worker --profile rack1.profile",
	Required: []string{"profile"},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		path := flags.String("profile", "", "the `FILE` from 'vsp serve add-worker'")
		process := addWorkerFlags(flags)
		return func(e *cli.Env, _ []string) error {
			workers, log, err := process.values(e)
			if err != nil {
				return err
			} else if workers.Count == 0 {
				return cli.Usagef("--workers must be at least 1")
			}
			profile, err := access.ReadProfile(*path, access.Worker)
			if err != nil {
				return err
			}
			ctx, stop := e.Interruptible()
			defer stop()
			return hintRefused(service.Work(ctx, profile, workers, log), *path)
		}
	},
}

// workerFlags are those of a process that runs jobs until it is stopped.
type workerFlags struct {
	count, threads, cachedKeys *int
	logFormat                  string
	logLevel                   slog.Level
}

func addWorkerFlags(flags *pflag.FlagSet) *workerFlags {
	f := &workerFlags{}
	f.count = cli.AddCount(flags, "workers", "", 1, "run `N` jobs at once in this process")
	f.threads = cli.AddCount(flags, "threads", "", 0, "compute each job on `N` threads (default: the processors, shared among the workers)")
	f.cachedKeys = cli.AddCount(flags, "cached-keys", "", worker.DefaultCachedKeys, "keep `N` bootstrapping keys in memory")
	flags.StringVar(&f.logFormat, "log-format", "text", "the `FORMAT` of the log on standard error: text or json")
	flags.TextVar(&f.logLevel, "log-level", slog.LevelInfo, "log from this `LEVEL` on: debug, info, warn or error")
	return f
}

func (f *workerFlags) values(e *cli.Env) (service.Workers, *slog.Logger, error) {
	workers := service.Workers{Count: *f.count, CachedKeys: *f.cachedKeys, Options: protocol.Options{Threads: *f.threads}}
	if *f.count > eval.MaxThreads || *f.threads > eval.MaxThreads {
		return workers, nil, cli.Usagef("--workers and --threads are at most %d", eval.MaxThreads)
	}
	if *f.threads == 0 {
		workers.Options.Threads = max(1, runtime.GOMAXPROCS(0)/max(1, *f.count))
	}
	options := &slog.HandlerOptions{Level: f.logLevel}
	switch f.logFormat {
	case "text":
		return workers, slog.New(slog.NewTextHandler(e.Stderr, options)), nil
	case "json":
		return workers, slog.New(slog.NewJSONHandler(e.Stderr, options)), nil
	}
	return workers, nil, cli.Usagef("--log-format is text or json, not %q", f.logFormat)
}
