package servicecli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/toolchain/internal/cli"
	"github.com/vsp/vsp/toolchain/internal/progress"
	"github.com/vsp/vsp/toolchain/internal/service/api"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

var remoteStatusCommand = cli.Command{
	Name:     "remote status",
	Usage:    "--profile F [ID]",
	Summary:  "Show how far a job is, or list your jobs, keys and limits",
	Example:  "vsp remote status --profile alice.profile\nvsp remote status --profile alice.profile --wait 5f1c09e2a47b83d6",
	Required: []string{"profile"},
	Operands: cli.Operands{Max: 1},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		remote := addRemoteFlags(flags)
		wait := flags.Bool("wait", false, "wait for the job to end, and show its progress; exit with 1 unless it has finished")
		asJSON := flags.Bool("json", false, "print JSON")
		return func(e *cli.Env, args []string) error {
			if len(args) == 0 && *wait {
				return cli.Usagef("--wait needs a job's id")
			} else if len(args) == 0 {
				return remote.use(e, "", func(client *api.Client) error {
					account, err := client.Account(e.Ctx)
					if err != nil {
						return err
					} else if *asJSON {
						return json.NewEncoder(e.Stdout).Encode(account)
					}
					return printAccount(e.Stdout, account)
				})
			}
			return remote.useJob(e, args[0], func(client *api.Client, id string) error {
				status, err := client.Status(e.Ctx, id)
				if err == nil && *wait {
					status, err = remote.wait(e, client, id)
				}
				if err != nil {
					return err
				}
				if *asJSON {
					err = json.NewEncoder(e.Stdout).Encode(status)
				} else {
					err = printRemoteJobs(e.Stdout, []store.Status{status})
				}
				if err == nil && *wait {
					err = status.Unfinished()
				}
				return err
			})
		}
	},
}

const jobHeading = "JOB\tSTATE\tCYCLES\tLEFT\tSUBMITTED"

func jobRow(job store.Status) string {
	left := "-"
	if job.Left() > 0 {
		left = progress.Duration(job.Left())
	}
	row := fmt.Sprintf("%s\t%s\t%d/%d\t%s\t%s", job.ID, job.State, job.Cycles, job.Target, left, job.Submitted.Local().Format(time.DateTime))
	if job.Reason != "" {
		row += fmt.Sprintf("  %q", job.Reason)
	}
	if job.Place > 0 {
		row += fmt.Sprintf("  place %d in the queue", job.Place)
	}
	return row
}

func printRemoteJobs(w io.Writer, jobs []store.Status) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, jobHeading)
	for _, job := range jobs {
		fmt.Fprintln(table, jobRow(job))
	}
	return table.Flush()
}

func printAccount(w io.Writer, account *api.Account) error {
	if len(account.Jobs) > 0 {
		if err := printRemoteJobs(w, account.Jobs); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	for _, key := range account.Keys {
		fmt.Fprintf(w, "key %s: %s parameters, %s\n", key.ID, key.Parameters, progress.Size(key.Size))
	}
	limits := account.Limits
	fmt.Fprintf(w, "%d of %s, %d of %s; a job may have %s, %d nodes, %d bits of memory and %d cycles\n",
		len(account.Jobs), cli.Plural(limits.Jobs, "job"), len(account.Keys), cli.Plural(limits.Keys, "key"),
		progress.Size(limits.FileBytes), limits.Nodes, limits.MemoryBits, limits.Cycles)
	return nil
}

// wait shows a job's progress until it ends.
func (f *remoteFlags) wait(e *cli.Env, client *api.Client, id string) (store.Status, error) {
	var meter *remoteMeter
	var shown store.Status
	status, err := client.Wait(e.Ctx, id, func(status store.Status) {
		if meter == nil || status.State != shown.State || status.Place != shown.Place || status.Target != shown.Target || status.Cycles < shown.Cycles {
			// The time left is judged from what this meter has seen.
			meter.stop()
			meter, shown = f.meter(e, string(status.State)), status
			meter.unit = "cycles"
			if status.Place > 0 {
				meter.label += fmt.Sprintf(" at place %d", status.Place)
			} else if status.Cycles > 0 {
				meter.label += fmt.Sprintf(" from cycle %d", status.Cycles)
			}
		}
		meter.set(int64(status.Cycles-shown.Cycles), int64(status.Target-shown.Cycles))
	})
	meter.stop()
	return status, err
}

// fetch downloads one of a job's files, unless path is empty.
func (f *remoteFlags) fetch(e *cli.Env, what, path string, download func(context.Context, string, api.Progress) ([]byte, error), id string) error {
	if path == "" {
		return nil
	}
	meter := f.meter(e, "fetching the "+what)
	file, err := download(e.Ctx, id, meter.set)
	meter.stop()
	if err != nil {
		return err
	}
	return e.WriteBytes(path, file)
}

// remoteMeter is a meter whose total is known only with the first answer.
type remoteMeter struct {
	w           io.Writer
	label, unit string
	meter       *progress.Meter
}

func (f *remoteFlags) meter(e *cli.Env, label string) *remoteMeter {
	m := &remoteMeter{w: e.Stderr, label: label, unit: progress.Bytes}
	if f.quiet {
		m.w = io.Discard
	}
	return m
}

func (m *remoteMeter) set(done, total int64) {
	if m.meter == nil {
		m.meter = progress.Start(m.w, m.label, total, m.unit)
	}
	m.meter.Set(done)
}

func (m *remoteMeter) stop() {
	if m != nil && m.meter != nil {
		m.meter.Stop()
	}
}
