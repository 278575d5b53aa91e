package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"time"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/client"
	"github.com/vsp/vsp/toolchain/internal/atomicfile"
	"github.com/vsp/vsp/toolchain/internal/box"
	"github.com/vsp/vsp/toolchain/internal/mappings"
	"github.com/vsp/vsp/toolchain/internal/progress"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/snapshot"
	"github.com/vsp/vsp/toolchain/server"
)

// engineFlags choose how an encrypted run is evaluated and shown.
type engineFlags struct {
	threads      *int
	mapping      string
	gateMemories bool
	failureBits  int
	effort       float64
	quiet        bool
}

func addEngineFlags(flags *pflag.FlagSet) *engineFlags {
	f := &engineFlags{}
	f.threads = AddCount(flags, "threads", "", 0, "compute on `N` threads (default: one for each processor)")
	flags.StringVar(&f.mapping, "mapping", "fastest", "the `KIND` of operations: leveled (CMUX diagrams), gates (the ten gates), or fastest")
	flags.BoolVar(&f.gateMemories, "gate-memories", false, "build the memories of gates, instead of CMUX memory")
	flags.IntVar(&f.failureBits, "failure-bits", 40, "let noise spoil a cycle with a chance of at most 2^-`N`, from 40 to 128; a higher N is slower")
	flags.Float64Var(&f.effort, "effort", 1, "search `X` times as long for a fast mapping")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress")
	return f
}

func (f *engineFlags) options() (protocol.Options, error) {
	mapping, known := map[string]eval.Mapping{"fastest": eval.Fastest, "leveled": eval.Leveled, "gates": eval.Gates}[f.mapping]
	switch {
	case !known:
		return protocol.Options{}, Usagef("--mapping is leveled, gates or fastest, not %q", f.mapping)
	case *f.threads > eval.MaxThreads:
		return protocol.Options{}, Usagef("--threads is at most %d", eval.MaxThreads)
	case f.failureBits < 40 || f.failureBits > 128:
		return protocol.Options{}, Usagef("--failure-bits is from 40 to 128, not %d", f.failureBits)
	case !(f.effort > 0 && f.effort <= 1000):
		return protocol.Options{}, Usagef("--effort is above 0 and at most 1000, not %g", f.effort)
	}
	return protocol.Options{
		Mapping: mapping, GateMemories: f.gateMemories, Threads: *f.threads,
		MaxFailure: math.Ldexp(1, -f.failureBits), Effort: f.effort, Memory: mappings.Open(),
	}, nil
}

type mappingMeter struct{ *progress.Meter }

func (m mappingMeter) Searched(done float64) { m.Set(int64(100 * done)) }

// messages is where progress goes.
func (f *engineFlags) messages(e *Env) io.Writer {
	if f.quiet {
		return io.Discard
	}
	return e.Stderr
}

// compute is [server.Run] with these flags. It shows the mapping, says how long the cycles will take, and shows those.
func (f *engineFlags) compute(ctx context.Context, e *Env, key *protocol.BootstrapKey, job *protocol.Job, cycles int,
	options server.Options) (*client.Result, *client.Job, error) {
	var err error
	if options.Engine, err = f.options(); err != nil {
		return nil, nil, err
	}
	meter := progress.Start(f.messages(e), "mapping the design", 100, progress.Percent)
	defer func() { meter.Stop() }()
	options.Engine.Progress = mappingMeter{meter}
	options.Notice = func(text string, warning bool) {
		meter.Stop() // it is drawn again with the next step
		if warning {
			e.warnf("%s", text)
		} else {
			fmt.Fprintln(f.messages(e), text)
		}
	}
	options.Ready = func(predict func() (time.Duration, int)) {
		meter.Stop()
		if !f.quiet && cycles > 0 {
			each, threads := predict()
			// Threads beyond the processors share them.
			each = each * time.Duration(threads) / time.Duration(min(threads, runtime.GOMAXPROCS(0)))
			fmt.Fprintf(e.Stderr, "%s on %s: about %s, at %s a cycle\n", Plural(cycles, "cycle"), Plural(threads, "thread"),
				progress.Duration(time.Duration(min(float64(each)*float64(cycles), 1<<62))), progress.Duration(each))
		}
		meter = progress.Start(f.messages(e), "running", int64(cycles), "cycles")
	}
	options.Progress = func(done int) { meter.Set(int64(done)) }
	return server.Run(ctx, box.Seal[client.BootstrapKey](key), box.Seal[client.Job](job), cycles, options)
}

// Plural returns a number with its noun: 1 job, 2 jobs.
func Plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// runFlags are those of a server's run from files.
type runFlags struct {
	*engineFlags
	bkey, snapshot string
	interval       time.Duration
	gpus           *int

	key *protocol.BootstrapKey // once it is read
}

