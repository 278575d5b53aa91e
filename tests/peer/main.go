// Peer times vsp beside tfhe-go. It is a module of its own, so that vsp does not depend on its peer.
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
}

func main() {
	duration := flag.Duration("time", 5*time.Second, "length of each comparison")
	flag.Parse()
	measurements := []measurement{
		{"gate", measureGate},
		{"circuit", measureCircuitBootstrap},
		{"cmux", measureCMux},
		{"limits", measureLimits},
		{"instruction", measureInstruction},
		{"threads", measureThreads},
		{"commands", measureCommands},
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
	b := newBench(duration)
	var failures error
	for _, m := range chosen {
		fmt.Println()
		failures = errors.Join(failures, m.run(b))
	}
	return failures
}

func newBench(duration time.Duration) *bench {
	params, start := tfhe.DefaultParameters(), time.Now()
	secret := tfhe.NewSecretKey(params)
	stored := tfhe.NewBootstrapKey(secret, nil)
	made := time.Now()
	key := stored.Expand()
	fmt.Printf("Kernel %s, %v parameters\n", tfhe.Kernel(), params)
	fmt.Printf("Bootstrapping key: %.1f MiB, made in %.2f s, expanded in %.2f s\n",
		float64(params.BootstrapKeySize())/(1<<20), made.Sub(start).Seconds(), time.Since(made).Seconds())
	return &bench{duration: duration, secret: secret, key: key, peerGate: newPeerGate()}
}
