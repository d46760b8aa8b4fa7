package assign

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// A plan has a start, a duration and parts for each node. The last two mean nothing for a node without a start.
type plan struct {
	start     []int
	durations rule.Durations
	parts     []part
}

func (m *Model) newPlan() plan {
	return plan{make([]int, m.nodes), slices.Clone(m.shortest), make([]part, int(m.nodes)*m.stride)}
}

func (p *plan) copyFrom(other *plan) {
	p.start, p.durations, p.parts = append(p.start[:0], other.start...), append(p.durations[:0], other.durations...), append(p.parts[:0], other.parts...)
}

func (p *plan) end(node int32) int { return p.start[node] + int(p.durations[node]) }

// span returns the highest color that a node occupies, and at least 1.
func (p *plan) span() int {
	span := 1
	for node, start := range p.start {
		if start != 0 {
			span = max(span, start+int(p.durations[node])-1)
		}
	}
	return span
}

// partsIn returns a node's own stretch of a list of parts.
func (m *Model) partsIn(parts []part, node int32) []part {
	return parts[int(node)*m.stride:][:m.stride]
}

// of returns the kind's share of a node's parts, or nil for nil.
func (k *kind) of(parts []part) []part {
	if parts == nil {
		return nil
	}
	return parts[k.offset:][:k.split]
}

// planOf takes colors and resources that may be broken. A node keeps the resources that are among its options.
func (m *Model) planOf(given spec.Plan) plan {
	p := m.newPlan()
	for node, color := range given.Colors {
		if color > 0 && color <= spec.MaxColor {
			p.start[node] = int(color)
		}
		for i := range m.kinds {
			k, parts := &m.kinds[i], given.Assignment.Of(i, int32(node))
			own := k.of(m.partsIn(p.parts, int32(node)))[:0]
			for _, stored := range parts[:min(len(parts), k.split)] {
				option := k.option(int32(node), stored.Resource)
				if len(parts) > 1 {
					option.load = stored.Load
				}
				if option.resource != 0 && !holds(own, option.resource) {
					own = append(own, option)
				}
			}
			if i == m.timed && len(own) > 0 {
				p.durations[node] = own[0].duration
			}
		}
		if m.clock != nil && p.start[node] != 0 && !m.started(int32(node)) {
			if open := m.placeInOpenTime(int32(node), p.start[node], m.partsIn(p.parts, int32(node))); open.To <= spec.MaxColor {
				p.durations[node] = int32(open.To - open.From)
			}
		}
	}
	return p
}

func holds(parts []part, resource int32) bool {
	return slices.ContainsFunc(parts, func(p part) bool { return p.resource == resource })
}

// export leaves out the nodes without a start.
func (m *Model) export(p *plan) spec.Plan {
	exported := spec.Plan{Colors: make([]int32, m.nodes)}
	for node, start := range p.start {
		exported.Colors[node] = int32(start)
	}
	for i := range m.kinds {
		k, byNode := &m.kinds[i], make([][]spec.Part, m.nodes)
		for node := range m.nodes {
			parts := held(k.of(m.partsIn(p.parts, node)))
			for j := 0; j < len(parts) && p.start[node] != 0; j++ {
				part := spec.Part{Resource: parts[j].resource, Load: parts[j].load}
				if len(parts) == 1 {
					part.Load = k.Loads.Of(node)
				}
				byNode[node] = append(byNode[node], part)
			}
			slices.SortFunc(byNode[node], func(a, b spec.Part) int { return int(a.Resource - b.Resource) })
		}
		exported.Assignment = append(exported.Assignment, byNode)
	}
	return exported
}

// A state is a partial plan. Its searches place a node only where it fits, so it breaks no rule, apart from what sound tells.
// Only a list may also place one too late.
type state struct {
	*Model
	plan
	// colors follows start, and is 0 too for a node that runs past the last color.
	colors []int32
	// books has one for each kind, and lines is the same unless there are slots.
	books  []book
	lines  []*timelines
	common *timelines
	// hard and soft are the problem's quotas, with the state's durations.
	hard, soft []rule.Quota

	// ceiling is the highest color that a node may occupy, and colorLimit the most first colors. Classes counts the nodes of each,
	// and is nil if nothing asks.
	ceiling, colorLimit int
	classes             map[int32]int
	// cost is the penalty, without what its colors cost a node that add has placed and set has not.
	cost float64
	// changes is what MaxChanges counts, if that is set.
	changes int
	touches rule.Touches

	journal []entry
	// journalParts has a stride of parts for each entry, and spare is memory for choosing.
	journalParts, spare []part
	// lead holds a part for each leading kind while earliest tries them, and bestLead the best so far.
	lead, bestLead []part
	taken          []bool // memory for placeCheapest
	// blocked is set when earliest finds that a placed node rules out all later starts.
	blocked blockage
	// work counts what has been done since the caller last took it.
	work int
}

