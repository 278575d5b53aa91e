package servicecli

import (
	"cmp"
	"log/slog"
	"runtime"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/internal/cli"
	"github.com/vsp/vsp/toolchain/internal/mappings"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service"
	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/worker"
)

var workerCommand = cli.Command{
	Name:    "worker",
	Usage:   "--profile F [flags]",
	Summary: "Take jobs from a service",
	Details: "It stores no key or ciphertext on its own disk, and waits for a server that is away. On SIGINT or SIGTERM it\n" +
		"checkpoints its job, hands it back and stops.",
	Example:  "vsp worker --profile rack1.profile",
	Required: []string{"profile"},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		path := flags.String("profile", "", "the `FILE` from 'vsp serve add-worker'")
		process := addWorkerFlags(flags)
		return process.logged(func(e *cli.Env, workers service.Workers, log *slog.Logger) error {
			if workers.Count == 0 {
				return cli.Usagef("--workers must be at least 1")
			}
			profile, err := access.ReadProfile(*path, access.Worker)
			if err != nil {
				return err
			}
			ctx, stop := e.Interruptible()
			defer stop()
			return hintRefused(service.Work(ctx, profile, workers, log), *path)
		})
	},
}

// workerFlags are those of a process that runs jobs until it is stopped.
type workerFlags struct {
	count, threads, cachedKeys *int
	maxFailure                 func() (float64, error)
	logFormat                  string
	logLevel                   slog.Level
}

func addWorkerFlags(flags *pflag.FlagSet) *workerFlags {
	f := &workerFlags{}
	f.count = cli.AddCount(flags, "workers", "", 1, "run `N` jobs at once in this process")
	f.threads = cli.AddCount(flags, "threads", "", 0, "compute each job on `N` threads (default: the processors, shared among the workers)")
	f.cachedKeys = cli.AddCount(flags, "cached-keys", "", worker.DefaultCachedKeys, "keep `N` bootstrapping keys in memory")
	f.maxFailure = cli.AddFailureFlag(flags)
	flags.StringVar(&f.logFormat, "log-format", "text", "the `FORMAT` of the log on standard error: text or json")
	flags.TextVar(&f.logLevel, "log-level", slog.LevelInfo, "log from this `LEVEL` on: debug, info, warn or error")
	return f
}

// logged returns an action that runs a process with its log. A log in JSON also gets the error that ends the process,
// so that every line is JSON.
func (f *workerFlags) logged(run func(*cli.Env, service.Workers, *slog.Logger) error) cli.Action {
	return func(e *cli.Env, _ []string) error {
		options := &slog.HandlerOptions{Level: f.logLevel}
		switch f.logFormat {
		case "text":
			return f.run(e, slog.New(slog.NewTextHandler(e.Stderr, options)), run)
		case "json":
			err := f.run(e, slog.New(slog.NewJSONHandler(e.Stderr, options)), run)
			if err != nil {
				slog.New(slog.NewJSONHandler(e.Stderr, nil)).Error("cannot go on", "error", err)
				err = cli.Reported(err)
			}
			return err
		}
		return cli.Usagef("--log-format is text or json, not %q", f.logFormat)
	}
}

func (f *workerFlags) run(e *cli.Env, log *slog.Logger, run func(*cli.Env, service.Workers, *slog.Logger) error) error {
	if *f.count > eval.MaxThreads || *f.threads > eval.MaxThreads {
		return cli.Usagef("--workers and --threads are at most %d", eval.MaxThreads)
	}
	threads := cmp.Or(*f.threads, max(1, runtime.GOMAXPROCS(0)/max(1, *f.count)))
	maxFailure, err := f.maxFailure()
	if err != nil {
		return err
	}
	options := protocol.Options{Threads: threads, MaxFailure: maxFailure, Memory: mappings.Open()}
	return run(e, service.Workers{Count: *f.count, CachedKeys: *f.cachedKeys, Options: options}, log)
}
