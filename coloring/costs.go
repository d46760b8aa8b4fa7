package coloring

import (
	"cmp"
	"iter"
	"slices"
	"sort"
)

// A Cost is the part of a coloring's penalty that falls on one node or on one pair.
type Cost struct {
	// Nodes holds the node, or the two of the pair in increasing order.
	Nodes []int
	// Sums holds the part in each of the problem's penalties, and Total their sum.
	Sums  []float64
	Total float64
}

// Costliest returns up to limit nodes and as many pairs that cost anything, the costliest first. A pair's cost counts in
// full for both of its nodes. Under AtMost there are no pairs, and each node in a color or value that is over the limit
// costs the group's weight. The problem must be one that Solve accepts.
//
// Of a group of more than 256 nodes, it considers the pairs that cost the most in that group, and those that are listed
// elsewhere too. So it can pass over a pair that is among the costliest only by its sum over several such groups.
func Costliest(problem Problem, coloring Coloring, limit int) (nodes, pairs []Cost) {
	return costliestAround(problem, coloring, limit, -1)
}

// CostliestWith is the pairs of Costliest among those that have one node in them.
func CostliestWith(problem Problem, coloring Coloring, node, limit int) []Cost {
	_, pairs := costliestAround(problem, coloring, limit, node)
	return pairs
}

// costliestAround takes a node that each pair must have, or -1.
func costliestAround(problem Problem, coloring Coloring, limit, focus int) (nodes, pairs []Cost) {
	colors := problem.complete(coloring)
	problem, groups := problem.withoutLargeGroups(colors)
	byNode, byPair := make([]float64, len(colors)), []subjectCost{}
	for c := range problem.charges(colors) {
		if byNode[c.node] += c.amount; c.other != c.node {
			byNode[c.other] += c.amount
			if focus < 0 || int(c.node) == focus || int(c.other) == focus {
				byPair = append(byPair, subjectCost{c.subject, c.amount})
			}
		}
	}
	for i := range groups {
		for member, share := range groups[i].shares {
			byNode[groups[i].members[member].Node] += share
		}
		byPair = append(byPair, problem.candidatePairs(&groups[i], colors, limit, focus)...)
	}
	byPair = mergeSubjects(byPair)
	problem.addGroupCosts(byPair, groups, colors)
	byPair = slices.DeleteFunc(byPair, func(c subjectCost) bool { return c.amount == 0 })
	var single []subjectCost
	for node, amount := range byNode {
		if amount > 0 {
			single = append(single, subjectCost{subjectOf(node, node), amount})
		}
	}
	sums := map[subject][]float64{}
	top := func(all []subjectCost) (costs []Cost) {
		for _, c := range costliest(all, limit) {
			sums[c.subject] = make([]float64, problem.penaltyCount())
			for i := range groups {
				sums[c.subject][groups[i].penalty] += problem.costIn(&groups[i], c.subject, colors)
			}
			costs = append(costs, Cost{slices.Compact([]int{int(c.node), int(c.other)}), sums[c.subject], c.amount})
		}
		return costs
	}
	nodes, pairs = top(single), top(byPair)
	for c := range problem.charges(colors) {
		for _, s := range slices.Compact([]subject{c.subject, {c.node, c.node}, {c.other, c.other}}) {
			if listed := sums[s]; listed != nil {
				listed[c.penalty] += c.amount
			}
		}
	}
	return nodes, pairs
}

// candidatePairs returns, without their costs, the pairs of a large group that may be among the costliest.
func (p *Problem) candidatePairs(group *largeGroup, colors Coloring, limit, focus int) (pairs []subjectCost) {
	if focus < 0 {
		for _, c := range p.costliestPairs(group, colors, limit) {
			pairs = append(pairs, subjectCost{subject: c.subject})
		}
	} else if slices.ContainsFunc(group.members, func(m Member) bool { return m.Node == focus }) {
		for _, m := range group.members {
			if m.Node != focus {
				pairs = append(pairs, subjectCost{subject: subjectOf(m.Node, focus)})
			}
		}
	}
	return pairs
}

// A subject is two nodes in increasing order, or one node twice.
type subject struct{ node, other int32 }

func subjectOf(a, b int) subject { return subject{int32(min(a, b)), int32(max(a, b))} }

type subjectCost struct {
	subject
	amount float64
}

func (c subjectCost) compare(d subjectCost) int { return int(cmp.Or(c.node-d.node, c.other-d.other)) }

// compareCosts puts the costlier first.
func compareCosts(a, b subjectCost) int { return cmp.Or(cmp.Compare(b.amount, a.amount), a.compare(b)) }

// costliest sorts the costs in place, and returns up to limit of them.
func costliest(costs []subjectCost, limit int) []subjectCost {
	slices.SortFunc(costs, compareCosts)
	return costs[:min(len(costs), limit)]
}

// mergeSubjects adds up the costs of each subject, in place.
func mergeSubjects(costs []subjectCost) []subjectCost {
	slices.SortFunc(costs, subjectCost.compare)
	merged := costs[:0]
	for _, c := range costs {
		if last := len(merged) - 1; last >= 0 && merged[last].subject == c.subject {
			merged[last].amount += c.amount
		} else {
			merged = append(merged, c)
		}
	}
	return merged
}

type charge struct {
	subjectCost
	penalty int
}

// charges yields each term of the penalties that is above 0.
func (p *Problem) charges(colors Coloring) iter.Seq[charge] {
	return func(yield func(charge) bool) {
		for i := range p.Penalties {
			if !p.chargesOf(&p.Penalties[i], colors, func(node, other int, amount float64) bool {
				return amount == 0 || yield(charge{subjectCost{subjectOf(node, other), amount}, i})
			}) {
				return
			}
		}
		more := true
		p.resourceCharges(colors, func(penalty, node, other int, amount float64) {
			more = more && yield(charge{subjectCost{subjectOf(node, other), amount}, penalty})
		})
	}
}

func (p *Problem) chargesOf(penalty *Penalty, colors Coloring, yield func(node, other int, amount float64) bool) bool {
	rule := penalty.Rule
	if rule == nil {
		for node, color := range colors {
			if !yield(node, node, penalty.weight(node)*p.nodeCost(*penalty, node, color)) {
				return false
			}
		}
		return true
	}
	for pair, backGap := range rule.pairsWithBackGaps() {
		if !yield(pair.Node, pair.Other, pair.Weight*p.pairCost(penalty, pair, backGap, colors)) {
			return false
		}
	}
	for group := range rule.AtMost {
		nodes, weight := p.placed(rule.Groups[group], colors), heaviest(rule.Groups[group])
		excesses := slices.Collect(p.excessesAmong(nodes, rule, group, colors))
		for _, node := range nodes {
			if !yield(node, node, weight*float64(p.placesOverLimit(rule, excesses, node, colors))) {
				return false
			}
		}
	}
	return true
}

// placesOverLimit counts the colors or values of a node that are among a group's excesses.
func (p *Problem) placesOverLimit(rule *Rule, excesses []excess, node int, colors Coloring) (places int) {
	if !rule.countsPlaces() {
		_, found := slices.BinarySearchFunc(excesses, p.valueOf(rule, colors[node]), func(e excess, value float64) int {
			return cmp.Compare(p.valueOf(rule, colors[e.node]), value)
		})
		return int(oneIf(found))
	}
	// A stretch ends wherever a node starts or ends, so it lies wholly inside or outside each.
	for _, e := range excesses[sort.Search(len(excesses), func(i int) bool { return excesses[i].first >= colors[node] }):] {
		if e.first > p.lastOf(node, colors[node]) {
			break
		}
		places += e.length
	}
	return places
}