// An entry says where a node was.
type entry struct {
	node, duration int32
	start          int
}

// A mark is a moment to which a state can roll back.
type mark struct {
	entries int
	cost    float64
}

func (m *Model) newState() *state {
	p := m.problem
	s := &state{
		Model: m, plan: m.newPlan(), colors: make([]int32, m.nodes), common: newTimelines(m.shared, false),
		lead: make([]part, len(m.kinds)), bestLead: make([]part, len(m.kinds)),
		ceiling: m.last, colorLimit: p.ColorLimit(), touches: p.Sites.NewTouches(), hard: slices.Clone(p.Quotas), soft: slices.Clone(p.QuotaCosts),
	}
	for _, quotas := range [][]rule.Quota{s.hard, s.soft} {
		for i := 0; i < len(quotas) && (m.timed >= 0 || m.clock != nil); i++ {
			quotas[i].Durations = s.durations
		}
	}
	for i := range m.kinds {
		if k := &m.kinds[i]; m.slots {
			s.books = append(s.books, newGrid(k, m.last))
		} else {
			s.lines = append(s.lines, newTimelines(k.resources, slices.Contains(k.Alone, true)))
			s.books = append(s.books, s.lines[i])
		}
	}
	if p.LimitsColors() || p.Objective == spec.Count {
		s.classes = map[int32]int{}
	}
	return s
}

func (s *state) takeWork() int {
	work := s.work
	s.work = 0
	return work
}

func (s *state) partsOf(node int32) []part { return s.partsIn(s.parts, node) }

func (s *state) placed(node int32) bool { return s.start[node] != 0 }

// sound reports whether no node that has left has made two others too near, and the changes are within their limit.
func (s *state) sound() bool { return s.keepsChangeovers() && s.excessChanges() == 0 }

func (s *state) keepsChangeovers() bool {
	return s.common.broken == 0 && !slices.ContainsFunc(s.lines, func(t *timelines) bool { return t.broken > 0 })
}

func (s *state) excessChanges() int {
	if s.problem.MaxChanges == nil {
		return 0
	}
	return max(s.changes-*s.problem.MaxChanges, 0)
}

// colorCost returns the span or the number of colors, as the objective has it.
func (s *state) colorCost() int {
	switch {
	case s.problem.Objective == spec.Span:
		return s.span()
	case s.classes != nil:
		return len(s.classes)
	}
	return spec.CountColors(s.colors)
}

func (s *state) clear() {
	clear(s.start)
	clear(s.colors)
	clear(s.classes)
	s.common.clear()
	for _, b := range s.books {
		b.clear()
	}
	if s.cost, s.changes = 0, 0; s.problem.MaxChanges != nil {
		s.touches = s.problem.Sites.NewTouches()
	}
	s.commit()
}

// load makes the state a plan that breaks no rule.
func (s *state) load(p *plan) {
	s.clear()
	copy(s.durations, p.durations)
	copy(s.parts, p.parts)
	for node, start := range p.start {
		if start != 0 {
			s.add(int32(node), start)
			s.cost += s.price(int32(node), s.colors[node])
		}
	}
}

func (s *state) bookingOf(k *kind, node int32, start int, load float64) booking {
	if extents := s.problem.Extents; extents != nil && start >= 1 && start <= len(extents) {
		return booking{extents[start-1].From, extents[start-1].To, node, k.alone(node), load}
	}
	return booking{start, start + int(s.durations[node]), node, k.alone(node), load}
}

func (s *state) bookingFor(u use, node int32, start int) booking {
	return booking{start, start + int(s.durations[node]+u.extra), node, false, u.load}
}

// add gives a start to a node whose duration and parts are chosen.
func (s *state) add(node int32, start int) {
	s.start[node] = start
	fact := s.started(node)
	if max(start, s.end(node)-1) <= s.last {
		s.colors[node] = int32(start)
	}
	for i := range s.kinds {
		k := &s.kinds[i]
		parts := held(k.of(s.partsOf(node)))
		if k.costly {
			s.cost += s.priceParts(i, node, start, parts)
		}
		for j := 0; j < len(parts) && s.durations[node] > 0 && !fact; j++ {
			s.books[i].add(parts[j].resource, s.bookingOf(k, node, start, parts[j].load))
		}
	}
	for i := 0; i < len(s.uses[node]) && !fact; i++ {
		u := s.uses[node][i]
		s.common.add(u.resource, s.bookingFor(u, node, start))
	}
	s.count(node, 1)
}

