package main

import (
	"fmt"
	"os"
	"runtime/debug"
	"syscall"
)

// forgetPeakMemory lowers the harness's own peak to what it holds now, since a process that it starts inherits the peak.
func forgetPeakMemory() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // without it, the figure can only be too high
}

// peakMemory is never below the harness's own peak when the process started, which is why scale runs first.
func peakMemory(ended *os.ProcessState) string {
	usage, _ := ended.SysUsage().(*syscall.Rusage)
	return fmt.Sprintf("%d MB", usage.Maxrss>>10)
}
