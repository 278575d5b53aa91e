// Peer times vsp beside tfhe-go, and beside its own first release. It is a module of its own, so that vsp does not depend on its peer.
//
// Usage:
//
//	go run -C tests/peer . [-time 5s] [measurement...]
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/vsp/vsp/tfhe"
)

type measurement struct {
	name string
	run  func(*bench) error
}

// A bench is what all measurements share.
type bench struct {
	duration time.Duration // of one comparison
	secret   *tfhe.SecretKey
	key      *tfhe.EvaluationKey
	peerGate contender // the unit of time
	// tools builds the command, as it is now and as it was first released.
	tools func() (now, first tool, err error)
}

func main() {
	duration := flag.Duration("time", 5*time.Second, "length of each comparison")
	flag.Parse()
	measurements := []measurement{
		{"gate", measureGate},
		{"circuit", measureCircuitBootstrap},
		{"cmux", measureCMux},
		{"limits", measureLimits},
		{"wash", measureWash},
		{"cycles", measureCycles},
		{"ram", measureRAM},
		{"start", measureStart},
		{"arithmetic", measureArithmetic},
		{"commands", measureCommands},
		{"paper", measurePaper},
		{"programs", measurePrograms},
	}
	if err := run(measurements, flag.Args(), *duration); err != nil {
		fmt.Fprintln(os.Stderr, "peer:", err)
		os.Exit(1)
	}
}

func run(measurements []measurement, names []string, duration time.Duration) error {
	var chosen []measurement
	for _, name := range names {
		i := slices.IndexFunc(measurements, func(m measurement) bool { return m.name == name })
		if i < 0 {
			return fmt.Errorf("no measurement is named %q", name)
		}
		chosen = append(chosen, measurements[i])
	}
	if chosen == nil {
		chosen = measurements
	}
	scratch, err := os.MkdirTemp("", "vsp-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // scratch
	b := newBench(duration, scratch)
	var failures error
	for _, m := range chosen {
		fmt.Println()
		failures = errors.Join(failures, m.run(b))
	}
	return failures
}

func newBench(duration time.Duration, scratch string) *bench {
	params, start := tfhe.DefaultParameters(), time.Now()
	secret := tfhe.NewSecretKey(params)
	stored := tfhe.NewBootstrapKey(secret, nil)
	made := time.Now()
	key := stored.Expand()
	fmt.Printf("Kernel %s, %v parameters\n", tfhe.Kernel(), params)
	fmt.Printf("Bootstrapping key: %.1f MiB, made in %.2f s, expanded in %.2f s\n",
		float64(params.BootstrapKeySize())/(1<<20), made.Sub(start).Seconds(), time.Since(made).Seconds())
	now := sync.OnceValues(func() (tool, error) { return buildTool(scratch, "now", "") })
	first := sync.OnceValues(func() (tool, error) { return buildTool(scratch, firstRelease, firstRelease) })
	tools := func() (tool, tool, error) {
		a, errNow := now()
		b, errFirst := first()
		return a, b, errors.Join(errNow, errFirst)
	}
	return &bench{duration: duration, secret: secret, key: key, peerGate: newPeerGate(), tools: tools}
}
