package coloring

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// A group of more than largestPairedGroup nodes is large, and is kept as a group. Up to that size its pairs are listed, which
// the fastest searches need. It is a variable so that tests can make tiny groups large.
var largestPairedGroup = 256

// isLarge is false for a group that lists a node twice, whose pairs count twice.
func isLarge(group []Member) bool {
	return len(group) > largestPairedGroup && len(distinctNodes(group)) == len(group)
}

// splitLarge returns the rule without the large groups that stand for pairs, and those groups.
func (r Rule) splitLarge() (rest Rule, large [][]Member) {
	if !slices.ContainsFunc(r.pairedGroups(), isLarge) {
		return r, nil
	}
	rest = r
	rest.Groups = nil
	for _, group := range r.Groups {
		if isLarge(group) {
			large = append(large, group)
		} else {
			rest.Groups = append(rest.Groups, group)
		}
	}
	return rest, large
}

// Listed returns what the rule of a penalty counts for against MaxConflicts. That is its Size, except that a group of more than
// 256 distinct nodes counts for its members and for the pairs of their distinct gaps. A hard rule counts for up to its Size,
// if a search needs its pairs.
func (r Rule) Listed() int {
	rest, large := r.splitLarge()
	size := rest.Size()
	for _, group := range large {
		gaps := len(lists.Distinct(lists.Map(group, func(member Member) float64 { return member.Gap })))
		size += len(group) + gaps*(gaps-1)/2
	}
	return size
}
