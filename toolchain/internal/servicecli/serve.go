package servicecli

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/synth/textfile"
	"github.com/vsp/vsp/toolchain/internal/cli"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service"
	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

var serveCommand = cli.Command{
	Name:    "serve",
	Usage:   "--dir D [--listen HOST:PORT] [--workers N] [flags]",
	Summary: "Run other people's encrypted jobs, as a service",
	Details: "It embeds a NATS server, which keeps the keys and jobs in D, speaks only TLS, and admits only those whom you add.\n" +
		"With --nats it uses an existing cluster instead. On SIGINT or SIGTERM it checkpoints its jobs and stops.",
	Example:  "vsp serve --dir service\nvsp serve --dir service --listen :4242 --advertise vsp.example.org:4242 --workers 0",
	Required: []string{"dir"},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		dir := addServiceDirFlag(flags)
		listen := flags.String("listen", "127.0.0.1:4242", "listen on `HOST:PORT`; port 0 picks one, and keeps it")
		advertise := flags.String("advertise", "", "the `HOST:PORT` that profiles get, where others reach the server by another name")
		process := addWorkerFlags(flags)
		settings := addSettingsFlags(flags)
		cluster := addClusterFlags(flags)
		replicas := cli.AddCount(flags, "replicas", "", 0, "with --nats, keep everything on `N` nodes (default: 3 in a cluster, else 1)")
		return func(e *cli.Env, _ []string) (err error) {
			config := service.Config{Dir: access.Directory(*dir), Listen: *listen, Advertise: *advertise, Replicas: *replicas}
			if err := checkServeFlags(flags, config); err != nil {
				return err
			}
			if config.Settings, err = settings(); err != nil {
				return err
			}
			if config.Cluster, err = cluster(); err != nil {
				return err
			}
			workers, log, err := process.values(e)
			if err != nil {
				return err
			}
			config.Workers = workers
			ctx, stop := e.Interruptible()
			defer stop()
			err = service.Serve(ctx, config, log)
			for name, cause := range map[string]error{"nats-ca": access.ErrCertificates, "nats-signing-key": access.ErrSigningKey} {
				if flags.Changed(name) && errors.Is(err, cause) {
					return cli.InFile(flags.Lookup(name).Value.String(), err)
				}
			}
			return err
		}
	},
}

func addServiceDirFlag(flags *pflag.FlagSet) *string {
	return flags.String("dir", "", "the service's data `FOLDER`")
}

func checkServeFlags(flags *pflag.FlagSet, config service.Config) error {
	for _, name := range []string{"nats-ca", "nats-signing-key", "nats-account", "replicas"} {
		if flags.Changed(name) && !flags.Changed("nats") {
			return cli.Usagef("--%s goes with --nats", name)
		}
	}
	for _, name := range []string{"listen", "advertise"} {
		if !flags.Changed(name) {
			continue
		}
		if flags.Changed("nats") {
			return cli.Usagef("--%s is for the embedded server, which --nats replaces", name)
		}
		address := flags.Lookup(name).Value.String()
		if _, port, err := net.SplitHostPort(address); err != nil || port == "" {
			return cli.Usagef("--%s takes HOST:PORT, not %q", name, address)
		}
	}
	if config.Replicas > 5 {
		return cli.Usagef("--replicas is at most 5")
	}
	return nil
}

func addSettingsFlags(flags *pflag.FlagSet) func() (store.Settings, error) {
	s := store.DefaultSettings()
	mebibytes := int(s.Limits.FileBytes >> 20)
	limits := []struct {
		name, usage string
		value       *int
		most        int
	}{
		{"max-upload", "refuse a key, or a job whose file or snapshots have more than `N` MiB", &mebibytes, protocol.MaxFileSize >> 20},
		{"max-nodes", "refuse a design of more than `N` gates, flip-flops and input bits", &s.Limits.Nodes, cli.Many},
		{"max-memory-bits", "refuse a design of more than `N` bits of memory, counted in rows of 1024", &s.Limits.MemoryBits, cli.Many},
		{"max-cycles", "run at most `N` cycles of one job", &s.Limits.Cycles, cli.Many},
		{"max-jobs", "keep at most `N` jobs for each client", &s.Limits.Jobs, store.MaxEntries},
		{"max-keys", "keep at most `N` keys for each client", &s.Limits.Keys, store.MaxEntries},
	}
	for _, limit := range limits {
		flags.Var((*cli.Count)(limit.value), limit.name, limit.usage)
	}
	flags.DurationVar(&s.Checkpoint, "checkpoint-interval", s.Checkpoint, "the `TIME` between a job's checkpoints")
	flags.DurationVar(&s.Lease, "lease", s.Lease, "give a job to another worker when its own is silent for this `TIME`")
	flags.DurationVar(&s.Turn, "turn", s.Turn, "after this `TIME` a job goes to the back of the queue")
	return func() (store.Settings, error) {
		for _, limit := range limits {
			if *limit.value == 0 {
				return s, cli.Usagef("--%s must be at least 1", limit.name)
			} else if *limit.value > limit.most {
				return s, cli.Usagef("--%s is at most %d", limit.name, limit.most)
			}
		}
		if s.Lease < time.Second {
			return s, cli.Usagef("--lease must be at least 1s")
		} else if s.Checkpoint <= 0 || s.Turn <= 0 {
			return s, cli.Usagef("--checkpoint-interval and --turn must be above 0")
		}
		s.Limits.FileBytes = int64(mebibytes) << 20
		return s, nil
	}
}

