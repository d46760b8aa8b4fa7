package main

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// By default Go lets garbage grow as large as the live heap, which doubles what a large graph needs. Here it gets
// garbageBytes, within these percentages of the live heap.
const (
	garbageBytes                         = 64 << 20
	minGarbagePercent, maxGarbagePercent = 15, 100
)

// boundGarbage sets the garbage collector's target anew after each collection, unless the operator has set it.
func boundGarbage(getenv func(string) string) {
	if getenv("GOGC") == "" {
		retargetCollector(struct{}{})
	}
}

func retargetCollector(struct{}) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(garbagePercent(live[0].Value.Uint64()))
	runtime.AddCleanup(new(*byte), retargetCollector, struct{}{}) // the next collection frees it
}

func garbagePercent(liveBytes uint64) int {
	return int(min(max(100*garbageBytes/max(liveBytes, 1), minGarbagePercent), maxGarbagePercent))
}
