package shop

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/schedule/disjunctive"
)

// noCut stands for a fault that no cut removes, since no graph can take it.
var noCut = []disjunctive.Cut{disjunctive.Window{Release: never}}

// sideRules judges the schedules of a job shop by what the shop leaves out of its model. A check places only the nodes that
// those rules touch, and the first that does not fit gives the cut.
type sideRules struct {
	// schedule is for the model that has only the side rules, and whole for the one that has all.
	*schedule
	whole *schedule
	goal  goal
	limit sched.Limit
	// touched lists the nodes with a side rule that is not a tie or a lag.
	touched []int32
	// tied lists the tasks of the whole model that have ties.
	tied []int32
	// limitsChanges says that the limit on changes is among the rules.
	limitsChanges bool

	// These are the arguments of Cuts, and the least harmful of the ways so far to remove a fault.
	starts, harmless []int
	random           *rng.Source
	chosen           []disjunctive.Cut
	harm             float64
}

func (r *sideRules) TakeWork() int { return r.takeWork() + r.whole.takeWork() }

func (r *sideRules) Penalty(starts []int) float64 {
	return r.whole.judge(goal{horizon: never, penalty: true}, starts, 0).cost
}

func (r *sideRules) Repair(starts []int) []int {
	s, meter := r.whole, r.limit.Meter(sched.Unlimited)
	overrun := s.build(list{order: s.orderBy(slices.Clone(starts), nil)}, meter)
	if s.work += int(meter.Spent()) + 100*len(starts); s.score(goal{horizon: r.goal.horizon}, overrun).overrun > 0 {
		return nil
	}
	return slices.Clone(s.start)
}

func (r *sideRules) Cuts(starts, latest []int, random *rng.Source) []disjunctive.Cut {
	r.starts, r.harmless, r.random, r.chosen = starts, latest, random, nil
	if cut, broken := r.brokenSpacing(); broken {
		return []disjunctive.Cut{cut}
	}
	for _, node := range r.touched {
		r.start[node], r.colors[node] = unplaced, 0
	}
	r.resetResources()
	slices.SortFunc(r.touched, func(a, b int32) int { return cmp.Or(starts[a]-starts[b], int(a-b)) })
	r.work += 100 * len(r.touched)
	for _, node := range r.touched {
		if next := r.advance(node, starts[node]); next != starts[node] {
			return r.cutsFor(node, next)
		}
		r.set(node, starts[node])
	}
	if r.problem.LimitsColors() && r.excessColors(r.plan(starts)) > 0 {
		return noCut
	}
	if r.limitsChanges {
		return r.pinsWithinChanges()
	}
	return nil
}

// brokenSpacing returns the first tie or lag that does not hold.
func (r *sideRules) brokenSpacing() (disjunctive.Spacing, bool) {
	for _, task := range r.tied {
		for _, t := range r.whole.ties[task] {
			lag, distance := t.offset, r.starts[t.node]-r.starts[task]
			if distance < 0 && len(r.whole.ties[task]) == 1 { // a pair may come in either order
				lag = -lag
			}
			if distance != lag {
				return disjunctive.Spacing{First: task, Second: t.node, Lag: lag, Exact: true}, true
			}
		}
	}
	r.work += 2 * len(r.lags)
	for _, l := range r.lags {
		if r.starts[l.to]-r.starts[l.from] > l.lag {
			return disjunctive.Spacing{First: l.from, Second: l.to, Lag: l.lag}, true
		}
	}
	return disjunctive.Spacing{}, false
}

// harmOf returns by how much a node's move to a time goes beyond its slack, or how far it must be brought forward.
func (r *sideRules) harmOf(node int32, time int) int {
	if time < r.starts[node] {
		return r.starts[node] - time
	}
	return max(time-max(r.harmless[node], r.starts[node]), 0)
}

// weigh takes note of some cuts, which move a node to a time. Harm is blurred, so that each way is tried in some search.
func (r *sideRules) weigh(node int32, time int, cuts ...disjunctive.Cut) {
	if time < r.release[node] || time > r.deadline[node] {
		return
	}
	if harm := float64(r.harmOf(node, time)+1) * float64(r.random.Exponential()); r.chosen == nil || harm < r.harm {
		r.chosen, r.harm = cuts, harm
	}
}

// weighMove weighs a release for a later time, or a deadline for an earlier one.
func (r *sideRules) weighMove(node int32, time int) {
	if time > r.starts[node] {
		r.weigh(node, time, disjunctive.Window{Operation: node, Release: time, Deadline: never})
	} else {
		r.weigh(node, time, disjunctive.Window{Operation: node, Deadline: time})
	}
}

// weighOrder weighs an arc between two starts. It is for a second node that is not over before the first begins.
func (r *sideRules) weighOrder(first, second int32, lag int) {
	if r.starts[second]+r.duration[second] > r.starts[first] {
		r.weigh(second, r.starts[first]+lag, disjunctive.Order{First: first, Second: second, Wait: lag - r.duration[first]})
	}
}

