package main

import (
	"fmt"
	"slices"
)

// An objective is what a problem asks to make small, by its name in CELAR's table of records.
type objective string

const (
	fewestColors objective = "count"
	lowestColors objective = "highest"
	leastPenalty objective = "penalty"
)

// setting is the objective's name under colors.minimize.
func (o objective) setting() string {
	return map[objective]string{fewestColors: "count", lowestColors: "span", leastPenalty: "penalty"}[o]
}

// A problem is a public instance in its own terms: colors are periods, frequencies or sides of a cut. It is what the
// peers are given, and what every plan is judged by, so it shares no code with package coloring.
type problem struct {
	Objective objective `json:"objective"`
	// Domains lists the colors that each node may have, in ascending order.
	Domains [][]int `json:"domains"`
	Pairs   []pair  `json:"pairs"`
	// Groups are each student's exams. Every two of them must differ, and cost the entry of ByDistance for their distance.
	Groups     [][]int `json:"groups"`
	ByDistance []int   `json:"by_distance"`
	Wishes     []wish  `json:"wishes"`
	// last returns the last color that a node occupies from a first one. It is nil if each occupies one, as for all peers.
	last func(node, first int) int
}

// A pair keeps the colors of two nodes at least Gap apart, or exactly that. Unless it is Hard, it may be broken at a Cost.
type pair struct {
	A     int  `json:"a"`
	B     int  `json:"b"`
	Gap   int  `json:"gap"`
	Exact bool `json:"exact"`
	Hard  bool `json:"hard"`
	Cost  int  `json:"cost"`
}

// A wish has a Cost if its node has any other color.
type wish struct {
	Node  int `json:"node"`
	Color int `json:"color"`
	Cost  int `json:"cost"`
}

// A verifier judges plans by a problem's own rules, with code that the solver does not share.
type verifier interface {
	// cost returns the value of the objective, or an error if the plan breaks a hard rule.
	cost(plan) (int, error)
	// confirm fails unless ssld's report agrees with the cost of its plan.
	confirm(r report, cost int) error
}

// A plan holds each node's color.
type plan []int

func (p plan) distance(a, b int) int { return max(p[a]-p[b], p[b]-p[a]) }

// numbers lists those from first to last.
func numbers(first, last int) []int {
	all := make([]int, last-first+1)
	for i := range all {
		all[i] = first + i
	}
	return all
}

// distinct lists each of the colors once, in ascending order.
func distinct(colors []int) []int { return slices.Compact(slices.Sorted(slices.Values(colors))) }

// sameDomains gives each of the nodes the colors first to last.
func sameDomains(nodes, first, last int) [][]int {
	return slices.Repeat([][]int{numbers(first, last)}, nodes)
}

func (p *problem) lastColor(colors plan, node int) int {
	if p.last == nil {
		return colors[node]
	}
	return p.last(node, colors[node])
}

// distance runs from the last color of the earlier node to the first of the later, and is 0 if the two overlap.
func (p *problem) distance(colors plan, a, b int) int {
	return max(colors[a]-p.lastColor(colors, b), colors[b]-p.lastColor(colors, a), 0)
}

func (p *problem) confirm(r report, cost int) error {
	if p.Objective == leastPenalty {
		return r.requirePenalty(cost)
	}
	if p.Objective == fewestColors && r.Colors != cost {
		return fmt.Errorf("ssld reports %d colors, and the plan has %d", r.Colors, cost)
	}
	return nil
}

func (p *problem) cost(colors plan) (int, error) {
	if len(colors) != len(p.Domains) {
		return 0, fmt.Errorf("the plan has %d nodes, not %d", len(colors), len(p.Domains))
	}
	for node, color := range colors {
		if _, allowed := slices.BinarySearch(p.Domains[node], color); !allowed {
			return 0, fmt.Errorf("node %d may not have the color %d", node, color)
		}
	}
	penalty, err := p.groupPenalty(colors)
	if err != nil {
		return 0, err
	}
	for _, rule := range p.Pairs {
		distance := p.distance(colors, rule.A, rule.B)
		if rule.Exact {
			distance = colors.distance(rule.A, rule.B)
		}
		if distance < rule.Gap || rule.Exact && distance > rule.Gap {
			if rule.Hard {
				return 0, fmt.Errorf("a distance of %d breaks %+v", distance, rule)
			}
			penalty += rule.Cost
		}
	}
	for _, wish := range p.Wishes {
		if colors[wish.Node] != wish.Color {
			penalty += wish.Cost
		}
	}
	switch p.Objective {
	case fewestColors:
		return len(distinct(colors)), nil
	case lowestColors:
		highest := slices.Max(colors)
		for node := range colors {
			highest = max(highest, p.lastColor(colors, node))
		}
		return highest, nil
	default:
		return penalty, nil
	}
}

func (p *problem) groupPenalty(colors plan) (int, error) {
	penalty := 0
	for _, group := range p.Groups {
		for i, a := range group {
			for _, b := range group[:i] {
				switch distance := p.distance(colors, a, b); {
				case distance == 0:
					return 0, fmt.Errorf("nodes %d and %d share a group and the color %d", a, b, colors[a])
				case distance < len(p.ByDistance):
					penalty += p.ByDistance[distance]
				}
			}
		}
	}
	return penalty, nil
}
