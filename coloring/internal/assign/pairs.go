package assign

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// An arc says that from idle to most colors lie between the end of the earlier of two nodes and the start of the later.
type arc struct {
	node       int32
	idle, most int
}

// A link is any other relation to another node.
type link struct {
	*term
	other  int32
	weight float64
}

// A term is a relation without the durations of its nodes, which a state adds.
type term struct {
	relation rule.Relation
	rule.Timing
	// timed says that the Timing holds, and stretches that the relation goes by occupied colors.
	timed, stretches bool
	// number tells the terms of a model apart, and reversed is the term as the other node sees it.
	number   int32
	reversed *term
}

// cost prices the first colors of two nodes with some durations.
func (t *term) cost(color, theirs, duration, theirDuration int32) float64 {
	if !t.stretches || duration == 1 && theirDuration == 1 {
		return t.relation.Cost(color, theirs)
	}
	relation := t.relation
	relation.Extra, relation.Oriented = [2]int32{duration - 1, theirDuration - 1}, true
	return relation.Cost(color, theirs)
}

// A termBook makes one term for all the pairs of a set that have the same gaps.
type termBook struct{ count int32 }

// each passes on the pairs of a set with their terms.
func (b *termBook) each(set rule.Pairs, visit func(pair rule.Pair, t *term)) {
	known, step := map[[3]float64]*term{}, set.Relation.Scale.Step()
	set.Durations = nil
	add := func(relation rule.Relation) *term {
		b.count++
		t := &term{relation: relation, stretches: relation.Scale.Injective && !relation.Ties(), number: b.count}
		t.Timing, t.timed = relation.Timing(step)
		return t
	}
	var (
		latest *term
		gaps   [3]float64
	)
	for pair := range set.All {
		if own := [3]float64{pair.Gap, pair.BackGap, pair.MaxGap}; latest == nil || own != gaps {
			if gaps, latest = own, known[own]; latest == nil {
				latest = add(set.Of(pair))
				if latest.reversed = latest; latest.relation.Oriented {
					latest.reversed = add(latest.relation.Reversed())
					latest.reversed.reversed = latest
				}
				known[own] = latest
			}
		}
		visit(pair, latest)
	}
}

func addLink(links [][]link, pair rule.Pair, t *term) {
	links[pair.U] = append(links[pair.U], link{t, pair.V, pair.Weight})
	links[pair.V] = append(links[pair.V], link{t.reversed, pair.U, pair.Weight})
}

// addHardPairs turns the conflicts and the rules into arcs, rivals, shared resources and links.
func (m *Model) addHardPairs() {
	p := m.problem
	machines := !m.slots && p.Unshared != nil // which say all that a pair without a gap does
	var book termBook
	for _, set := range p.HardPairs() {
		book.each(set, func(pair rule.Pair, t *term) {
			u, v := pair.U, pair.V
			differ := t.relation.Kind == rule.Apart && t.timed && t.Idle+t.BackIdle == 0
			switch {
			case m.started(u) && m.started(v):
			case t.relation.Kind == rule.Before && t.timed:
				most := never
				if t.Limited {
					most = t.MostIdle
				}
				m.after[u], m.before[v] = append(m.after[u], arc{v, t.Idle, most}), append(m.before[v], arc{u, t.Idle, most})
			case differ && machines:
			case differ && m.slots && m.shortest[u] == 1 && m.shortest[v] == 1:
				m.rivals[u], m.rivals[v] = append(m.rivals[u], v), append(m.rivals[v], u)
			default:
				addLink(m.links, pair, t)
			}
		})
	}
	if machines {
		m.addMachines()
	}
}

// addMachines takes over the problem's resources, except those that a sequence has, and links the other pairs that may not overlap.
func (m *Model) addMachines() {
	p := m.problem
	for _, nodes := range p.Resources {
		if !slices.ContainsFunc(p.Sequences, func(s spec.Sequence) bool { return slices.Equal(s.Nodes, nodes) }) {
			m.share(resource{}, nodes, 0, rule.Weights(nil).Of)
		}
	}
	apart := &term{relation: rule.Relation{Scale: &rule.Scale{Injective: true}}, timed: true, stretches: true}
	apart.reversed = apart
	for node := range m.nodes {
		for _, other := range p.Unshared.Neighbors(node) {
			if !m.started(node) || !m.started(other) {
				m.links[node] = append(m.links[node], link{term: apart, other: other})
			}
		}
	}
}

// A pricedArc costs its weight times the entry for two slots in the table that begins at an offset. That has a row for each
// slot of the arc's own node, and zeros for no slot.
type pricedArc struct {
	other, table int32
	weight       float64
}

// Tables of costs may have maxCells entries in all.
const maxCells = 1 << 22

