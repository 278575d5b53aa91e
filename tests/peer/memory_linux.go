package main

import (
	"fmt"
	"os"
	"syscall"
)

func peakMemory(state *os.ProcessState) string {
	return fmt.Sprintf("%d MiB", state.SysUsage().(*syscall.Rusage).Maxrss>>10)
}
