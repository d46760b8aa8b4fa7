package coloring

import "testing"

// PairGroupsUpTo makes all groups above a size large until a test ends. The test must not be parallel.
func PairGroupsUpTo(t *testing.T, size int) {
	usual := largestPairedGroup
	largestPairedGroup = size
	t.Cleanup(func() { largestPairedGroup = usual })
}