// cutsFor is for a node that does not fit beside those that start before it, and may fit at a later time.
func (r *sideRules) cutsFor(node int32, next int) []disjunctive.Cut {
	start := r.starts[node]
	if i, listed := slices.BinarySearch(r.choices[node], start); !listed && i > 0 && i < len(r.choices[node]) {
		r.weighMove(node, r.choices[node][i-1])
		r.weighMove(node, r.choices[node][i])
	}
	if boundary := r.pastBoundary(node, start); r.chosen == nil && boundary != start {
		r.weighMove(node, boundary-r.duration[node])
		r.weighMove(node, boundary)
	}
	for _, apart := range r.separations[node] {
		if other := r.start[apart.other]; r.chosen == nil && other != unplaced && apart.brokenBy(start, other) {
			r.weighOrder(apart.other, node, int(apart.behind))
			r.weighOrder(node, apart.other, int(apart.ahead))
		}
	}
	for _, u := range r.uses[node] {
		if time, short := r.free[u.resource].FirstShortage(start, u.length, u.demand); short && r.chosen == nil {
			r.weighShortage(node, u, time)
		}
	}
	for _, l := range r.links[node] {
		if r.chosen == nil && r.breaks(l, r.colorOf(node, start)) {
			r.weighLink(node, l)
			r.weighLink(l.other, link{node, new(l.relation.Reversed()), l.around})
		}
	}
	if r.chosen == nil {
		r.weighQuotas(node, next)
	}
	if r.chosen == nil {
		return noCut
	}
	return r.chosen
}

// weighShortage weighs the ways to make room on a resource at a time: the use that ends first comes before the node, or before
// the one with the most slack. Where the capacity itself changes, a use may also leave that step.
func (r *sideRules) weighShortage(node int32, u use, time int) {
	resource, extra := &r.resources[u.resource], u.length-r.duration[node]
	step := resource.free.At(time)
	first, slackest := int32(-1), node
	end := func(v int32) int { return r.starts[v] + r.duration[v] + extra }
	for _, v := range resource.nodes {
		if v != node && (r.start[v] == unplaced || end(v) <= time) {
			continue
		}
		if v != node && (first < 0 || end(v) < end(first)) {
			first = v
		}
		if r.harmless[v] > r.harmless[slackest] {
			slackest = v
		}
		if resource.free[step].Free < resource.capacity && step+1 < len(resource.free) {
			r.weighMove(v, resource.free[step+1].From)
			r.weighMove(v, resource.free[step].From-r.duration[v]-extra)
		}
	}
	if r.work += 3 * len(resource.nodes); first < 0 || resource.free[step].Free < u.demand {
		return
	}
	r.weighOrder(first, node, r.duration[first]+extra)
	r.weighOrder(node, first, u.length)
	if slackest != first {
		r.weighOrder(first, slackest, r.duration[first]+extra)
	}
}

// weighLink weighs the nearest times, on either side, to which a node can move to keep a link.
func (r *sideRules) weighLink(node int32, l link) {
	scale, other := l.relation.Scale, r.starts[l.other]
	for _, direction := range []int{1, -1} {
		time, found := r.nearestKeeping(node, l, direction)
		switch {
		case !found:
		case l.relation.Ties() && (scale.Injective || l.around > 0):
			r.weigh(node, time, disjunctive.Spacing{First: l.other, Second: node, Lag: time - other, Exact: true})
		case scale.Injective && time >= other+r.duration[l.other] && direction > 0:
			r.weighOrder(l.other, node, time-other)
		case scale.Injective || l.around > 0:
			r.weighMove(node, time)
		default:
			r.weigh(node, time, r.runAround(scale, node, time), r.runAround(scale, l.other, other))
		}
	}
}

// nearestKeeping returns the first start in a direction with which a node keeps a link.
func (r *sideRules) nearestKeeping(node int32, l link, direction int) (time int, found bool) {
	values, other := l.relation.Scale.Values, r.color(r.starts[l.other])
	time = r.starts[node] + direction
	for trials := 0; trials < maxTrials && r.colorOf(node, time) != 0; time += direction {
		if r.work++; values != nil && values[time] == values[time-direction] {
			continue
		}
		if trials, r.work = trials+1, r.work+10; l.relation.Cost(r.color(time), other) == 0 {
			return time, true
		}
	}
	return 0, false
}

// runAround returns the window of the starts around a time that have its value on a scale.
func (r *sideRules) runAround(scale *rule.Scale, node int32, time int) disjunctive.Window {
	first := time
	for scale.Values != nil && first > 0 && scale.Values[first-1] == scale.Values[time] {
		first--
	}
	r.work += time - first
	return disjunctive.Window{Operation: node, Release: first, Deadline: r.nextValue(scale, time) - 1}
}

// weighQuotas weighs a node's move to the next time that may suit it, and the move of any that shares its value of a quota's scale
// to the value before.
func (r *sideRules) weighQuotas(node int32, next int) {
	r.weighMove(node, next)
	for _, quota := range r.quotas[node] {
		run := r.runAround(quota.Scale, node, r.starts[node])
		for _, other := range quota.Nodes {
			if r.start[other] >= run.Release && run.Release < run.Deadline {
				r.weighMove(other, run.Release-1)
			}
		}
	}
}

// pinsWithinChanges gives some of the nodes their stored starts back if too many have changed, those first that it harms least.
func (r *sideRules) pinsWithinChanges() (pins []disjunctive.Cut) {
	p := r.problem
	excess := p.Changes(r.plan(r.starts)) - *p.MaxChanges
	if r.work += 10 * len(r.starts); excess <= 0 {
		return nil
	}
	var changed []int32
	stored := r.times(p.Stored)
	for node, start := range stored {
		if start != r.starts[node] && start >= r.release[node] && start <= r.deadline[node] {
			changed = append(changed, int32(node))
		}
	}
	slices.SortStableFunc(changed, func(a, b int32) int { return r.harmOf(a, stored[a]) - r.harmOf(b, stored[b]) })
	r.work += 100 * len(changed)
	for _, node := range changed[:min(excess/4+1, len(changed))] {
		pins = append(pins, disjunctive.Window{Operation: node, Release: stored[node], Deadline: stored[node]})
	}
	if pins == nil {
		return noCut
	}
	return pins
}
