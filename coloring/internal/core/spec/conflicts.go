package spec

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/rule"
)

// mostlyConflicts reports whether the conflicts are at least as many as the nodes, while the colors that nodes occupy
// beyond their first, the ordered pairs and the due dates together are at most half as many.
func (p *Problem) mostlyConflicts() bool {
	room := p.Nodes() / 2
	for _, duration := range p.Durations {
		if room -= int(max(duration-1, 0)); room < 0 {
			return false
		}
	}
	for _, cost := range p.NodeCosts {
		for _, latest := range cost.LatestStart {
			if !math.IsInf(latest, 1) {
				room--
			}
		}
	}
	conflicts := len(p.Graph.Arcs) / 2
	for _, set := range p.Rules {
		switch set.Relation.Kind {
		case rule.Before:
			room -= countPairs(set, room+1)
		case rule.Apart:
			conflicts += countPairs(set, p.Nodes())
		default:
		}
	}
	return room >= 0 && conflicts >= p.Nodes()
}

// countPairs stops counting at enough.
func countPairs(set rule.Pairs, enough int) (count int) {
	for range set.All {
		if count++; count >= enough {
			break
		}
	}
	return count
}
