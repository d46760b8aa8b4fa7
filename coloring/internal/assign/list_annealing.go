package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

const (
	// Temperatures are parts of the mean cost of the moves that would make the schedule worse. One that is good already is only warmed.
	hotLists, warmLists, coldLists = 0.12, 0.03, 0.005
	// overrunPrice is what a unit of overrun costs in a span.
	overrunPrice = 3
)

// A listLane anneals lists. Most of its moves are about a node on a chain that ends at one which costs something.
type listLane struct {
	_ sched.Padding
	*builder
	random         rng.Source
	current, trial list
	// now is the current list's schedule, and present its score.
	now     plan
	present score
	// causes holds, for each node in it, the one that keeps it from starting earlier, or -1. Culprits lists those that cost something.
	causes, culprits []int32
	// record is the lane's best schedule, which scores lowest.
	record plan
	lowest score
	// uphill holds the mean rise in overrun and in cost of the moves that bring one.
	uphill [2]float64
	// waits says that a node may gain from being later than it has to be.
	waits  bool
	marked []bool
	moved  []int32
	_      sched.Padding
}

// newListLane starts from the best of some lists.
func (m *Model) newListLane(g goal, starts []list, random rng.Source, meter *sched.Meter) *listLane {
	p := m.problem
	l := &listLane{builder: m.newBuilder(g), random: random, present: worstScore, lowest: worstScore, causes: make([]int32, m.nodes), marked: make([]bool, m.nodes)}
	l.waits = p.MaxChanges != nil || g.objective == spec.Count || p.LimitsColors() || g.objective == spec.LeastPenalty && p.Features().Has(spec.OtherPenalties)
	for i := range starts {
		l.trial.copyFrom(&starts[i])
		if next := l.build(&l.trial, math.Inf(1), meter); next != worstScore && (l.present == worstScore || l.rise(next) < 0) {
			l.accept(next)
		}
	}
	return l
}

// rise returns by how much a score is worse than the present one. Only a span can be traded against an overrun.
func (l *listLane) rise(next score) float64 {
	overrun := float64(next.overrun - l.present.overrun)
	if l.goal.objective == spec.Span {
		return overrunPrice*overrun + next.cost - l.present.cost
	}
	return cmp.Or(overrun, next.cost-l.present.cost)
}

// run tries moves at one temperature. A schedule that is cut short is lost, so only the limit may do that.
func (l *listLane) run(meter *sched.Meter, limit sched.Limit, heat, enough float64) {
	whole := limit.Meter(sched.Unlimited)
	for before := int64(0); l.present != worstScore && (l.lowest.overrun > 0 || l.lowest.cost > enough) && meter.Spend(int(whole.Spent()-before)); {
		before = whole.Spent()
		l.trial.copyFrom(&l.current)
		for more := true; more; more = l.random.Below(4) == 0 {
			l.propose()
		}
		l.try(heat, whole)
		whole.Spend(l.takeWork() + 5*int(l.nodes) + 100)
	}
}

// try builds the trial, and makes it the current list if Metropolis's rule accepts it.
func (l *listLane) try(heat float64, meter *sched.Meter) {
	draw, cutoff := heat*float64(l.random.Exponential()), math.Inf(1)
	// One in a few is built to its end whatever it costs, to measure the rises.
	measured := l.uphill[1] == 0 || l.present.overrun > 0 || l.random.Below(8) == 0
	if !measured {
		cutoff = l.present.cost + draw*l.uphill[1]
	}
	next := l.build(&l.trial, cutoff, meter)
	if next == worstScore {
		return
	}
	mean := &l.uphill[1]
	if next.overrun != l.present.overrun && l.goal.objective != spec.Span {
		if mean = &l.uphill[0]; l.present.overrun == 0 {
			return
		}
	}
	if rise := l.rise(next); rise > 0 {
		if *mean == 0 {
			*mean = rise
		} else if measured { // the geometric mean, since a few moves can cost far more than all others
			*mean *= math.Pow(max(rise / *mean, 0.05), 0.02)
		}
		if rise >= *mean*draw {
			l.keep(next)
			return
		}
	}
	l.accept(next)
}

func (l *listLane) keep(next score) {
	if next.below(l.lowest) {
		l.lowest = next
		l.record.copyFrom(&l.plan)
	}
}

