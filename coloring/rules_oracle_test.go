package coloring_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ssld/ssld/coloring"
)

// ruled is a tiny problem with rules, penalties and a limit on changes.
type ruled struct {
	tiny
	// colors is how many exist or, if they have no bound, more than any optimum needs.
	colors int
}

func randomRuled(seed uint64) ruled {
	random := rand.New(rand.NewPCG(seed, 8))
	r := ruled{tiny: randomTiny(seed), colors: 6}
	for skip := uint64(1); !r.hasPlan() && skip < 3; skip++ { // the rules bring enough infeasible problems of their own
		r.tiny = randomTiny(seed + skip<<32)
	}
	if r.Palette == nil && r.MaxColors == 0 && (r.nodes > 3 || random.IntN(2) == 0) {
		r.MaxColors = 4 + random.IntN(3)
	}
	if random.IntN(3) == 0 {
		for range r.nodes {
			r.Durations = append(r.Durations, []int{1, 1, 1, 2, 2, 3}[random.IntN(6)])
		}
	}
	// These have a stream of their own, so that the other problems do not depend on them.
	if timing := rand.New(rand.NewPCG(seed, 12)); r.Durations != nil {
		if r.AllowMilestones = timing.IntN(2) == 0; r.AllowMilestones {
			for range 1 + timing.IntN(3) {
				r.Durations[timing.IntN(r.nodes)] = 0
			}
		}
		for color := coloring.Color(1 + timing.IntN(12)); color <= 6; color += coloring.Color(1 + timing.IntN(4)) {
			r.Boundaries = append(r.Boundaries, color)
		}
		for range timing.IntN(4) * timing.IntN(2) {
			pair := coloring.Pair{Node: timing.IntN(r.nodes), Other: timing.IntN(r.nodes), Gap: float64(timing.IntN(3))}
			if (pair.Node+pair.Other)%2 == 1 {
				pair.MaxGap = max(pair.Gap, 1) + float64(pair.Node%2)
			}
			r.Rules = append(r.Rules, coloring.Rule{Kind: coloring.Before, Pairs: []coloring.Pair{pair}})
		}
	}
	bounded := true
	switch {
	case r.Palette != nil:
		r.colors = len(r.Palette)
	case r.MaxColors > 0:
		r.colors = r.MaxColors
	default: // six named colors, and then for each node a gap of 3, a period of 6 and its own further colors
		r.colors, bounded = 6+9*r.nodes, false
		for _, duration := range r.Durations {
			r.colors += max(duration-1, 0)
		}
	}
	if bounded && random.IntN(5) == 0 {
		for range r.colors {
			r.Capacities = append(r.Capacities, []float64{0, 1, 2, 2.5, 4, math.Inf(1)}[random.IntN(6)])
		}
	}
	for range random.IntN(3) {
		r.Rules = append(r.Rules, r.randomRule(random, bounded, false))
	}
	for range random.IntN(4) {
		r.Penalties = append(r.Penalties, r.randomPenalty(random, bounded))
	}
	r.Stored = r.randomColors(random)
	if random.IntN(3) == 0 {
		r.MaxChanges = new(random.IntN(4))
	}
	r.Minimize = []coloring.Objective{coloring.Count, coloring.Span, coloring.LeastPenalty, coloring.LeastPenalty}[random.IntN(4)]
	if !bounded && !slices.ContainsFunc(r.Penalties, func(penalty coloring.Penalty) bool { return penalty.Late != nil }) {
		r.Minimize = []coloring.Objective{coloring.Count, coloring.Span}[random.IntN(2)]
	}
	r.addMoveSettings(rand.New(rand.NewPCG(seed, 13)), bounded)
	if barring := rand.New(rand.NewPCG(seed, 14)); barring.IntN(5) == 0 {
		r.Forbidden = make([][]coloring.Color, r.nodes)
		for range 1 + barring.IntN(4) {
			node := barring.IntN(r.nodes)
			r.Forbidden[node] = append(r.Forbidden[node], coloring.Color(1+barring.IntN(6)))
		}
	}
	return r
}

// addMoveSettings may count the changes by groups, and add penalties on moves.
func (r *ruled) addMoveSettings(random *rand.Rand, bounded bool) {
	if r.MaxChanges != nil && random.IntN(2) == 0 {
		r.ChangesPer = make([][]int, 1+random.IntN(3))
		for range r.nodes + 1 {
			group := random.IntN(len(r.ChangesPer))
			r.ChangesPer[group] = append(r.ChangesPer[group], random.IntN(r.nodes))
		}
	}
	if random.IntN(6) == 0 {
		r.Penalties = append(r.Penalties, coloring.Penalty{Shift: true, Weights: slices.Repeat([]float64{0.4}, r.nodes)})
	}
	if random.IntN(6) == 0 && bounded {
		by := make([]float64, r.colors)
		for i := range by {
			by[i] = float64(random.IntN(3))
		}
		r.Penalties = append(r.Penalties, coloring.Penalty{Change: true, ChangeBy: by})
	}
}

// randomColors may leave a node without a color, or give it one that does not exist.
func (r ruled) randomColors(random *rand.Rand) coloring.Coloring {
	colors := make(coloring.Coloring, r.nodes)
	for node := range colors {
		colors[node] = coloring.Color(random.IntN(min(r.colors+2, 7)))
	}
	return colors
}

