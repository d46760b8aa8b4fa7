//go:build amd64 && !noasm

package kernel

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

var vectorized = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func dotAVX2(x, y []float32) float32

//go:noescape
func mixAVX2(dst, x, y []float32, a, b float32)

//go:noescape
func dotsAVX2(dst, x, rows []float32, index []int32)

//go:noescape
func addRowsAVX2(dst, weights, rows []float32, index []int32)

//go:noescape
func penalizeAVX2(violations, multipliers []float32, penalty float32) float32

//go:noescape
func bestRowAVX2(table []uint16, vertices, colors []int32, stride int, step uint32) int

//go:noescape
func findLeastAVX2(row []uint16, start int) int

//go:noescape
func shiftAVX2(from, to []uint16, set []uint64)

//go:noescape
func shiftRowsAVX2(table []uint16, rows []int32, set []uint64, stride, from, to int)

//go:noescape
func moveCostsAVX2(table *float32, neighbors *Neighbor, count int, first, second *float32, step int, blocks uint64)

//go:noescape
func findMoveAVX2(b *Bath, nodes []Node) (index, color int)

//go:noescape
func prefetchLines(start unsafe.Pointer)

//go:noescape
func prefetchEach(table unsafe.Pointer, size uintptr, index []int32)