// accept makes the trial, which has just been built, the current list.
func (l *listLane) accept(next score) {
	l.current, l.trial, l.present = l.trial, l.current, next
	l.now.copyFrom(&l.plan)
	l.keep(next)
	order := l.current.order
	for i, node := range order { // by start, so that neighbors in the list are neighbors in time; it is nearly sorted
		for j := i; j > 0 && l.start[order[j-1]] > l.start[node] && l.placed(node) && !l.follows(node, order[j-1]); j-- {
			order[j], order[j-1], l.work = order[j-1], node, l.work+3
		}
	}
	l.culprits = l.culprits[:0]
	span := l.span()
	for node := range l.nodes {
		if l.timed >= 0 && l.placed(node) {
			offset := l.kinds[l.timed].offset
			l.partsIn(l.current.wishes, node)[offset] = l.partsOf(node)[offset]
		}
		if l.causes[node] = l.causeOf(node); l.isCulprit(node, span) {
			l.culprits = append(l.culprits, node)
		}
	}
}

func (m *Model) follows(node, other int32) bool {
	return slices.ContainsFunc(m.before[node], func(a arc) bool { return a.node == other })
}

func (l *listLane) isCulprit(node int32, span int) bool {
	switch {
	case l.started(node):
		return false
	case l.late[node] > 0 || l.present.overrun > 0:
		return l.late[node] > 0
	case l.goal.objective == spec.Span:
		return l.end(node)-1 == span
	}
	return l.goal.objective == spec.LeastPenalty && l.price(node, l.colors[node]) > 0
}

// causeOf returns a placed node at whose end another starts, by an arc or on a resource, or -1.
func (l *listLane) causeOf(node int32) int32 {
	if l.started(node) {
		return -1
	}
	start, idleSince := l.start[node], l.idleSince(node)
	for _, a := range l.before[node] {
		if l.placed(a.node) && l.end(a.node)+a.idle >= idleSince {
			return a.node
		}
	}
	for i := range l.kinds {
		for _, p := range held(l.kinds[i].of(l.partsOf(node))) {
			if cause := l.lines[i].endingAt(p.resource, node, idleSince, start); cause >= 0 {
				return cause
			}
		}
	}
	for _, u := range l.uses[node] {
		if cause := l.common.endingAt(u.resource, node, idleSince, start); cause >= 0 {
			return cause
		}
	}
	for _, link := range l.links[node] {
		if l.placed(link.other) && l.start[link.other] <= start && link.other != node && (l.start[link.other] < start || link.other < node) {
			return link.other
		}
	}
	return -1
}

// endingAt returns a node after which another can start on a resource at a time and no sooner, or -1. From
// idleSince on, the calendars have kept it waiting.
func (t *timelines) endingAt(resource, node int32, idleSince, time int) int32 {
	l := &t.lines[resource]
	for i := l.index(time) - 1; i >= 0; i-- {
		b := l.bookings[i]
		if ready := l.readyFor(b, node); ready == time || ready < time && ready >= idleSince {
			return b.node
		} else if l.free == nil || b.from+l.longest < idleSince {
			break
		}
	}
	return -1
}

// propose changes the trial by one move.
func (l *listLane) propose() { l.move(l.drawNode()) }

func (l *listLane) move(node int32) {
	if l.waits && l.random.Below(8) == 0 || l.excessChanges() > 0 && l.present.overrun > 0 && l.random.Below(2) == 0 {
		l.retime(node)
		return
	}
	l.trial.wait[node] = 0
	at, cause := slices.Index(l.trial.order, node), l.causes[node]
	if len(l.kinds) > 0 && l.random.Below(5) < 2 {
		if l.rewish(node); l.random.Below(2) == 0 {
			return
		}
	}
	switch draw := l.random.Below(10); {
	case cause >= 0 && !l.follows(node, cause) && draw < 3:
		l.shift(at, slices.Index(l.trial.order, cause))
	case cause >= 0 && !l.follows(node, cause) && draw < 5:
		l.trial.wait[cause] = 0
		l.shift(slices.Index(l.trial.order, cause), at)
	default:
		reach := 1 << l.random.Below(1+int(math.Log2(float64(l.nodes))))
		l.shift(at, min(max(at+l.random.Below(2*reach+1)-reach, 0), int(l.nodes)-1))
	}
}

