package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// measureFootprint takes the vsp command through the protocol, as a user would.
func measureFootprint(*bench) error {
	dir, err := os.MkdirTemp("", "vsp-footprint")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // scratch
	in := func(name string) string { return filepath.Join(dir, name) }
	vsp := in("vsp.exe")
	if output, err := exec.Command("go", "build", "-C", "../..", "-o", vsp, "./toolchain/cmd/vsp").CombinedOutput(); err != nil {
		return fmt.Errorf("building vsp: %w\n%s", err, output)
	}
	fmt.Printf("The commands, at the default parameters\n  %-10s %9s %12s %14s\n", "", "time", "output", "peak memory")
	for _, args := range [][]string{
		{"cc", "-o", in("program"), workload},
		{"genkey", "-o", in("secret.key")},
		{"genbkey", "-o", in("boot.key"), "-i", in("secret.key")},
		{"enc", "-o", in("job.enc"), "-k", in("secret.key"), "-i", in("program"), workloadInput},
		{"run", "-o", in("result.enc"), "-bkey", in("boot.key"), "-i", in("job.enc"), "-c", "50", "--threads", "2"},
	} {
		command, start := exec.Command(vsp, args...), time.Now()
		if output, err := command.CombinedOutput(); err != nil {
			return fmt.Errorf("vsp %s: %w\n%s", args[0], err, output)
		}
		took := time.Since(start)
		written, err := os.Stat(args[2])
		if err != nil {
			return err
		}
		fmt.Printf("  %-10s %7.2f s %8.1f KiB %14s\n", args[0], took.Seconds(), float64(written.Size())/1024, peakMemory(command.ProcessState))
	}
	return nil
}
