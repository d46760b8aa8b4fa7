// Package cover decides whether a graph can be colored with as many colors as its largest cliques have vertices, if every
// vertex lies in such a clique. That is the shape of a timetable in which some people are busy in every period.
//
// Each color then has exactly one vertex of each of those cliques. Where few independent sets do, it lists them all, and a
// coloring is an exact cover of the vertices by them (Vasquez, doi:10.1023/B:HEUR.0000034713.28244.e1).
package cover

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/bitset"
	"github.com/ssld/ssld/coloring/internal/core/csr"
	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// MaxVertices is the size of the largest graph that a Search takes. Beyond it, the classes are hardly ever few enough.
const MaxVertices = 512

// A Search backtracks through the exact covers. Its lanes divide the first choice among them.
type Search struct {
	g    *csr.Graph
	pool sched.Pool
	// colors is the size of the cliques. It is 0 before the first turn, and -1 if the graph does not suit the search.
	colors  int
	classes *classes
	lanes   []*lane
}

// New returns a Search on g.
func New(g *csr.Graph, pool sched.Pool) *Search { return &Search{g: g, pool: pool} }

// Bound returns a number of colors that the graph is proved to need, or 0.
func (s *Search) Bound() int {
	if s.lanes == nil || slices.ContainsFunc(s.lanes, func(l *lane) bool { return l.depth >= 0 }) {
		return 0
	}
	return s.colors + 1
}

// Promising reports whether the classes are listed, and their covers have not all been tried.
func (s *Search) Promising() bool { return s.lanes != nil && s.Bound() == 0 }

// Advance does a slice of work. It returns a coloring with fewer colors than count or nil, and the work of its busiest lane.
func (s *Search) Advance(_ []int32, count int) (better []int32, work int64) {
	if s.colors == 0 {
		return nil, s.prepare(count)
	}
	if !s.Promising() || s.colors >= count {
		return nil, 0
	}
	found := make([]bool, len(s.lanes))
	work = s.pool.Each(len(s.lanes), sched.Slice(s.g.Size()), func(i int, meter *sched.Meter) { found[i] = s.lanes[i].run(meter) })
	if i := slices.Index(found, true); i >= 0 {
		return s.lanes[i].coloring(), work
	}
	return nil, work
}

func (s *Search) prepare(count int) (work int64) {
	s.colors = -1
	meter := s.pool.Limit.Meter(cliqueWork)
	cliques := largestCliques(s.g, count, s.pool.Limit, meter)
	if work = meter.Spent(); cliques == nil {
		return work
	}
	meter = s.pool.Limit.Meter(classWork)
	if s.classes = listClasses(s.g, cliques, meter); s.classes != nil {
		s.colors = cliques[0].Len()
		s.classes.smaller = smallerCliques(s.g, s.colors, meter)
		for i := range s.pool.Lanes {
			s.lanes = append(s.lanes, s.newLane(i))
		}
	}
	return work + meter.Spent()
}

// A level is the state of a lane once it has chosen some classes.
type level struct {
	// fitting lists the classes that are disjoint from those, and choices the ones among them that are still to be tried
	// for the vertex that has the fewest.
	fitting, choices []int32
	uncovered        bitset.Set
	chosen           int32
}

type lane struct {
	_ sched.Padding
	*classes
	// levels has one for each color, and depth is -1 once the lane has tried all of its covers.
	levels []level
	depth  int
	counts []int32
	tight  []bitset.Set
	_      sched.Padding
}

func (s *Search) newLane(index int) *lane {
	l := &lane{classes: s.classes, levels: make([]level, s.colors+1), counts: make([]int32, s.g.Len())}
	for i := range l.levels {
		l.levels[i].uncovered = bitset.New(s.g.Len())
	}
	first := &l.levels[0]
	for v := range int32(s.g.Len()) {
		first.uncovered.Add(v)
	}
	first.fitting = lists.Identity[int32](len(s.classes.members))
	l.branch(first)
	var own []int32
	for i := index; i < len(first.choices); i += s.pool.Lanes {
		own = append(own, first.choices[i])
	}
	first.choices = own
	return l
}

// branch fills in the choices of a level, and returns the work done.
func (l *lane) branch(at *level) (work int) {
	clear(l.counts)
	for _, class := range at.fitting {
		for _, v := range l.members[class] {
			l.counts[v]++
		}
		work += len(l.members[class])
	}
	rarest := int32(-1)
	for v, count := range l.counts {
		if at.uncovered.Has(int32(v)) && (rarest < 0 || count < l.counts[rarest]) {
			if rarest = int32(v); count == 0 {
				break
			}
		}
	}
	at.choices = at.choices[:0]
	for i := 0; rarest >= 0 && len(at.choices) < int(l.counts[rarest]); i++ {
		if l.sets.Row(at.fitting[i]).Has(rarest) {
			at.choices = append(at.choices, at.fitting[i])
		}
	}
	// The class whose vertices are the hardest to cover otherwise is tried first, from the end.
	slices.SortStableFunc(at.choices, func(a, b int32) int { return cmp.Compare(l.rarity(a), l.rarity(b)) })
	return work + len(l.counts) + 100*len(at.choices)
}

func (l *lane) rarity(class int32) (sum int) {
	for _, v := range l.members[class] {
		sum += 1 << 24 / int(l.counts[v])
	}
	return sum
}

// run reports whether it has found a cover.
func (l *lane) run(meter *sched.Meter) bool {
	for work := 0; l.depth >= 0 && meter.Spend(work+10); {
		at := &l.levels[l.depth]
		if work = 0; len(at.choices) == 0 {
			l.depth--
			continue
		}
		at.chosen, at.choices = at.choices[len(at.choices)-1], at.choices[:len(at.choices)-1]
		if l.depth == len(l.levels)-2 { // each class has taken another vertex of every clique, so none is left
			return true
		}
		next, left := &l.levels[l.depth+1], len(l.levels)-2-l.depth
		if work = l.narrow(at, next, left); len(next.fitting) >= left {
			work += l.branch(next)
			l.depth++
		}
	}
	return false
}

// narrow fills in what is uncovered and what fits at the next level, which has some colors left. It returns the work done.
func (l *lane) narrow(at, next *level, left int) (work int) {
	taken := l.sets.Row(at.chosen)
	copy(next.uncovered, at.uncovered)
	next.uncovered.Subtract(taken)
	next.fitting, l.tight = next.fitting[:0], l.tight[:0]
	for _, clique := range l.smaller {
		if clique.CountCommon(next.uncovered) >= left {
			l.tight = append(l.tight, clique)
		}
	}
	for _, class := range at.fitting {
		set := l.sets.Row(class)
		if set.IsDisjoint(taken) && !slices.ContainsFunc(l.tight, set.IsDisjoint) {
			next.fitting = append(next.fitting, class)
		}
	}
	return (len(at.fitting) + len(l.smaller) + len(next.fitting)*len(l.tight)) * (3 + len(taken))
}

// coloring is for a lane that has just found a cover.
func (l *lane) coloring() []int32 {
	colors := make([]int32, len(l.counts))
	for i, at := range l.levels[:l.depth+1] {
		for _, v := range l.members[at.chosen] {
			colors[v] = int32(i + 1)
		}
	}
	return colors
}
