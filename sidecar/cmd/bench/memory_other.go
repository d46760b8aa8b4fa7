//go:build !linux

package main

import "os"

func forgetPeakMemory() {}

func peakMemory(*os.ProcessState) string { return "measured on Linux only" }
