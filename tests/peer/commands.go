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

// withCommand builds vsp in a scratch folder, and gives do its path.
func withCommand(do func(vsp string) error) error {
	dir, err := os.MkdirTemp("", "vsp-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // scratch
	vsp := filepath.Join(dir, "vsp.exe")
	if output, err := exec.Command("go", "build", "-C", "../..", "-o", vsp, "./toolchain/cmd/vsp").CombinedOutput(); err != nil {
		return fmt.Errorf("building vsp: %w\n%s", err, output)
	}
	return do(vsp)
}

// measureCommands takes the vsp command through synthesis and the protocol, as a user would.
func measureCommands(*bench) error {
	return withCommand(func(vsp string) error {
		in := func(name string) string { return filepath.Join(filepath.Dir(vsp), name) }
		fmt.Printf("The commands, at the default parameters\n  %-20s %9s %12s %14s\n", "", "time", "output", "peak memory")
		for _, args := range [][]string{
			{"synth", "-o", in("pearl.json"), "pearl"},
			{"synth", "-o", in("ruby.json"), "ruby"},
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
			fmt.Printf("  %-20s %7.2f s %8.1f KiB %14s\n", args[0]+" "+written.Name(), took.Seconds(), float64(written.Size())/1024, peak)
		}
		snapshot, err := os.Stat(in("result.enc.snapshot"))
		if err == nil {
			fmt.Printf("  %-20s %9s %8.1f KiB\n", "its snapshot", "", float64(snapshot.Size())/1024)
		}
		return err
	})
}

// measurePrograms runs the paper's programs from source to result. try fails unless registers and RAM are as in plaintext.
func measurePrograms(*bench) error {
	return withCommand(func(vsp string) error {
		fmt.Println("Whole programs by vsp try, with keys and mapping")
		for _, p := range []struct{ name, input, result string }{
			{"fib", "5", "5"}, {"hamming", "10 10 10 10 de ad be ef", "24"}, {"bf", workloadInput, "42"},
		} {
			start := time.Now()
			output, err := exec.Command(vsp, append([]string{"try", examples + p.name + ".c"}, strings.Fields(p.input)...)...).CombinedOutput()
			if err != nil {
				return fmt.Errorf("%s: %w\n%s", p.name, err, output)
			}
			if !strings.Contains(string(output), "\nx8\t"+p.result+"\n") {
				return fmt.Errorf("%s should give %s:\n%s", p.name, p.result, output)
			}
			fmt.Printf("  %-8s gives %-3s %7.1f s\n", p.name, p.result, time.Since(start).Seconds())
		}
		return nil
	})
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
