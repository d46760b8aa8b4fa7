//go:build !amd64 || noasm

package kernel

import "unsafe"

const vectorized = false

// Without assembly, each name stands for its plain twin, and the compiler drops the branch that calls it.
var (
	dotAVX2       = dotPlain
	mixAVX2       = mixPlain
	dotsAVX2      = dotsPlain
	addRowsAVX2   = addRowsPlain
	penalizeAVX2  = penalizePlain
	bestRowAVX2   = bestRowPlain
	findLeastAVX2 = findLeastPlain
	shiftAVX2     = shiftPlain
	shiftRowsAVX2 = shiftRowsPlain
	findMoveAVX2  = findMovePlain
)

// This one takes pointers, which are quicker to pass than slices, and so has no twin.
func moveCostsAVX2(*float32, *Neighbor, int, *float32, *float32, int, uint64) {}

// A prefetch has no effect that plain Go could have.

func prefetchLines(unsafe.Pointer)                  {}
func prefetchEach(unsafe.Pointer, uintptr, []int32) {}