// drawNode mostly returns one on the chain of causes that ends at a culprit.
func (l *listLane) drawNode() int32 {
	if len(l.culprits) == 0 || l.random.Below(5) == 0 {
		return int32(l.random.Below(int(l.nodes)))
	}
	drawn := l.culprits[l.random.Below(len(l.culprits))]
	for node, count := l.causes[drawn], 2; node >= 0 && count <= int(l.nodes); node, count = l.causes[node], count+1 {
		if l.random.Below(count) == 0 {
			drawn = node
		}
	}
	return drawn
}

// rewish has a node wish for another resource of some kind, or for none.
func (l *listLane) rewish(node int32) {
	index := l.random.Below(len(l.kinds))
	if l.timed >= 0 && l.random.Below(2) == 0 {
		index = l.timed
	}
	k := &l.kinds[index]
	wish, options := k.of(l.partsIn(l.trial.wishes, node)), k.options[node]
	clear(wish)
	// Where it costs nothing, the resource that is free first is mostly the best.
	steered := slices.Contains(l.leading, index) || k.costly || k.Changeover != nil || len(k.links[node]) > 0
	if len(options) > 0 && (steered && l.random.Below(3) > 0 || l.random.Below(6) == 0) {
		// The first options are the cheapest and the shortest.
		wish[0] = options[min(l.random.Below(len(options)), l.random.Below(2*len(options)))]
	}
}

// shift moves the node at one index of the trial to another, with those between that its arcs take along.
func (l *listLane) shift(from, to int) {
	order, arcs, step := l.trial.order, l.after, 1
	if to < from {
		arcs, step = l.before, -1
	}
	l.moved = l.moved[:0]
	free := from
	for i := from; i != to+step; i += step {
		if node := order[i]; i == from || l.marked[node] {
			l.moved = append(l.moved, node)
			for _, a := range arcs[node] {
				l.marked[a.node] = true
			}
		} else {
			order[free], free = node, free+step
		}
	}
	for _, node := range l.moved {
		order[free], free = node, free+step
		for _, a := range arcs[node] {
			l.marked[a.node] = false
		}
	}
}

// retime lets a node wait for another time, and puts it where the list reaches that time.
func (l *listLane) retime(node int32) {
	wait := l.timeWorthTrying(node)
	if stored := l.problem.Stored; stored != nil && int(stored[node]) == wait {
		for i := range l.kinds {
			if k := &l.kinds[i]; len(k.stored(node)) == 1 {
				k.of(l.partsIn(l.trial.wishes, node))[0] = k.option(node, k.stored(node)[0])
			}
		}
	}
	l.waitUntil(node, wait)
}

func (l *listLane) waitUntil(node int32, wait int) {
	l.trial.wait[node] = wait
	if to := slices.IndexFunc(l.trial.order, func(other int32) bool { return l.now.start[other] >= wait }); wait > 0 && to >= 0 {
		l.shift(slices.Index(l.trial.order, node), to)
	}
}

// timeWorthTrying draws no wait at all, a color that the node prefers or has stored, a time next to another node, or one nearby.
func (l *listLane) timeWorthTrying(node int32) int {
	p, other := l.problem, int32(l.random.Below(int(l.nodes)))
	switch draw := l.random.Below(6); {
	case p.MaxChanges != nil && draw < 4:
		return min(max(int(p.Stored[node]), 0), l.last)
	case draw < 2:
		return 0
	case draw == 2 && len(p.NodeCosts) > 0:
		if wishes := p.NodeCosts[l.random.Below(len(p.NodeCosts))].Wishes(node); len(wishes) > 0 {
			return min(int(wishes[l.random.Below(len(wishes))]), l.last)
		}
	case draw == 3:
		if wishes := l.wishes[node]; len(wishes) > 0 {
			other = wishes[l.random.Below(len(wishes))].other
		}
		return l.now.start[other] + int(l.now.durations[other])*l.random.Below(2)
	}
	reach := 1 << l.random.Below(3+int(math.Log2(float64(l.unit))))
	return max(l.now.start[node]+l.random.Below(2*reach+1)-reach, 0)
}
