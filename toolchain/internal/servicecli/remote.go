package servicecli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/cli"
	"github.com/vsp/vsp/toolchain/internal/progress"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/api"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

var remoteRegisterCommand = cli.Command{
	Name:     "remote register",
	Usage:    "--profile F -bkey boot.key",
	Summary:  "Send a bootstrapping key to a service, once for all jobs",
	Example:  "vsp remote register --profile alice.profile -bkey boot.key",
	Required: []string{"profile", "bkey"},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		remote := addRemoteFlags(flags)
		path := flags.String("bkey", "", "the bootstrapping key's `FILE`")
		return func(e *cli.Env, _ []string) error {
			header, key, err := readUpload(*path, protocol.KindBootstrapKey)
			if err != nil {
				return err
			}
			e.WarnIfInsecure(header.Owner())
			return remote.use(e, *path, func(client *api.Client) error {
				meter := remote.meter(e, "sending the key")
				known, err := client.Register(e.Ctx, key, meter.set)
				meter.stop()
				if known {
					remote.say(e, "key %s is already registered", header.KeyID)
				} else if err == nil {
					remote.say(e, "registered key %s (%s)", header.KeyID, progress.Size(header.Size))
				}
				return err
			})
		}
	},
}

var remoteSubmitCommand = cli.Command{
	Name:     "remote submit",
	Usage:    "--profile F -i job.enc -c N",
	Summary:  "Send a job to a service, and print its id",
	Details:  "The file may be a job or a snapshot. Once the id is printed, the service has stored the job.",
	Example:  "vsp remote submit --profile alice.profile -i job.enc -c 40",
	Required: []string{"profile", "input", "cycles"},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		remote := addRemoteFlags(flags)
		input := flags.StringP("input", "i", "", "the job's `FILE`")
		cycles := cli.AddCount(flags, "cycles", "c", 0, "run `N` cycles; 'vsp emu' says how many a program needs")
		return func(e *cli.Env, _ []string) error {
			if *cycles == 0 {
				return cli.Usagef("-c must be at least 1")
			}
			_, job, err := readUpload(*input, protocol.KindJob, protocol.KindSnapshot)
			if err != nil {
				return err
			}
			return remote.use(e, *input, func(client *api.Client) error {
				meter := remote.meter(e, "sending the job")
				status, err := client.Submit(e.Ctx, job, *cycles, meter.set)
				meter.stop()
				if err != nil {
					return err
				}
				if _, err := fmt.Fprintln(e.Stdout, status.ID); err != nil {
					return fmt.Errorf("the job is accepted, as %s, but its id cannot be printed: %w", status.ID, err)
				}
				return nil
			})
		}
	},
}

var remoteFetchCommand = cli.Command{
	Name:     "remote fetch",
	Usage:    "--profile F -o result.enc [--wait] ID",
	Summary:  "Get the result of a job from a service",
	Details:  "The job stays on the service, to be resumed, until you delete it.",
	Example:  "vsp remote fetch --profile alice.profile -o result.enc --wait 5f1c09e2a47b83d6",
	Required: []string{"profile"},
	Operands: cli.Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		remote := addRemoteFlags(flags)
		output := flags.StringP("output", "o", "", "the result's `FILE`")
		wait := flags.Bool("wait", false, "wait for the job to end, and show its progress")
		snapshot := flags.String("snapshot", "", "save the job's last checkpoint to `FILE`, to go on elsewhere; the job need not have ended")
		return func(e *cli.Env, args []string) error {
			if *output == "" && *snapshot == "" {
				return cli.Usagef("remote fetch needs -o (the result's FILE)")
			} else if cli.SameName(*output, *snapshot) {
				return cli.Usagef("the snapshot needs a file of its own")
			}
			for _, path := range []string{*output, *snapshot} {
				if err := cli.CheckOutput(path, remote.profile); err != nil {
					return err
				}
			}
			return remote.useJob(e, args[0], func(client *api.Client, id string) error {
				if *wait {
					if _, err := remote.wait(e, client, id); err != nil {
						return err
					}
				}
				if err := remote.fetch(e, "snapshot", *snapshot, client.Snapshot, id); err != nil {
					return err
				}
				return remote.fetch(e, "result", *output, client.Result, id)
			})
		}
	},
}

var remoteResumeCommand = cli.Command{
	Name:     "remote resume",
	Usage:    "--profile F -c N ID",
	Summary:  "Run more cycles of a job, under the same id",
	Details:  "A job that has finished, failed or been cancelled goes on from its last checkpoint. Any other runs N cycles longer.",
	Example:  "vsp remote resume --profile alice.profile -c 100 5f1c09e2a47b83d6",
	Required: []string{"profile", "cycles"},
	Operands: cli.Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		remote := addRemoteFlags(flags)
		cycles := cli.AddCount(flags, "cycles", "c", 0, "run `N` more cycles")
		return func(e *cli.Env, args []string) error {
			return remote.useJob(e, args[0], func(client *api.Client, id string) error {
				status, err := client.Resume(e.Ctx, id, *cycles)
				if err == nil {
					remote.say(e, "job %s will run until cycle %d", id, status.Target)
				}
				return err
			})
		}
	},
}

