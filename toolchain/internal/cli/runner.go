package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/internal/atomicfile"
	"github.com/vsp/vsp/toolchain/internal/progress"
	"github.com/vsp/vsp/toolchain/internal/protocol"
)

// engineFlags choose how an encrypted run is evaluated and shown.
type engineFlags struct {
	threads      *int
	mapping      string
	gateMemories bool
	quiet        bool
}

func addEngineFlags(flags *pflag.FlagSet) *engineFlags {
	f := &engineFlags{}
	f.threads = addCount(flags, "threads", "", 0, "compute on `N` threads (default: one for each processor)")
	flags.StringVar(&f.mapping, "mapping", "fastest", "the `KIND` of operations: leveled (CMUX diagrams), gates (the ten gates), or fastest")
	flags.BoolVar(&f.gateMemories, "gate-memories", false, "build the memories of gates, instead of CMUX memory")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress")
	return f
}

func (f *engineFlags) options() (protocol.Options, error) {
	mapping, known := map[string]eval.Mapping{"fastest": eval.Fastest, "leveled": eval.Leveled, "gates": eval.Gates}[f.mapping]
	switch {
	case !known:
		return protocol.Options{}, usagef("--mapping is leveled, gates or fastest, not %q", f.mapping)
	case *f.threads > eval.MaxThreads:
		return protocol.Options{}, usagef("--threads is at most %d", eval.MaxThreads)
	}
	return protocol.Options{Mapping: mapping, GateMemories: f.gateMemories, Threads: *f.threads}, nil
}

// messages is where progress goes.
func (f *engineFlags) messages(e *env) io.Writer {
	if f.quiet {
		return io.Discard
	}
	return e.stderr
}

// advance runs more cycles, after saying how long they will take.
func (f *engineFlags) advance(ctx context.Context, e *env, runner *protocol.Runner, cycles int, hooks protocol.Hooks) error {
	first := runner.Cycles()
	if !f.quiet && cycles > 0 {
		each, threads := runner.Predict()
		// Threads beyond the processors share them.
		each = each * time.Duration(threads) / time.Duration(min(threads, runtime.GOMAXPROCS(0)))
		fmt.Fprintf(e.stderr, "%s on %s: about %s, at %s a cycle\n", plural(cycles, "cycle"), plural(threads, "thread"),
			progress.Duration(time.Duration(min(float64(each)*float64(cycles), 1<<62))), progress.Duration(each))
	}
	meter := progress.Start(f.messages(e), "running", int64(cycles), "cycles")
	defer meter.Stop()
	hooks.Progress = func(cycle int) { meter.Set(int64(cycle - first)) }
	return runner.Run(ctx, first+cycles, hooks)
}

func plural(n int, noun string) string {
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
	flags.DurationVar(&f.interval, "snapshot-interval", 10*time.Second, "the `TIME` between snapshots")
	f.engineFlags = addEngineFlags(flags)
	f.gpus = addCount(flags, "gpus", "g", 0, "kvsp's number of GPUs: only 0 works")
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
	if isStandardOutput(f.snapshot) || sameName(f.snapshot, output) {
		return usagef("the snapshot needs a file of its own")
	}
	keep = append(keep, f.bkey)
	if err := checkOutput(output, keep...); err != nil {
		return err
	}
	return checkOutput(f.snapshot, keep...)
}

// sameName also compares files that do not exist yet. It ignores case, as the disks of Windows and macOS do.
func sameName(a, b string) bool {
	return sameFile(a, b) || strings.EqualFold(filepath.Base(a), filepath.Base(b)) && sameFolder(filepath.Dir(a), filepath.Dir(b))
}

func sameFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// readKey reads the bootstrapping key for a file of that owner.
func (f *runFlags) readKey(owner protocol.Owner) (_ *protocol.BootstrapKey, err error) {
	if f.key == nil {
		if f.key, err = readFile(f.bkey, protocol.ReadBootstrapKey); err != nil {
			return nil, err
		}
	}
	return f.key, inFile(f.bkey, protocol.CheckKey(protocol.KindBootstrapKey, f.key.Owner, owner))
}

