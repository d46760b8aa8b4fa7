package assign

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomPricedModel has two tables, which are not symmetric, and rivals of which some are priced.
func randomPricedModel(nodes int32, slots int, random *rand.Rand) *Model {
	width := slots + 1
	m := &Model{
		nodes: nodes, last: slots, tables: make([]float64, 2*width*width), ownCosts: make([]float64, int(nodes)*width),
		shortest: make([]int32, nodes), priced: make([][]pricedArc, nodes), rivals: make([][]int32, nodes), wishes: make([][]link, nodes),
	}
	for own := 1; own < width; own++ {
		for other := max(own-2, 1); other < min(own+4, width); other++ {
			cost := random.Float64()
			m.tables[own*width+other], m.tables[width*width+other*width+own] = cost, cost
		}
	}
	for node := range nodes {
		for other := range node {
			if weight := math.Pow(10, float64(random.IntN(7)-3)); random.IntN(4) == 0 {
				m.priced[node] = append(m.priced[node], pricedArc{other, 0, weight})
				m.priced[other] = append(m.priced[other], pricedArc{node, int32(width * width), weight})
			}
			if random.IntN(4) == 0 {
				m.rivals[node], m.rivals[other] = append(m.rivals[node], other), append(m.rivals[other], node)
			}
		}
	}
	return m
}

func TestAForecastAgreesWithALookAtTheNeighbors(t *testing.T) {
	const nodes, moves = 30, 20_000
	for _, slots := range []int{1, 7, 8, 45, maxForecastSlots - 1} {
		random := rand.New(rand.NewPCG(uint64(slots), 0))
		m := randomPricedModel(nodes, slots, random)
		f := m.newForecastModel().newForecast()
		for range moves {
			f.follow(random.Int32N(nodes), 1+random.Int32N(int32(slots)))
		}
		s := &state{Model: m, plan: plan{durations: m.shortest}, colors: f.colors}
		for cell := range nodes * slots {
			node, slot := int32(cell/slots), int32(1+cell%slots)
			var want meeting
			for _, rival := range m.rivals[node] {
				if f.colors[rival] == slot {
					want.count, want.sum = want.count+1, want.sum+rival
				}
			}
			if got := f.met[f.cell(node, slot)]; got != want {
				t.Fatalf("%d slots: node %d meets %+v in slot %d, not %+v", slots, node, got, slot, want)
			}
			if got, want := f.prices[f.cell(node, slot)], s.price(node, slot); math.Abs(float64(got)-want) > float64(f.drift[node]) {
				t.Fatalf("%d slots: node %d has the price %g in slot %d, not within %g of %g", slots, node, got, slot, f.drift[node], want)
			}
		}
	}
}

func TestThereIsNoForecastThatCouldMislead(t *testing.T) {
	for name, edit := range map[string]func(*Model){
		"a penalty without a table":  func(m *Model) { m.wishes = [][]link{{{weight: 1}}} },
		"a weight beyond its floats": func(m *Model) { m.priced[0] = append(m.priced[0], pricedArc{other: 1, weight: 1e40}) },
		"a slot's cost beyond them":  func(m *Model) { m.ownCosts[1] = 1e40 },
		"too many slots":             func(m *Model) { m.last = maxForecastSlots },
	} {
		m := randomPricedModel(5, 4, rand.New(rand.NewPCG(1, 0)))
		if edit(m); m.newForecastModel() != nil {
			t.Errorf("there is a forecast with %s", name)
		}
	}
}
