package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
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
		start := time.Now()
		peak, err := runWatched(exec.Command(vsp, args...))
		if err != nil {
			return fmt.Errorf("vsp %s: %w", args[0], err)
		}
		took := time.Since(start)
		written, err := os.Stat(args[2])
		if err != nil {
			return err
		}
		fmt.Printf("  %-10s %7.2f s %8.1f KiB %14s\n", args[0], took.Seconds(), float64(written.Size())/1024, peak)
	}
	return nil
}

// runWatched runs a command, and returns the peak memory that Linux last showed for it.
// The peak in its resource usage is no use: that starts from this process's own.
func runWatched(command *exec.Cmd) (string, error) {
	var messages strings.Builder
	command.Stderr = &messages
	if err := command.Start(); err != nil {
		return "", err
	}
	done := make(chan error)
	go func() { done <- command.Wait() }()
	peak, highWater := "not measured", regexp.MustCompile(`VmHWM:\s*(\d+) kB`)
	for {
		select {
		case err := <-done:
			if err != nil {
				return "", fmt.Errorf("%w\n%s", err, &messages)
			}
			return peak, nil
		case <-time.After(10 * time.Millisecond):
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", command.Process.Pid))
			if match := highWater.FindSubmatch(status); match != nil {
				kibibytes, _ := strconv.Atoi(string(match[1]))
				peak = fmt.Sprintf("%d MiB", kibibytes>>10)
			}
		}
	}
}
