package assign

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/kernel"
)

const (
	// closedPrice is that of a slot in which a node may not start. A model in which a price could come near it has no forecast.
	closedPrice, highestPrice = 1e30, 1e20
	// A price may have drifted by priceDrift times the most that it can be.
	priceDrift = 1e-5
	// A bit set of one word names the blocks of a row.
	maxForecastSlots = 64 * kernel.Block
)

// A forecastModel is what the forecasts of all lanes share. Its rows have an entry for each slot and for none, and are a stride apart.
type forecastModel struct {
	*Model
	stride int
	// costs has the model's tables, and blocks says for each of its rows where that is not 0.
	costs  []float32
	blocks []uint64
	// neighbors holds each node's priced arcs by their tables, and drift how far off its prices may be.
	neighbors [][]tableNeighbors
	drift     []float32
}

type tableNeighbors struct {
	firstRow int32
	nodes    []kernel.Neighbor
}

// newForecastModel returns nil if a forecast would be too large, or could not have all the penalties on pairs.
func (m *Model) newForecastModel() *forecastModel {
	width := m.last + 1
	f := &forecastModel{Model: m, stride: (width + kernel.Block - 1) / kernel.Block * kernel.Block}
	if f.stride > maxForecastSlots || int(m.nodes)*f.stride > maxCells || slices.ContainsFunc(m.wishes, func(own []link) bool { return len(own) > 0 }) {
		return nil
	}
	rows := len(m.tables) / width
	f.costs, f.blocks = make([]float32, rows*f.stride), make([]uint64, rows)
	most := make([]float64, rows/width)
	for cell, cost := range m.tables {
		if row, slot := cell/width, cell%width; cost != 0 {
			f.costs[row*f.stride+slot], most[row/width] = float32(cost), max(most[row/width], cost)
			f.blocks[row] |= 1 << (slot / kernel.Block)
		}
	}
	f.neighbors, f.drift = make([][]tableNeighbors, m.nodes), make([]float32, m.nodes)
	for node, arcs := range m.priced {
		var groups []tableNeighbors
		for _, a := range slices.SortedStableFunc(slices.Values(arcs), func(a, b pricedArc) int { return int(a.table - b.table) }) {
			firstRow := a.table / int32(width)
			if groups == nil || groups[len(groups)-1].firstRow != firstRow {
				groups = append(groups, tableNeighbors{firstRow: firstRow})
			}
			last := &groups[len(groups)-1]
			last.nodes = append(last.nodes, kernel.Neighbor{Row: a.other * int32(f.stride), First: float32(a.weight)})
			f.drift[node] += float32(priceDrift * a.weight * most[int(firstRow)/width])
		}
		f.neighbors[node] = groups
		for slot := range int32(m.last) {
			f.drift[node] += float32(priceDrift*m.ownCost(int32(node), slot+1, m.shortest[node])) / float32(m.last)
		}
		if !(f.drift[node] < priceDrift*highestPrice) {
			return nil
		}
	}
	return f
}

// A forecast tells for each node and slot, without a look at the node's neighbors, what it would cost there and which rivals it would
// meet. Most moves of an annealing are rejected, and it has to follow only the others.
type forecast struct {
	*forecastModel
	prices []float32
	met    []meeting
	// colors are those that it has followed.
	colors []int32
}

// A meeting is the rivals of a node in one slot. If all but one are known, the sum of their numbers names that.
type meeting struct{ count, sum int32 }

func (m *forecastModel) newForecast() *forecast {
	cells := int(m.nodes) * m.stride
	return &forecast{m, make([]float32, cells), make([]meeting, cells), make([]int32, m.nodes)}
}

func (f *forecast) cell(node, slot int32) int { return int(node)*f.stride + int(slot) }

// reset makes it the forecast of a state, without drift.
func (f *forecast) reset(s *state) {
	clear(f.met)
	clear(f.colors)
	for node := range f.nodes {
		for slot := int32(1); int(slot) <= f.last; slot++ {
			if f.prices[f.cell(node, slot)] = closedPrice; s.mayStart(node, int(slot)) {
				f.prices[f.cell(node, slot)] = float32(s.ownCost(node, slot, s.durations[node]))
			}
		}
	}
	for node, color := range s.colors {
		f.follow(int32(node), color)
	}
}

// follow gives a node a color, and returns the work that this took.
func (f *forecast) follow(node, to int32) (work int) {
	from := f.colors[node]
	if from == to {
		return 0
	}
	f.colors[node] = to
	for _, group := range f.neighbors[node] {
		row := int(group.firstRow+from) * f.stride
		kernel.MoveCosts(f.prices, group.nodes, f.costs, row, row, int(to-from)*f.stride, f.blocks[group.firstRow+from]|f.blocks[group.firstRow+to])
	}
	for _, rival := range f.rivals[node] {
		left, entered := &f.met[f.cell(rival, from)], &f.met[f.cell(rival, to)]
		left.count, left.sum, entered.count, entered.sum = left.count-1, left.sum-node, entered.count+1, entered.sum+node
	}
	return 20 + 4*len(f.priced[node]) + 2*len(f.rivals[node])
}