func addClusterFlags(flags *pflag.FlagSet) func() (*access.Cluster, error) {
	servers := flags.StringSlice("nats", nil, "use the existing NATS cluster at `URL[,URL...]`")
	roots := flags.String("nats-ca", "", "with --nats, trust the certificates in `FILE`, and not the system's")
	signingKey := flags.String("nats-signing-key", "", "for a cluster in operator mode, the `FILE` with the seed that signs the account's users")
	account := flags.String("nats-account", "", "the account's public `KEY`, where that seed is one of its signing keys")
	return func() (*access.Cluster, error) {
		if !flags.Changed("nats") {
			return nil, nil
		}
		read := func(path string) ([]byte, error) {
			if path == "" {
				return nil, nil
			}
			text, err := textfile.Read(path, 1<<20)
			if err == nil && len(text) == 0 {
				err = fmt.Errorf("%s is empty", path)
			}
			return text, err
		}
		certificates, rootsErr := read(*roots)
		seed, seedErr := read(*signingKey)
		cluster := &access.Cluster{Endpoint: access.Endpoint{Certificates: string(certificates)}, SigningKey: seed, Account: *account}
		for _, server := range *servers {
			cluster.Servers = append(cluster.Servers, strings.TrimSpace(server))
		}
		return cluster, cmp.Or(rootsErr, seedErr)
	}
}

var (
	addClientCommand = addPartyCommand(access.Client, "alice", "It lets its holder register keys and run jobs, and see nobody else's.")
	addWorkerCommand = addPartyCommand(access.Worker, "rack1", "Any number of workers may share it. A worker handles the ciphertexts of all clients.")
)

func addPartyCommand(role access.Role, example, details string) cli.Command {
	return cli.Command{
		Name:     "serve add-" + string(role),
		Usage:    "NAME --dir D -o F",
		Summary:  fmt.Sprintf("Write a profile for a new %s", role),
		Details:  "A profile holds the server's address and one party's credentials: pass it on as you would a password.\n" + details,
		Example:  fmt.Sprintf("vsp serve add-%s %s --dir service -o %[2]s.profile", role, example),
		Required: []string{"dir", "output"},
		Operands: cli.Operands{Min: 1, Max: 1},
		Setup: func(flags *pflag.FlagSet) cli.Action {
			dir := addServiceDirFlag(flags)
			output := flags.StringP("output", "o", "", "the new profile's `FILE`")
			return func(e *cli.Env, args []string) error {
				if *output == "-" {
					return cli.Usagef("a profile goes to a file, not to standard output")
				}
				todo, err := access.Directory(*dir).Add(access.Party{Name: args[0], Role: role}, *output)
				return remind(e, todo, err)
			}
		},
	}
}

var revokeCommand = cli.Command{
	Name:     "serve revoke",
	Usage:    "NAME --dir D",
	Summary:  "Withdraw the profile of a client or a worker",
	Details:  "A client's keys and jobs stay, and belong to the next client of that name. That is how to replace a lost profile.",
	Example:  "vsp serve revoke alice --dir service",
	Required: []string{"dir"},
	Operands: cli.Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) cli.Action {
		dir := addServiceDirFlag(flags)
		return func(e *cli.Env, args []string) error {
			todo, err := access.Directory(*dir).Revoke(args[0])
			return remind(e, todo, err)
		}
	},
}

// remind tells the operator of an existing cluster what is left to do there.
func remind(e *cli.Env, todo string, err error) error {
	if todo != "" {
		fmt.Fprintln(e.Stderr, "vsp: "+todo)
	}
	return err
}