// run takes a job through more cycles, with snapshots, and writes its result to output.
func (f *runFlags) run(e *env, job *protocol.Job, output string, cycles int) error {
	if err := f.prepare(output); err != nil {
		return err
	}
	if cycles > protocol.MaxCycles-job.Cycles() {
		return fmt.Errorf("a run may reach at most %d cycles", protocol.MaxCycles)
	}
	ctx, stop := e.interruptible()
	defer stop()
	key, err := f.readKey(job.Owner)
	if err != nil {
		return err
	}
	options, _ := f.options() // prepare has checked them
	runner, err := protocol.NewRunner(key, job, options)
	if err != nil {
		return err
	}
	if !f.quiet {
		e.warnIfInsecure(job.Owner)
	}
	save := func(snapshot *protocol.Job) error { return e.writeOutput(f.snapshot, snapshot.Write) }
	if err := f.setAside(e, job); err != nil {
		return err
	}
	// From here on there is a snapshot of this very run, and a disk without room for one is known at once.
	if err := save(job.Until(job.Cycles() + cycles)); err != nil {
		return err
	}
	warned := false
	err = f.advance(ctx, e, runner, cycles, protocol.Hooks{Interval: f.interval, Checkpoint: func(snapshot *protocol.Job) error {
		err := save(snapshot)
		if err == nil || ctx.Err() != nil {
			warned = false
			return err
		}
		// Stopping would lose the work for certain, and there may be room again by the end.
		if !warned {
			e.warnf("%v; the run goes on, and any earlier snapshot is whole", err)
		}
		warned = true
		return nil
	}})
	resume := fmt.Sprintf("vsp resume -bkey %s -i %s -o %s", shellWord(f.bkey), shellWord(f.snapshot), shellWord(output))
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted after cycle %d of %d, and saved; finish with: %s", runner.Cycles(), job.Cycles()+cycles, resume)
	} else if err != nil {
		return err
	}
	if err := f.finish(e, runner, output); err != nil {
		return err
	}
	fmt.Fprintf(f.messages(e), "reached cycle %d; if that is not enough: %s -c N\n", runner.Cycles(), resume)
	if job.Reveal != nil {
		fmt.Fprintf(f.messages(e), "send only %s: the client could read the program in %s\n", output, f.snapshot)
	}
	return nil
}

// setAside renames the snapshot of another run, which may hold hours of work, so that repeating a command by mistake
// loses nothing.
func (f *runFlags) setAside(e *env, job *protocol.Job) error {
	if info, err := os.Stat(f.snapshot); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	if header, err := peekHeader(f.snapshot); errors.Is(err, protocol.ErrNotContainer) || err == nil && header.Kind != protocol.KindSnapshot {
		return nil // it is replaced like any other output
	}
	old, unread := readJob(f.snapshot, protocol.KindSnapshot)
	suffix := ".unread"
	if unread == nil {
		if old.Cycles() == 0 || old.SameState(job) {
			return nil // nothing to lose, or the very snapshot that this run goes on from
		}
		suffix = fmt.Sprintf(".cycle-%d", old.Cycles())
	}
	aside := unusedName(f.snapshot + suffix)
	if err := atomicfile.WhenFree(func() error { return os.Rename(f.snapshot, aside) }); err != nil {
		return err
	}
	switch {
	case unread != nil:
		e.warnf("%v; it is now %s", unread, aside)
	case old.Cycles() < old.Target:
		e.warnf("%s held a run that stopped after cycle %d of %d; it is now %s, which 'vsp resume' can finish", f.snapshot, old.Cycles(), old.Target, aside)
	default:
		fmt.Fprintf(f.messages(e), "%s held an earlier run; it is now %s\n", f.snapshot, aside)
	}
	return nil
}

// unusedName returns path, or else the first of path.2, path.3 and so on that names no file.
func unusedName(path string) string {
	for name, n := path, 2; ; name, n = fmt.Sprintf("%s.%d", path, n), n+1 {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
	}
}

// finish writes the snapshot and the result. Either one saves the work, so a failure of one does not stop the other.
func (f *runFlags) finish(e *env, runner *protocol.Runner, output string) error {
	saveErr := e.writeOutput(f.snapshot, runner.Snapshot().Write)
	result, err := runner.Result()
	if err == nil {
		err = e.writeOutput(output, result.Write)
	}
	switch {
	case err != nil && saveErr == nil:
		return hintf(err, "the run is saved: 'vsp resume -i %s -c 0' writes its result", shellWord(f.snapshot))
	case err == nil && saveErr != nil:
		return hintf(saveErr, "the result is written, and any earlier snapshot is whole")
	}
	return err
}

// shellWord quotes a path where a shell would need it.
func shellWord(path string) string { return shellWordOn(runtime.GOOS, path) }

func shellWordOn(system, path string) string {
	plain := path != "" && !strings.ContainsAny(path, " \t\n'\"$&|;<>()*?[]{}#~`!^")
	switch {
	case plain && (system == "windows" || !strings.Contains(path, `\`)):
		return path
	case system == "windows":
		return `"` + path + `"` // cmd knows no other quotes, and a name cannot hold one
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}

func readJob(path string, kinds ...protocol.Kind) (*protocol.Job, error) {
	return readEncrypted(path, func(r io.Reader) (*protocol.Job, error) { return protocol.ReadJob(r, protocol.Limits{}, kinds...) })
}

func readResult(path string) (*protocol.Result, error) {
	return readEncrypted(path, protocol.ReadResult)
}

// readEncrypted is readFile with a hint for a file that was never encrypted.
func readEncrypted[T any](path string, read func(io.Reader) (T, error)) (T, error) {
	value, err := readFile(path, read)
	if errors.Is(err, protocol.ErrNotContainer) {
		if _, notProgram := readExecutable(path); notProgram == nil {
			return value, fmt.Errorf("%s: this is an executable in plaintext; 'vsp enc' encrypts it, and 'vsp emu' runs it as it is", path)
		}
	}
	return value, err
}
