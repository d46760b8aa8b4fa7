package coloring_test

import (
	"math/rand/v2"
	"slices"

	"github.com/ssld/ssld/coloring"
)

// sequence returns first, first+1 and so on.
func sequence[T ~int | ~int32 | ~float64](first T, length int) []T {
	values := make([]T, length)
	for i := range values {
		values[i] = first + T(i)
	}
	return values
}

// hub is one group of all the nodes, whose gaps repeat the given ones.
func hub(nodes int, gaps ...float64) coloring.Problem {
	builder, byNode := coloring.NewBuilder(nodes), make([]float64, nodes)
	for node := 0; node < nodes && len(gaps) > 0; node++ {
		byNode[node] = gaps[node%len(gaps)]
	}
	builder.AddGroupGaps(sequence(0, nodes), byNode)
	return coloring.Problem{Graph: must(builder.Build())}
}

// A variant is a kind of problem, at any size.
type variant struct {
	name   string
	gaps   []float64
	change func(p *coloring.Problem, nodes int)
}

func pinHalf(p *coloring.Problem, nodes int) {
	p.Pinned = make(coloring.Coloring, nodes)
	for node := range nodes / 2 {
		p.Pinned[2*node] = coloring.Color(node + 1)
	}
}

func listEight(p *coloring.Problem, nodes int) {
	for node := range nodes {
		p.Allowed = append(p.Allowed, sequence(coloring.Color(node+1), 8))
	}
}

func listAll(p *coloring.Problem, nodes int) {
	p.Allowed = slices.Repeat([][]coloring.Color{sequence[coloring.Color](1, nodes)}, nodes)
}

// weighOverHalf leaves room in every class, but only for the first node.
func weighOverHalf(p *coloring.Problem, nodes int) {
	p.Weights, p.Capacity = slices.Repeat([]float64{6}, nodes), 10
	p.Weights[0] = 1
}

var variants = []variant{
	{"plain", nil, func(*coloring.Problem, int) {}},
	{"pins", nil, pinHalf},
	{"short-lists", nil, listEight},
	{"long-lists", nil, listAll},
	{"pins-and-lists", nil, func(p *coloring.Problem, nodes int) { pinHalf(p, nodes); listAll(p, nodes) }},
	{"palette", nil, func(p *coloring.Problem, nodes int) { p.Palette = sequence(1.0, 10*nodes); pinHalf(p, nodes) }},
	{"gaps", []float64{2}, func(*coloring.Problem, int) {}},
	{"wide-gaps", []float64{100, 101}, func(*coloring.Problem, int) {}},
	{"capacity", nil, weighOverHalf},
	{"balance", nil, func(p *coloring.Problem, nodes int) { p.Weights, p.Balance = sequence(1.0, nodes), true }},
}

// storedPlans derive a stored plan from a copy of a valid one.
var storedPlans = []struct {
	name   string
	change func(plan coloring.Coloring)
}{
	{"none", func(plan coloring.Coloring) { clear(plan) }},
	{"valid", func(coloring.Coloring) {}},
	{"permuted", func(plan coloring.Coloring) {
		rand.New(rand.NewPCG(1, 0)).Shuffle(len(plan), func(i, j int) { plan[i], plan[j] = plan[j], plan[i] })
	}},
	{"broken", func(plan coloring.Coloring) {
		for node := 1; node < len(plan); node += 10 {
			plan[node] = plan[node-1]
		}
	}},
	{"one-color", func(plan coloring.Coloring) { copy(plan, slices.Repeat(coloring.Coloring{1}, len(plan))) }},
	{"wasteful", func(plan coloring.Coloring) {
		for node := range plan {
			plan[node] = 3*plan[node] + coloring.Color(node%3)
		}
	}},
}