func (m *Model) addPenalties() {
	p := m.problem
	var book termBook
	for _, set := range p.PairCosts {
		book.each(set, func(pair rule.Pair, t *term) {
			if pair.Weight > 0 {
				addLink(m.wishes, pair, t)
			}
		})
	}
	pricer := tabulator{Model: m, known: map[string]int32{}, rivalOf: make([]int32, m.nodes)}
	for node := range m.nodes {
		if m.wishes[node] = mergeLinks(m.wishes[node]); m.slots {
			pricer.price(node)
		}
	}
	m.softQuotas = quotasByNode(p.QuotaCosts, m.nodes)
	if width := m.last + 1; m.slots && len(p.NodeCosts) > 0 && int(m.nodes)*width <= 4*maxCells {
		costs := make([]float64, int(m.nodes)*width)
		for i := range costs {
			if color := i % width; color > 0 {
				costs[i] = m.ownCost(int32(i/width), int32(color), m.shortest[i/width])
			}
		}
		m.ownCosts = costs
	}
}

func quotasByNode(quotas []rule.Quota, nodes int32) [][]int32 {
	byNode := make([][]int32, nodes)
	for i := range quotas {
		for _, node := range quotas[i].Nodes {
			byNode[node] = append(byNode[node], int32(i))
		}
	}
	return byNode
}

// ownCost returns what a color that exists costs a node by itself.
func (m *Model) ownCost(node, color, duration int32) (sum float64) {
	if m.ownCosts != nil {
		return m.ownCosts[int(node)*(m.last+1)+int(color)]
	}
	for i := range m.problem.NodeCosts {
		if cost := &m.problem.NodeCosts[i]; cost.LatestStart != nil { // which is for the shortest duration
			sum += cost.Cost(node, color+duration-m.shortest[node])
		} else if cost.Throughout {
			sum += cost.CostOver(node, color, duration)
		} else {
			sum += cost.Cost(node, color)
		}
	}
	return sum
}

// mergeLinks sorts them by their nodes, and adds up the weights of those that have the same term too.
func mergeLinks(links []link) []link {
	slices.SortFunc(links, func(a, b link) int { return int(cmp.Or(a.other-b.other, a.number-b.number)) })
	merged := links[:0]
	for _, l := range links {
		if last := len(merged) - 1; last >= 0 && merged[last].other == l.other && merged[last].term == l.term {
			merged[last].weight += l.weight
		} else {
			merged = append(merged, l)
		}
	}
	return slices.Clone(merged)
}

// A tabulator gives one table to all the pairs whose wishes are in the same proportions, as the penalties on one student's exams are.
type tabulator struct {
	*Model
	known map[string]int32
	key   []byte
	// rivalOf holds the last node whose rival each node was found to be, plus 1.
	rivalOf []int32
}

// price turns a node's wishes into priced arcs, while there is room for their tables.
func (t *tabulator) price(node int32) {
	for _, rival := range t.rivals[node] {
		t.rivalOf[rival] = node + 1
	}
	var kept []link
	for rest := t.wishes[node]; len(rest) > 0; {
		count := 1
		for count < len(rest) && rest[count].other == rest[0].other {
			count++
		}
		if table, found := t.tableOf(node, rest[:count]); found {
			t.priced[node] = append(t.priced[node], pricedArc{rest[0].other, table, rest[0].weight})
		} else {
			kept = append(kept, rest[:count]...)
		}
		rest = rest[count:]
	}
	t.wishes[node] = kept
}

// tableOf leaves out what rivals would cost in one slot. They are never there together, and a forecast must not count on it.
func (t *tabulator) tableOf(node int32, wishes []link) (offset int32, found bool) {
	own, theirs, width := t.shortest[node], t.shortest[wishes[0].other], t.last+1
	t.key = binary.LittleEndian.AppendUint64(t.key[:0], uint64(own)<<32|uint64(theirs))
	rivals := t.rivalOf[wishes[0].other] == node+1
	if rivals {
		t.key = append(t.key, 0)
	}
	for _, l := range wishes {
		t.key = binary.LittleEndian.AppendUint32(t.key, uint32(l.number))
		t.key = binary.LittleEndian.AppendUint64(t.key, math.Float64bits(l.weight/wishes[0].weight))
	}
	if offset, found = t.known[string(t.key)]; found || len(t.tables)+width*width > maxCells {
		return offset, found
	}
	offset = int32(len(t.tables))
	t.known[string(t.key)], t.tables = offset, append(t.tables, make([]float64, width*width)...)
	for color := 1; color < width; color++ {
		for other := 1; other < width; other++ {
			if rivals && other == color {
				continue
			}
			for _, l := range wishes {
				t.tables[int(offset)+color*width+other] += l.weight / wishes[0].weight * l.cost(int32(color), int32(other), own, theirs)
			}
		}
	}
	return offset, true
}
