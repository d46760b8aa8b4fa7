package sidecar

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring"
)

// Pairs are the pairs of one entry, with their amounts. Repeats stay, since penalties add up. A Collector sorts
// them, so that they do not depend on the order in which the database gave them.
type Pairs struct {
	// Listed has a pair for each relationship or row, from its source to its target.
	Listed []coloring.Pair
	// Groups has a group for each shared node with at least two nodes of the job on it, each of them once. Under a
	// limit of 0, or with a load above its limit, one node is enough.
	Groups [][]coloring.Member
	// Limits and Hubs hold the limit and the name of each group's shared node, for an entry that has a limit.
	Limits []int
	Hubs   []string
}

// Size returns the number of pairs, counting each repeat. Groups with limits make none.
func (p Pairs) Size() int { return p.rule().Size() }

func (p Pairs) rule() coloring.Rule {
	return coloring.Rule{Pairs: p.Listed, Groups: p.Groups, AtMost: p.Limits}
}

// IsEmpty reports whether the entry applies to no node.
func (p Pairs) IsEmpty() bool { return len(p.Listed)+len(p.Groups) == 0 }

// Equal reports whether both have the same pairs, amounts and limits, in the same order.
func (p Pairs) Equal(other Pairs) bool {
	return slices.Equal(p.Listed, other.Listed) && slices.EqualFunc(p.Groups, other.Groups, slices.Equal) && slices.Equal(p.Limits, other.Limits)
}

// addPairs fills in the snapshot's pairs, given the index among its nodes of each Ref, or -1.
func (c *Collector) addPairs(index []int, snapshot *Snapshot) error {
	if len(c.entries) > 0 {
		snapshot.Pairs = map[string]Pairs{}
	}
	size := 0
	for _, entry := range c.entries {
		pairs := Pairs{Listed: entry.sortedPairs(index, snapshot)}
		for _, hub := range entry.sortedHubs(index) {
			if pairs.Groups = append(pairs.Groups, hub.members); entry.HasLimit() {
				pairs.Limits, pairs.Hubs = append(pairs.Limits, hub.limit), append(pairs.Hubs, hub.name)
			}
		}
		if size += pairs.rule().Listed(); size > coloring.MaxConflicts {
			return fmt.Errorf("%s has %d pairs, and with them %w: check that they all belong to this job", entry.Key, pairs.Size(), coloring.ErrTooLarge)
		}
		snapshot.Pairs[entry.Key] = pairs
	}
	return nil
}

// sortedPairs notes in the snapshot what it leaves out.
func (e *collectedEntry) sortedPairs(index []int, snapshot *Snapshot) []coloring.Pair {
	pairs := slices.Grow([]coloring.Pair(nil), len(e.listed))
	for _, pair := range e.listed {
		switch pair.Node, pair.Other = index[pair.Node], index[pair.Other]; {
		case pair.Node < 0 && pair.Other < 0:
		case pair.Node < 0 || pair.Other < 0:
			if e.countsOutside {
				snapshot.Outside++
			}
		case pair.Node == pair.Other:
			snapshot.SelfLoops = append(snapshot.SelfLoops, pair.Node)
		default:
			pairs = append(pairs, pair)
		}
	}
	slices.SortFunc(pairs, func(a, b coloring.Pair) int {
		if a.Node != b.Node {
			return a.Node - b.Node
		}
		if a.Other != b.Other {
			return a.Other - b.Other
		}
		return e.compareAmounts(a, b)
	})
	return pairs
}

func (e *collectedEntry) sortedHubs(index []int) []collectedHub {
	hubs := make([]collectedHub, 0, len(e.hubs))
	for _, hub := range e.hubs {
		members := make([]coloring.Member, 0, len(hub.members))
		for _, member := range hub.members {
			if member.Node = index[member.Node]; member.Node >= 0 {
				members = append(members, member)
			}
		}
		if hub.members = mergeRepeats(members); len(hub.members) > min(hub.limit, 1) || len(hub.members) == 1 && hub.members[0].Load > hub.limit {
			hubs = append(hubs, hub)
		}
	}
	slices.SortFunc(hubs, func(a, b collectedHub) int {
		return cmp.Or(slices.CompareFunc(a.members, b.members, compareMembers), a.limit-b.limit, cmp.Compare(a.name, b.name))
	})
	return hubs
}

// mergeRepeats sorts the members in place, and keeps each node once, with the largest of its gaps, of its weights and of its loads.
func mergeRepeats(members []coloring.Member) []coloring.Member {
	slices.SortFunc(members, compareMembers)
	merged := members[:0]
	for _, member := range members {
		if last := len(merged) - 1; last >= 0 && merged[last].Node == member.Node {
			merged[last].Gap, merged[last].Weight = max(merged[last].Gap, member.Gap), max(merged[last].Weight, member.Weight)
			merged[last].Load = max(merged[last].Load, member.Load)
		} else {
			merged = append(merged, member)
		}
	}
	return merged
}

func compareMembers(a, b coloring.Member) int {
	if a.Node != b.Node {
		return a.Node - b.Node
	}
	return cmp.Or(cmp.Compare(a.Gap, b.Gap), cmp.Compare(a.Weight, b.Weight), a.Load-b.Load)
}