func addRunFlags(flags *pflag.FlagSet) *runFlags {
	f := &runFlags{}
	flags.StringVar(&f.bkey, "bkey", "", "the bootstrapping key's `FILE`")
	flags.StringVar(&f.snapshot, "snapshot", "", "save the run to `FILE`, to resume from (default: the output's name and .snapshot)")
	flags.DurationVar(&f.interval, "snapshot-interval", snapshot.DefaultInterval, "the `TIME` between snapshots")
	f.engineFlags = addEngineFlags(flags)
	f.gpus = AddCount(flags, "gpus", "g", 0, "kvsp's number of GPUs: only 0 works")
	return f
}

// prepare finds the mistakes that need no input file. keep lists the files that no output may replace.
func (f *runFlags) prepare(output string, keep ...string) error {
	if *f.gpus > 0 {
		return errors.New("there is no GPU back end; leave out -g, and vsp computes on every core of the CPU")
	}
	if _, err := f.options(); err != nil {
		return err
	}
	if f.snapshot == "" {
		f.snapshot = output + ".snapshot"
		if info, err := os.Stat(output); isStandardOutput(output) || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
			f.snapshot = "vsp.snapshot"
		}
	}
	if isStandardOutput(f.snapshot) || SameName(f.snapshot, output) {
		return Usagef("the snapshot needs a file of its own")
	}
	keep = append(keep, f.bkey)
	if err := CheckOutput(output, keep...); err != nil {
		return err
	}
	return CheckOutput(f.snapshot, keep...)
}

// readKey reads the bootstrapping key for a file of that owner.
func (f *runFlags) readKey(owner protocol.Owner) (_ *protocol.BootstrapKey, err error) {
	if f.key == nil {
		if f.key, err = ReadFile(f.bkey, protocol.ReadBootstrapKey); err != nil {
			return nil, err
		}
	}
	return f.key, InFile(f.bkey, protocol.CheckKey(protocol.KindBootstrapKey, f.key.Owner, owner))
}

// lock keeps other runs from the snapshot and the output, until unlock is called.
func (f *runFlags) lock(output string) (saved *server.SnapshotFile, unlock func(), err error) {
	if saved, err = server.LockSnapshot(f.snapshot); err != nil {
		return nil, nil, err
	}
	if isStandardOutput(output) {
		return saved, saved.Close, nil
	}
	unlockOutput, err := atomicfile.Lock(output)
	if err != nil {
		saved.Close()
		return nil, nil, err
	}
	return saved, func() { unlockOutput(); saved.Close() }, nil
}

// run takes a job through more cycles, with snapshots, and writes its result to output.
func (f *runFlags) run(e *Env, job *protocol.Job, output string, cycles int) error {
	if err := f.prepare(output); err != nil {
		return err
	}
	saved, unlock, err := f.lock(output)
	if err != nil {
		return err
	}
	defer unlock()
	return f.runLocked(e, job, saved, output, cycles)
}

// runLocked is run for a caller that holds the lock.
func (f *runFlags) runLocked(e *Env, job *protocol.Job, saved *server.SnapshotFile, output string, cycles int) error {
	if cycles > protocol.MaxCycles-job.Cycles() {
		return fmt.Errorf("a run may reach at most %d cycles", protocol.MaxCycles)
	}
	ctx, stop := e.Interruptible()
	defer stop()
	key, err := f.readKey(job.Owner)
	if err != nil {
		return err
	}
	if !f.quiet {
		e.WarnIfInsecure(job.Owner)
	}
	result, reached, runErr := f.compute(ctx, e, key, job, cycles, server.Options{Snapshot: saved, Interval: max(f.interval, time.Nanosecond)})
	resume := fmt.Sprintf("vsp resume -bkey %s -i %s -o %s", shellWord(f.bkey), shellWord(f.snapshot), shellWord(output))
	if errors.Is(runErr, context.Canceled) {
		return fmt.Errorf("interrupted after cycle %d of %d, and saved; finish with: %s", reached.Cycles(), job.Cycles()+cycles, resume)
	} else if result == nil {
		return runErr
	}
	// With a result, only the last snapshot can have failed.
	err = e.writeOutput(output, result.Write)
	switch {
	case err != nil && runErr == nil:
		return Hintf(err, "the run is saved: 'vsp resume -i %s -c 0' writes its result", shellWord(f.snapshot))
	case err != nil:
		return err
	case runErr != nil:
		return Hintf(runErr, "the result is written, and any earlier snapshot is whole")
	}
	fmt.Fprintf(f.messages(e), "reached cycle %d; if that is not enough: %s -c N\n", reached.Cycles(), resume)
	if job.Reveal != nil {
		fmt.Fprintf(f.messages(e), "send only %s: the client could read the program in %s\n", output, f.snapshot)
	}
	return nil
}
