package coloring_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ssld/ssld/coloring"
)

// ruled is a tiny problem with rules, penalties and a limit on changes, and the test's own reading of them.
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
	bounded := true
	switch {
	case r.Palette != nil:
		r.colors = len(r.Palette)
	case r.MaxColors > 0:
		r.colors = r.MaxColors
	default: // six named colors, and then for each node a gap of 3 and a period of 6
		r.colors, bounded = 6+9*r.nodes, false
	}
	for range random.IntN(3) {
		r.Rules = append(r.Rules, r.randomRule(random, bounded))
	}
	for range random.IntN(4) {
		r.Penalties = append(r.Penalties, r.randomPenalty(random, bounded))
	}
	r.Stored = r.randomColors(random)
	if random.IntN(3) == 0 {
		r.MaxChanges = new(random.IntN(4))
	}
	r.Minimize = []coloring.Objective{coloring.Count, coloring.Span, coloring.LeastPenalty, coloring.LeastPenalty}[random.IntN(4)]
	if !bounded {
		r.Minimize = []coloring.Objective{coloring.Count, coloring.Span}[random.IntN(2)]
	}
	return r
}

// randomColors may leave a node without a color, or give it one that does not exist.
func (r ruled) randomColors(random *rand.Rand) coloring.Coloring {
	colors := make(coloring.Coloring, r.nodes)
	for node := range colors {
		colors[node] = coloring.Color(random.IntN(min(r.colors+2, 7)))
	}
	return colors
}

func (r ruled) randomRule(random *rand.Rand, bounded bool) coloring.Rule {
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
	switch random.IntN(7) {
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
	case 3, 4:
		return coloring.Penalty{Rule: new(r.randomRule(random, bounded)), ByDistance: amounts(1 + random.IntN(3))}
	default:
		return coloring.Penalty{Rule: new(r.randomRule(random, bounded))}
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

func pairsOf(rule coloring.Rule) []coloring.Pair {
	pairs := slices.Clone(rule.Pairs)
	for _, group := range rule.Groups {
		for i, a := range group {
			for _, b := range group[:i] {
				pairs = append(pairs, coloring.Pair{Node: a.Node, Other: b.Node, Gap: max(a.Gap, b.Gap), Weight: max(a.Weight, b.Weight)})
			}
		}
	}
	return slices.DeleteFunc(pairs, func(pair coloring.Pair) bool { return pair.Node == pair.Other })
}

// tenths returns the distance between two colors in tenths, which makes it whole.
func tenths(rule coloring.Rule, palette []float64, a, b coloring.Color) int {
	at := func(color coloring.Color) int {
		switch {
		case rule.By != nil:
			return int(10 * rule.By[color-1])
		case palette != nil:
			return int(math.Round(10 * palette[color-1]))
		}
		return 10 * int(color)
	}
	distance := max(at(a)-at(b), at(b)-at(a))
	if circle := 10 * rule.Modulo; circle > 0 {
		return min(distance%circle, circle-distance%circle)
	}
	return distance
}

func (r ruled) holds(rule coloring.Rule, pair coloring.Pair, colors coloring.Coloring) bool {
	distance, gap := tenths(rule, r.Palette, colors[pair.Node], colors[pair.Other]), int(math.Round(10*pair.Gap))
	switch rule.Kind {
	case coloring.Together:
		return distance == 0
	case coloring.Exactly:
		return distance == gap
	default:
		return distance >= max(gap, 1)
	}
}

// keepsRules judges all but the limit on changes.
func (r ruled) keepsRules(colors coloring.Coloring) bool {
	return r.valid(colors) && !slices.ContainsFunc(r.Rules, func(rule coloring.Rule) bool {
		return slices.ContainsFunc(pairsOf(rule), func(pair coloring.Pair) bool { return !r.holds(rule, pair, colors) })
	})
}

func (r ruled) withinChanges(colors coloring.Coloring) bool {
	return r.MaxChanges == nil || moved(r.Stored, colors) <= *r.MaxChanges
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

func (r ruled) penalty(colors coloring.Coloring) float64 {
	sum := 0.0
	for _, penalty := range r.Penalties {
		if penalty.Rule != nil {
			for _, pair := range pairsOf(*penalty.Rule) {
				if distance := tenths(*penalty.Rule, nil, colors[pair.Node], colors[pair.Other]) / 10; distance < len(penalty.ByDistance) {
					sum += pair.Weight * penalty.ByDistance[distance]
				} else if penalty.ByDistance == nil && !r.holds(*penalty.Rule, pair, colors) {
					sum += pair.Weight
				}
			}
			continue
		}
		for node, color := range colors {
			weight := 1.0
			if penalty.Weights != nil {
				weight = penalty.Weights[node]
			}
			switch {
			case penalty.Change && r.Stored[node] != 0 && r.Stored[node] != color,
				penalty.Prefer != nil && penalty.Prefer[node] != nil && !slices.Contains(penalty.Prefer[node], color):
				sum += weight
			case int(color) <= len(penalty.ColorCosts):
				sum += weight * penalty.ColorCosts[color-1]
			}
		}
	}
	return sum
}

// colorCost is the count or the span, and 0 under LeastPenalty.
func (r ruled) colorCost(colors coloring.Coloring) int {
	if r.Minimize == coloring.LeastPenalty {
		return 0
	}
	return r.cost(colors)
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
			if r.fits(colors[:node+1]) && !extend(node+1) {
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
