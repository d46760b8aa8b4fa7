package main

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
)

// hardPairs lists each node's hard rules, with that node as A.
func (p *problem) hardPairs() [][]pair {
	rules := make([][]pair, len(p.Domains))
	add := func(rule pair) {
		rules[rule.A] = append(rules[rule.A], rule)
		rule.A, rule.B = rule.B, rule.A
		rules[rule.A] = append(rules[rule.A], rule)
	}
	for _, rule := range p.Pairs {
		if rule.Hard {
			add(rule)
		}
	}
	seen := map[[2]int]bool{}
	for _, group := range p.Groups {
		for i, a := range group {
			for _, b := range group[:i] {
				if !seen[ordered(a, b)] {
					seen[ordered(a, b)] = true
					add(pair{A: a, B: b, Gap: 1, Hard: true})
				}
			}
		}
	}
	return rules
}

// allows reports whether the pair's nodes may have these colors.
func (p pair) allows(a, b int) bool {
	distance := max(a-b, b-a)
	return distance == p.Gap || distance > p.Gap && !p.Exact
}

// poorPlan returns a valid plan that is drawn without regard to any cost, and is the same on each call. Each node takes a
// random one of the colors where the least is in its way, and evicts that. A node weighs more each time it is evicted.
func (p *problem) poorPlan() (plan, error) {
	const unplaced, stepsPerNode = math.MinInt32, 1000
	random, rules := rand.New(rand.NewPCG(1, 0)), p.hardPairs()
	colors, evictions := slices.Repeat(plan{unplaced}, len(rules)), make([]int, len(rules))
	blocks := func(rule pair, color int) bool {
		return colors[rule.B] != unplaced && !rule.allows(color, colors[rule.B])
	}
	waiting := random.Perm(len(rules))
	for range stepsPerNode * len(rules) {
		node, least := waiting[0], math.MaxInt
		for _, at := range random.Perm(len(p.Domains[node])) {
			color, weight := p.Domains[node][at], 0
			for _, rule := range rules[node] {
				weight += count(blocks(rule, color)) * (1 + evictions[rule.B])
			}
			if weight < least {
				colors[node], least = color, weight
			}
		}
		for _, rule := range rules[node] {
			if blocks(rule, colors[node]) {
				colors[rule.B], waiting = unplaced, append(waiting, rule.B)
				evictions[rule.B]++
			}
		}
		if waiting = waiting[1:]; len(waiting) == 0 {
			return colors, nil
		}
	}
	return nil, errors.New("the harness found no valid plan to store")
}

// poorPlan gives each machine its operations in an order that is drawn at random, and is the same on each call. It is
// for a shop without copies of machines and without changeovers.
func (s *shop) poorPlan() plan {
	var turns, next []int
	for i, o := range s.Operations {
		if turns = append(turns, o.Job); o.Job == len(next) {
			next = append(next, i)
		}
	}
	rand.New(rand.NewPCG(1, 0)).Shuffle(len(turns), func(i, j int) { turns[i], turns[j] = turns[j], turns[i] })
	starts, jobEnds, machineEnds := make(plan, len(turns)), make([]int, len(next)), make([]int, len(s.Copies))
	for _, job := range turns {
		o := s.Operations[next[job]]
		ready := max(jobEnds[job], machineEnds[o.Machine])
		starts[next[job]], jobEnds[job], machineEnds[o.Machine] = ready+1, ready+o.Duration, ready+o.Duration
		next[job]++
	}
	return starts
}
