package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// measureCommands takes the vsp command through synthesis and the protocol, as a user would.
func measureCommands(b *bench) error {
	t, _, err := b.tools()
	if err != nil {
		return err
	}
	fmt.Printf("The commands, at the default parameters\n  %-20s %9s %12s %14s\n", "", "time", "output", "peak memory")
	for _, args := range [][]string{
		{"synth", "-o", t.path("pearl.json"), "pearl"},
		{"cc", "-o", t.path("bf"), examples + "bf.c"},
		{"genbkey", "-o", t.path("boot.key"), "-i", t.path("secret.key")},
		{"enc", "-o", t.path("job.enc"), "-k", t.path("secret.key"), "-i", t.path("bf"), "++++[>++++++++++<-]>++"},
		{"run", "-o", t.path("result.enc"), "-bkey", t.path("boot.key"), "-i", t.path("job.enc"), "-c", "20", "--threads", "2"},
	} {
		start := time.Now()
		peak, err := runWatched(t.command(args...))
		if err != nil {
			return fmt.Errorf("vsp %s: %w", args[0], err)
		}
		took := time.Since(start)
		written, err := os.Stat(args[2])
		if err != nil {
			return err
		}
		fmt.Printf("  %-20s %7.2f s %8.1f KiB %14s\n", args[0]+" "+written.Name(), took.Seconds(), float64(written.Size())/1024, peak)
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