// remove is the reverse of add.
func (s *state) remove(node int32) {
	start, fact := s.start[node], s.started(node)
	s.count(node, -1)
	for i := 0; i < len(s.uses[node]) && !fact; i++ {
		u := s.uses[node][i]
		s.common.remove(u.resource, s.bookingFor(u, node, start))
	}
	for i := range s.kinds {
		k := &s.kinds[i]
		parts := held(k.of(s.partsOf(node)))
		for j := 0; j < len(parts) && s.durations[node] > 0 && !fact; j++ {
			s.books[i].remove(parts[j].resource, s.bookingOf(k, node, start, parts[j].load))
		}
		if k.costly {
			s.cost -= s.priceParts(i, node, start, parts)
		}
	}
	s.start[node], s.colors[node] = 0, 0
}

// count counts in a placed node, or with a sign of -1 counts it out.
func (s *state) count(node int32, sign int) {
	s.work += 30 * (1 + len(s.kinds) + len(s.uses[node]))
	if s.problem.MaxChanges != nil && s.hasChanged(node) {
		s.changes += s.touches.Add(node, sign)
	}
	color := s.colors[node]
	if color == 0 {
		return
	}
	for _, index := range s.softQuotas[node] {
		quota := &s.soft[index]
		s.cost, s.work = s.cost+float64(sign)*quota.Weight*quota.Share(node, s.colors), s.work+20+3*len(quota.Nodes)
	}
	if s.classes != nil {
		if s.classes[color] += sign; s.classes[color] == 0 {
			delete(s.classes, color)
		}
	}
}

func (s *state) hasChanged(node int32) bool {
	stored := s.problem.Stored
	changed := stored != nil && stored[node] != 0 && int(stored[node]) != s.start[node]
	for i := 0; i < len(s.kinds) && !changed; i++ {
		changed = leaves(s.kinds[i].stored(node), held(s.kinds[i].of(s.partsOf(node))), nil)
	}
	return changed && stored != nil
}

// price returns what a color, which may be 0, costs a node by itself and with the other nodes that have one.
func (s *state) price(node, color int32) float64 {
	if color == 0 {
		return 0
	}
	cost, colors := s.ownCost(node, color, s.durations[node]), s.colors
	if arcs := s.priced[node]; len(arcs) > 0 {
		row := s.tables[int(color)*(s.last+1):]
		for _, a := range arcs {
			cost += a.weight * row[a.table+colors[a.other]]
		}
	}
	for _, l := range s.wishes[node] {
		cost += l.weight * s.linkCost(l, node, color)
	}
	s.work += 10 + len(s.priced[node]) + 10*len(s.wishes[node])
	return cost
}

// linkCost is 0 if the other node has no color.
func (s *state) linkCost(l link, node, color int32) float64 {
	if s.colors[l.other] == 0 {
		return 0
	}
	return l.cost(color, s.colors[l.other], s.durations[node], s.durations[l.other])
}

func (s *state) note(node int32) {
	s.journal, s.journalParts = append(s.journal, entry{node, s.durations[node], s.start[node]}), append(s.journalParts, s.partsOf(node)...)
}

// put is add, and lift is remove, in a way that can be rolled back.
func (s *state) put(node int32, start int) {
	s.note(node)
	s.add(node, start)
}

func (s *state) lift(node int32) {
	s.note(node)
	s.remove(node)
}

// set is put, and unset is lift, with the price of the node's color.
func (s *state) set(node int32, start int) {
	s.put(node, start)
	s.cost += s.price(node, s.colors[node])
}

func (s *state) unset(node int32) {
	s.cost -= s.price(node, s.colors[node])
	s.lift(node)
}

func (s *state) mark() mark { return mark{len(s.journal), s.cost} }

func (s *state) commit() { s.journal, s.journalParts = s.journal[:0], s.journalParts[:0] }

func (s *state) rollBack(to mark) {
	for i := len(s.journal) - 1; i >= to.entries; i-- {
		e := s.journal[i]
		if s.placed(e.node) {
			s.remove(e.node)
		}
		s.durations[e.node] = e.duration
		if copy(s.partsOf(e.node), s.journalParts[i*s.stride:]); e.start != 0 {
			s.add(e.node, e.start)
		}
	}
	s.journal, s.journalParts, s.cost = s.journal[:to.entries], s.journalParts[:to.entries*s.stride], to.cost
}