var remoteCancelCommand = cli.Command{
	Name:     "remote cancel",
	Usage:    "--profile F ID",
	Summary:  "Stop a job",
	Details:  "It keeps its last checkpoint, from which 'vsp remote resume' goes on.",
	Example:  "vsp remote cancel --profile alice.profile 5f1c09e2a47b83d6",
	Required: []string{"profile"},
	Operands: cli.Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		remote := addRemoteFlags(flags)
		return func(e *cli.Env, args []string) error {
			return remote.useJob(e, args[0], func(client *api.Client, id string) error {
				status, err := client.Cancel(e.Ctx, id)
				if err == nil {
					remote.say(e, "job %s is cancelled, and keeps its checkpoint of cycle %d", id, status.Saved)
				}
				return err
			})
		}
	},
}

var remoteDeleteCommand = cli.Command{
	Name:     "remote delete",
	Usage:    "--profile F [--key] ID...",
	Summary:  "Remove jobs, or keys, from a service",
	Details:  "A job that is still running is stopped. A key can go once its jobs have.",
	Example:  "vsp remote delete --profile alice.profile 5f1c09e2a47b83d6",
	Required: []string{"profile"},
	Operands: cli.Operands{Min: 1, Max: cli.Many},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		remote := addRemoteFlags(flags)
		keys := flags.Bool("key", false, "the ids are those of keys")
		return func(e *cli.Env, args []string) error {
			return remote.use(e, "", func(client *api.Client) error {
				what, remove := "job", client.Delete
				if *keys {
					what, remove = "key", client.DeleteKey
				}
				var refusals []error
				for _, id := range args {
					if err := remove(e.Ctx, remoteID(id)); store.Refused(err) {
						refusals = append(refusals, fmt.Errorf("%s %s: %w", what, id, err))
					} else if err != nil {
						return errors.Join(append(refusals, err)...)
					}
				}
				return errors.Join(refusals...)
			})
		}
	},
}

// remoteFlags are those of every command that is a service's client.
type remoteFlags struct {
	profile  string
	patience time.Duration
	quiet    bool
}

func addRemoteFlags(flags *pflag.FlagSet) *remoteFlags {
	f := &remoteFlags{}
	flags.StringVar(&f.profile, "profile", "", "the `FILE` from 'vsp serve add-client'")
	flags.DurationVar(&f.patience, "patience", api.DefaultPatience, "once connected, wait at most this `TIME` for each answer of the service")
	flags.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress")
	return f
}

// use connects, and calls act. A refusal is said to be about the subject, unless that is empty.
func (f *remoteFlags) use(e *cli.Env, subject string, act func(*api.Client) error) error {
	if f.patience < time.Second {
		return cli.Usagef("--patience must be at least 1s")
	}
	profile, err := access.ReadProfile(f.profile, access.Client)
	if err != nil {
		return err
	}
	conn, err := profile.Connect(e.Ctx, slog.New(slog.DiscardHandler))
	if err != nil {
		return hintRefused(err, f.profile)
	}
	// Every request has had its answer or been given up, and closing may wait for a service that is away.
	defer func() { go conn.Close() }()
	client := api.NewClient(conn, profile.Party)
	client.Patience = f.patience
	client.Waiting = func(cause error) { f.say(e, "vsp: %v; trying for %v in all", cause, f.patience) }
	told := ""
	client.Notice = func(text string) {
		if text != told {
			e.Warnf("%s", text)
		}
		told = text
	}
	if err = act(client); store.Refused(err) && subject != "" {
		return fmt.Errorf("%s: %w", subject, err)
	}
	return hintRefused(err, f.profile)
}

func (f *remoteFlags) useJob(e *cli.Env, id string, act func(client *api.Client, id string) error) error {
	id = remoteID(id)
	return f.use(e, "job "+id, func(client *api.Client) error { return act(client, id) })
}

// remoteID forgives what copying does to an id.
func remoteID(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

func hintRefused(err error, profile string) error {
	if errors.Is(err, access.ErrRefused) {
		return cli.Hintf(err, "ask its operator whether %s is valid", profile)
	}
	return err
}

func (f *remoteFlags) say(e *cli.Env, format string, args ...any) {
	if !f.quiet {
		fmt.Fprintf(e.Stderr, format+"\n", args...)
	}
}

// readUpload reads a whole file of one of the kinds. It refuses a secret key before there is any connection.
func readUpload(path string, kinds ...protocol.Kind) (protocol.Header, []byte, error) {
	var contents bytes.Buffer
	header, err := cli.ReadFile(path, func(r io.Reader) (protocol.Header, error) {
		header, err := protocol.Verify(io.TeeReader(r, &contents), protocol.MaxFileSize)
		if err != nil {
			return header, err
		}
		return header, header.Expect(kinds...)
	})
	return header, contents.Bytes(), err
}
