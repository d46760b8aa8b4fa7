// Package lookalike finds names that are probably one name spelled in two ways. Such a node becomes two, whose conflicts
// no longer constrain each other; but only the user can say whether they are meant to be one.
package lookalike

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Advice follows the two names in a warning.
const Advice = "are read as two nodes: if they are one, spell them alike"

// Find returns the indexes of the first two names that differ at most in case, width, spacing, a final period, or how a
// number is written.
func Find(names []string) (first, second int, found bool) {
	firstOf := make(map[string]int, len(names))
	for second, name := range names {
		key := Key(name)
		if first, found = firstOf[key]; found {
			return first, second, true
		}
		firstOf[key] = second
	}
	return 0, 0, false
}

// Key returns what two names have in common exactly if they look alike.
func Key(name string) string {
	name = strings.TrimSuffix(norm.NFKC.String(name), ".")
	if number, err := strconv.ParseFloat(name, 64); err == nil && number > -1e15 && number < 1e15 {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || !unicode.IsGraphic(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}
