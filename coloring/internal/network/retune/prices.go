package retune

import (
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/network"
)

// maxSpreads bounds the relations times the colors for which spreads are kept, and maxEntries what they hold in all.
const maxSpreads, maxEntries = 1 << 18, 1 << 20

// prices works out what all the values of a variable cost at once.
type prices struct {
	state *network.State
	// coupled says that the network has costs or limits which a row leaves out.
	coupled bool
	// work counts what has been done since a meter last heard of it.
	work int

	costs, clashes, byColor []float64
	// spreads holds, for a relation and the color at an arc's far end, the near colors that cost anything. Each is listed
	// when it is first needed. It is nil if the colors are too many.
	spreads [][]entry
	entries int
}

type entry struct {
	color int32
	cost  float64
}

func newPrices(state *network.State) prices {
	p := prices{state: state}
	p.coupled = state.HasCapacity() || state.MaxColors > 0 || state.HardQuotas.All != nil || state.SoftQuotas.All != nil || state.SoftGroups.Any()
	if count := len(state.Relations) * (int(state.Colors) + 1); count <= maxSpreads {
		p.spreads = make([][]entry, count)
	}
	return p
}

// row returns, for each value, its cost by itself and on the soft arcs, and the number of hard arcs that it breaks. Both
// are valid until the next call.
func (p *prices) row(variable int32) (costs, clashes []float64) {
	s := p.state
	v := &s.Variables[variable]
	p.costs, p.clashes = lists.Zeroed(p.costs, v.Size()), lists.Zeroed(p.clashes, v.Size())
	if p.work += 40 + 8*v.Size(); s.HasOwnCosts() {
		for value := range p.costs {
			p.costs[value] = s.OwnCost(variable, int32(value))
		}
		p.work += 15 * v.Size() * len(v.Nodes)
	}
	for i, node := range v.Nodes {
		p.addArcs(p.costs, v, i, s.Soft.Of(node))
		p.addArcs(p.clashes, v, i, s.Hard.Of(node))
	}
	return p.costs, p.clashes
}

// coupledCost returns what a row leaves out of the cost of a value.
func (p *prices) coupledCost(variable, value int32) float64 {
	p.work += 10 + 4*p.state.LimitWork(variable)
	return p.state.QuotaCost(variable, value) + p.state.GroupCost(variable, value)
}

// addArcs adds to each value what the arcs of the node at a place in the variable cost.
func (p *prices) addArcs(row []float64, v *network.Variable, place int, arcs []network.Arc) {
	const colorsPerValue = 16 // beyond which a pass over all colors takes longer than pricing each value
	s := p.state
	if len(arcs) == 0 {
		return
	}
	if p.spreads == nil || p.entries > maxEntries || int(s.Colors) > colorsPerValue*len(row) {
		for _, arc := range arcs {
			for value := 0; value < len(row) && s.Color[arc.Node] != 0; value++ {
				row[value] += arc.Weight * s.Relations[arc.Relation].Cost(v.Colors(int32(value))[place], s.Color[arc.Node])
			}
		}
		p.work += 8 * len(arcs) * len(row)
		return
	}
	p.byColor = lists.Zeroed(p.byColor, int(s.Colors)+1)
	byColor, colors, work := p.byColor, s.Color, 4*len(arcs)+2*len(row)
	for _, arc := range arcs {
		far := colors[arc.Node]
		if far == 0 {
			continue
		}
		spread := p.spreads[int(arc.Relation)*len(byColor)+int(far)]
		if spread == nil {
			spread = p.listSpread(arc.Relation, far)
		}
		for _, e := range spread {
			byColor[e.color] += arc.Weight * e.cost
		}
		work += len(spread)
	}
	for value := range row {
		row[value] += byColor[v.Colors(int32(value))[place]]
	}
	p.work += work
}

func (p *prices) listSpread(relation, far int32) []entry {
	s, spread := p.state, []entry{}
	for color := int32(1); color <= s.Colors; color++ {
		if cost := s.Relations[relation].Cost(color, far); cost > 0 {
			spread = append(spread, entry{color, cost})
		}
	}
	p.spreads[int(relation)*(int(s.Colors)+1)+int(far)] = spread
	p.entries, p.work = p.entries+len(spread), p.work+8*int(s.Colors)
	return spread
}
