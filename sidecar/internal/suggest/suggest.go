// Package suggest finds what a mistyped name or value was meant to be.
package suggest

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the known name that the fewest edits turn into typed, ignoring case, and the number of those edits.
// It returns "" if no name is known.
func Nearest(typed string, known []string) (nearest string, edits int) {
	for _, name := range slices.Sorted(slices.Values(known)) {
		if distance := levenshtein.ComputeDistance(strings.ToLower(typed), strings.ToLower(name)); nearest == "" || distance < edits {
			nearest, edits = name, distance
		}
	}
	return nearest, edits
}
