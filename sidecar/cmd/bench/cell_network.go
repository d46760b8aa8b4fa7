package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A cellNetwork judges the physical cell IDs of an LTE network. All neighbors differ, and top neighbors differ in their
// remainders by modulus. The cost is the number of regular neighbors with equal remainders.
type cellNetwork struct {
	cells, first, last, modulus int
	top, regular, secondLevel   []pair
}

// parseCellNetwork reads the format of Andrade, Pessoa and Stawiarski, in which a line with a name may be followed by a list.
func parseCellNetwork(text string) (*cellNetwork, error) {
	n := &cellNetwork{}
	settings := map[string]*int{"num_nodes": &n.cells, "min_allowed_pci": &n.first, "max_allowed_pci": &n.last, "module_k": &n.modulus}
	lists := map[string]*[]pair{"num_top_neighbors": &n.top, "num_regular_neighbors": &n.regular, "num_second_level_neighbors": &n.secondLevel}
	lines := strings.Split(text, "\n")
	for at, line := range lines {
		name, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		number, err := strconv.Atoi(value)
		switch {
		case settings[name] == nil && lists[name] == nil:
			continue
		case err != nil || number < 0:
			return nil, fmt.Errorf("line %d: %s needs a whole number, not %q", at+1, name, value)
		case settings[name] != nil:
			*settings[name] = number
			continue
		case at+number >= len(lines):
			return nil, fmt.Errorf("line %d: the file ends before its %d pairs do", at+1, number)
		}
		for i, line := range lines[at+1:][:number] {
			neighbors := pair{Gap: 1, Hard: true}
			if _, err := fmt.Sscan(line, &neighbors.A, &neighbors.B); err != nil || min(neighbors.A, neighbors.B) < 0 || max(neighbors.A, neighbors.B) >= n.cells {
				return nil, fmt.Errorf("line %d: %q is no pair of the %d cells", at+2+i, line, n.cells)
			}
			*lists[name] = append(*lists[name], neighbors)
		}
	}
	if n.cells == 0 || n.modulus == 0 || n.last <= n.first {
		return nil, fmt.Errorf("%d cells with IDs from %d to %d modulo %d are no network", n.cells, n.first, n.last, n.modulus)
	}
	return n, nil
}

func (n *cellNetwork) cost(ids plan) (int, error) {
	differing := problem{Objective: leastPenalty, Domains: sameDomains(n.cells, n.first, n.last), Pairs: slices.Concat(n.top, n.regular, n.secondLevel)}
	cost, err := differing.cost(ids)
	if err != nil {
		return 0, err
	}
	alike := func(p pair) bool { return ids.distance(p.A, p.B)%n.modulus == 0 }
	if at := slices.IndexFunc(n.top, alike); at >= 0 {
		return 0, fmt.Errorf("the top neighbors %d and %d are equal modulo %d", n.top[at].A, n.top[at].B, n.modulus)
	}
	for _, neighbors := range n.regular {
		cost += count(alike(neighbors))
	}
	return cost, nil
}

func (n *cellNetwork) confirm(r report, cost int) error { return r.requirePenalty(cost) }
