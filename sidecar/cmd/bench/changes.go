package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
)

// changes improves a poor plan of a GSM network under max_changes, counted by transceivers and by sites.
func (b *bench) changes(ctx context.Context) error {
	const name = "siemens1"
	limits := []int{5, 20, 100}
	if named := slices.DeleteFunc(slices.Clone(limits), func(most int) bool { return !b.names(strconv.Itoa(most)) }); !b.wants(name) && len(named) == 0 {
		return nil
	} else if len(named) > 0 {
		limits = named
	}
	n, err := readGSM(b.folder, name)
	if err != nil {
		return err
	}
	poor, err := n.poorPlan()
	if err != nil {
		return err
	}
	return b.withDatabase(ctx, func(d database) error {
		job, err := d.loadGSM(ctx, n)
		if err != nil {
			return err
		}
		if err := d.share(ctx, members(n.sites)); err != nil {
			return err
		}
		header("Network", "Counted", "max_changes", "Stored plan", "Gain of the best single changes", "ssld's gain, median (of that)", "ssld's gain, each seed", "Changes")
		for _, way := range []struct {
			counted, settings string
			sites             []int
		}{{"transceivers", "", numbers(0, len(poor)-1)}, {"sites", ", changes_per: MEMBER", n.sites}} {
			for _, most := range limits {
				cells, err := d.compareChanges(ctx, limitedNetwork{n, poor, way.sites, most}, fmt.Sprintf("%s, max_changes: %d%s", job, most, way.settings))
				if err != nil {
					return fmt.Errorf("%d %s: %w", most, way.counted, err)
				}
				row(append([]any{name, way.counted, most}, cells...)...)
			}
		}
		return nil
	})
}

// compareChanges returns the measured cells of a row.
func (d database) compareChanges(ctx context.Context, n limitedNetwork, job string) ([]any, error) {
	before, err := n.cost(n.stored)
	if err != nil {
		return nil, fmt.Errorf("the poor plan: %w", err)
	}
	baseline, err := n.cost(n.takeBestChanges())
	if err != nil {
		return nil, fmt.Errorf("the best single changes: %w", err)
	}
	all, err := d.tryEachSeed(ctx, n, trial{binary: d.bench.binary, job: job, until: timeLimit(d.bench.budget), stored: n.stored}, d.bench.seeds)
	if err != nil {
		return nil, err
	}
	gain, r := notation(func(cost int) string { return formatInterference(before - cost) }), all.median()
	share := func(cost int) float64 { return 100 * float64(before-cost) / float64(before-baseline) }
	return []any{formatInterference(before), gain(baseline), gain.against(r.score, share), gain.scores(all.scores()), touched(n.counted, n.stored, r.plan)}, nil
}

// A limitedNetwork is a network whose plans may differ from a stored one at only so many sites.
type limitedNetwork struct {
	*gsmNetwork
	stored plan
	// counted holds each transceiver's site, or its own number if changes are counted by transceivers.
	counted []int
	most    int
}

func (n limitedNetwork) cost(channels plan) (int, error) {
	cost, err := n.gsmNetwork.cost(channels)
	if changes := touched(n.counted, n.stored, channels); err == nil && changes > n.most {
		err = fmt.Errorf("the plan makes %d changes, and %d are allowed", changes, n.most)
	}
	return cost, err
}

// takeBestChanges makes the valid change of one transceiver that gains most, until none within the limit gains anything.
// A site that has been touched counts once, so further changes there are free.
func (n limitedNetwork) takeBestChanges() plan {
	rules, neighbors := n.hardPairs(), make([][]interference, len(n.stored))
	for _, i := range n.interferences {
		neighbors[i.a] = append(neighbors[i.a], i)
		neighbors[i.b] = append(neighbors[i.b], interference{i.b, i.a, i.co, i.adjacent})
	}
	channels, visited := slices.Clone(n.stored), map[int]bool{}
	costs := make([]int, n.highest+3) // by channel, shifted by one to leave room for the adjacent ones
	for {
		var best struct{ node, channel, gain int }
		for node, site := range n.counted {
			if !visited[site] && len(visited) == n.most {
				continue
			}
			clear(costs)
			for _, i := range neighbors[node] {
				costs[channels[i.b]] += i.adjacent
				costs[channels[i.b]+1] += i.co
				costs[channels[i.b]+2] += i.adjacent
			}
			for _, channel := range n.Domains[node] {
				forbids := func(rule pair) bool { return !rule.allows(channel, channels[rule.B]) }
				if gain := costs[channels[node]+1] - costs[channel+1]; gain > best.gain && !slices.ContainsFunc(rules[node], forbids) {
					best.node, best.channel, best.gain = node, channel, gain
				}
			}
		}
		if best.gain == 0 {
			return channels
		}
		channels[best.node], visited[n.counted[best.node]] = best.channel, true
	}
}

// touched counts the sites at which a plan differs from the stored one, given each node's site.
func touched(sites []int, stored, colors plan) int {
	changed := map[int]bool{}
	for node, color := range colors {
		if color != stored[node] {
			changed[sites[node]] = true
		}
	}
	return len(changed)
}

// members lists the nodes of each site, given each node's site.
func members(sites []int) [][]int {
	groups := make([][]int, slices.Max(sites)+1)
	for node, site := range sites {
		groups[site] = append(groups[site], node)
	}
	return groups
}