func (r ruled) randomRule(random *rand.Rand, bounded, byDistance bool) coloring.Rule {
	rule := coloring.Rule{Kind: []coloring.RuleKind{coloring.Apart, coloring.Together, coloring.Exactly}[random.IntN(3)]}
	gaps := []float64{1, 1, 2, 3}
	if random.IntN(4) == 0 && bounded {
		for range r.colors {
			rule.By = append(rule.By, float64(random.IntN(4)))
		}
	} else if r.Palette != nil {
		gaps = []float64{0.7, 1.4, 1.4, 2.1, 1}
	}
	if random.IntN(4) == 0 {
		rule.Modulo = 2 + random.IntN(2)
	}
	member := func() coloring.Member {
		m := coloring.Member{Node: random.IntN(r.nodes), Gap: gaps[random.IntN(len(gaps))], Weight: []float64{0, 0.1, 1, 2.5, 1000}[random.IntN(5)]}
		if rule.Kind == coloring.Apart && random.IntN(2) == 0 {
			m.Gap = 0
		}
		return m
	}
	for range 1 + random.IntN(2) {
		m := member()
		rule.Pairs = append(rule.Pairs, coloring.Pair{Node: m.Node, Other: random.IntN(r.nodes), Gap: m.Gap, Weight: m.Weight})
	}
	if random.IntN(4) == 0 {
		rule.Pairs, rule.Groups = rule.Pairs[1:], [][]coloring.Member{{member(), member(), member()}}
	}
	switch variant := random.IntN(8); {
	case byDistance:
	case variant == 0 && len(rule.Pairs) > 0:
		rule.Kind, rule.Modulo, rule.Groups = coloring.Before, 0, nil
		rule.Pairs[0].Gap *= float64(random.IntN(2))
		if pair := &rule.Pairs[0]; (pair.Node+pair.Other)%2 == 1 {
			pair.MaxGap = max(pair.Gap, 1) + float64(pair.Node%3)/2
		}
	case variant == 1:
		rule.Kind, rule.Modulo, rule.Directed = coloring.Apart, 0, true
	case variant <= 3:
		rule.Kind, rule.Pairs, rule.Groups, rule.Window = coloring.Apart, nil, nil, random.IntN(4)
		for range 1 + random.IntN(2) {
			var group []coloring.Member
			for range 2 + random.IntN(5) {
				group = append(group, coloring.Member{Node: random.IntN(r.nodes), Weight: member().Weight})
			}
			rule.Groups, rule.AtMost = append(rule.Groups, group), append(rule.AtMost, (random.IntN(20)+9)/10)
		}
	}
	return rule
}

func (r ruled) randomPenalty(random *rand.Rand, bounded bool) coloring.Penalty {
	amounts := func(count int) (list []float64) {
		for range count {
			list = append(list, 0.3*float64(random.IntN(8)))
		}
		return list
	}
	penalty := coloring.Penalty{Weights: amounts(r.nodes * random.IntN(2))}
	switch random.IntN(9) {
	case 0:
		penalty.Change = true
	case 1:
		penalty.ColorCosts = amounts(1 + random.IntN(6))
	case 2:
		penalty.Prefer = make([][]coloring.Color, r.nodes)
		for node := range penalty.Prefer {
			if count := random.IntN(4); count < 3 {
				penalty.Prefer[node] = []coloring.Color{coloring.Color(1 + random.IntN(6)), coloring.Color(1 + random.IntN(6))}[:count]
			}
		}
	case 3:
		for range r.nodes {
			penalty.Late = append(penalty.Late, []float64{-1, 1, 2, 2.5, 4, math.Inf(1)}[random.IntN(6)])
		}
	case 4, 5:
		return coloring.Penalty{Rule: new(r.randomRule(random, bounded, true)), ByDistance: amounts(1 + random.IntN(3))}
	default:
		return coloring.Penalty{Rule: new(r.randomRule(random, bounded, false))}
	}
	return penalty
}

func (r ruled) String() string {
	text := r.tiny.String()
	for _, penalty := range r.Penalties {
		text += fmt.Sprintf("\npenalty rule %+v", penalty.Rule)
	}
	if r.MaxChanges != nil {
		text += fmt.Sprintf("\nat most %d changes", *r.MaxChanges)
	}
	return text
}

func (r ruled) withinChanges(colors coloring.Coloring) bool {
	return r.MaxChanges == nil || r.touched(colors) <= *r.MaxChanges
}

// touched counts the groups of ChangesPer that have a changed node, and the changed nodes outside them.
func (r ruled) touched(colors coloring.Coloring) int {
	touched := map[int]bool{}
	for node, stored := range r.Stored {
		if stored == 0 || stored == colors[node] {
			continue
		}
		alone := true
		for i, group := range r.ChangesPer {
			if slices.Contains(group, node) {
				touched[i], alone = true, false
			}
		}
		if alone {
			touched[-1-node] = true
		}
	}
	return len(touched)
}

func moved(stored, colors coloring.Coloring) int {
	count := 0
	for node, color := range stored {
		if color != 0 && color != colors[node] {
			count++
		}
	}
	return count
}

// colorCost is the count or the span, and 0 under LeastPenalty.
func (r ruled) colorCost(colors coloring.Coloring) int {
	switch r.Minimize {
	case coloring.LeastPenalty:
		return 0
	case coloring.Span:
		return r.highest(colors)
	default:
		return distinct(colors)
	}
}

// plans yields every coloring that keeps the rules.
func (r ruled) plans(yield func(coloring.Coloring) bool) {
	colors := make(coloring.Coloring, r.nodes)
	var extend func(node int) bool
	extend = func(node int) bool {
		if node == r.nodes {
			return !r.keepsRules(colors) || yield(slices.Clone(colors))
		}
		for colors[node] = 1; int(colors[node]) <= r.colors; colors[node]++ {
			if r.firstColors().fits(colors[:node+1]) && !extend(node+1) {
				return false
			}
		}
		return true
	}
	extend(0)
}

func (r ruled) hasPlan() bool {
	for range r.plans {
		return true
	}
	return false
}
