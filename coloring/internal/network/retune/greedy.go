package retune

import (
	"container/heap"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/network"
)

// Greedy takes the best move of one variable again and again, from a start that is valid and within the limit. Where a
// move may count for more or less than one change, it also takes the most gain for each change again and again, by whole
// sites if the limit counts those. It returns the better of the two.
func Greedy(n *network.Network, start []int32, settings Settings) Result {
	ends := make([][]int32, 1)
	if n.Sites != nil || len(n.Variables) < len(n.VariableOf) {
		ends = make([][]int32, 2)
	}
	quota, slice := int64(sched.Unlimited), sched.Slice(n.Size())
	if settings.Rounds > 0 {
		quota = slice * int64(min(settings.Rounds, math.MaxInt32))
	}
	spent := settings.Pool.Each(len(ends), quota, func(i int, meter *sched.Meter) {
		g := &greedy{plan: newPlan(n, start, rng.Source{}), meter: meter, perChange: i == 1}
		if g.perChange {
			g.sites = variablesOfSites(n)
		}
		for g.pass() {
		}
		ends[i] = g.Value
	})
	best := Result{Penalty: math.Inf(1), Rounds: int(spent / slice)}
	for _, values := range ends {
		best.offer(n, values)
	}
	return best
}

// A greedy works on units, which are its sites or else single variables. It keeps a bound on what each may gain, and prices
// only the unit with the highest.
type greedy struct {
	*plan
	meter *sched.Meter
	sites [][]int32
	// perChange divides each gain by the changes that it takes.
	perChange bool
	queue     queue
}

func (g *greedy) variablesOf(unit int32) []int32 {
	if g.sites == nil {
		return []int32{unit}
	}
	return g.sites[unit]
}

// pass reports whether it has gained anything. The bounds follow the arcs, so another pass may find what a move has made
// possible through a quota, a group or a limit.
func (g *greedy) pass() (gained bool) {
	units := len(g.Variables)
	if g.sites != nil {
		units = len(g.sites)
	}
	bounds := make([]float64, units)
	for unit := range bounds {
		for _, variable := range g.variablesOf(int32(unit)) {
			bounds[unit] += g.cost(variable, g.Value[variable])
		}
		if !g.goesOn(g.meter) {
			return false
		}
	}
	for g.queue = newQueue(bounds); g.goesOn(g.meter) && bounds[g.queue.units[0]] > 0; {
		unit := g.queue.units[0]
		gain := g.retune(unit)
		if g.queue.set(unit, gain); gain == 0 || gain < bounds[g.queue.units[0]] {
			g.undo()
			continue
		}
		for _, m := range g.trail {
			g.raiseNeighbors(m.variable)
		}
		g.queue.set(unit, 0)
		g.keep()
		gained = true
	}
	return gained && !g.meter.Stopped()
}

// retune moves the variables of a unit to their best values within the limit until none gains, and returns the gain.
func (g *greedy) retune(unit int32) float64 {
	variables, changes, gain := g.variablesOf(unit), g.Changes, 0.0
	for i, settled := 0, 0; settled < len(variables) && g.goesOn(g.meter); i, settled = (i+1)%len(variables), settled+1 {
		variable := variables[i]
		if g.isHeld(variable) {
			continue
		}
		value := g.choose(variable, 0, math.Inf(1))
		if value == g.Value[variable] || value == network.None {
			continue
		}
		if before, after := g.cost(variable, g.Value[variable]), g.cost(variable, value); after < before*(1-spec.Rounding) {
			g.assign(variable, value)
			gain, settled = gain+before-after, 0
		}
	}
	if g.perChange {
		gain /= float64(max(g.Changes-changes, 1))
	}
	return gain
}

// isHeld reports whether a variable is known to have no other value within the limit, which spares pricing them.
func (g *greedy) isHeld(variable int32) bool {
	v, value := &g.Variables[variable], g.Value[variable]
	return value == g.stored[variable] && len(v.Nodes) == 1 && g.ChangesWith(variable, (value+1)%int32(v.Size())) > g.limit
}

// raiseNeighbors adds to their bounds the most that a move of the variable can have added to their gains.
func (g *greedy) raiseNeighbors(variable int32) {
	raise := func(node int32, amount float64) {
		units := []int32{g.VariableOf[node]}
		if g.sites != nil {
			units = g.Sites.Of[node]
		}
		for _, unit := range units {
			g.queue.set(unit, g.queue.bounds[unit]+amount)
		}
		g.work += 30 * len(units)
	}
	for _, node := range g.Variables[variable].Nodes {
		for _, arc := range g.Hard.Of(node) {
			raise(arc.Node, math.Inf(1))
		}
		for _, arc := range g.Soft.Of(node) {
			dearest := 1.0
			if costs := g.Relations[arc.Relation].Costs; len(costs) > 0 {
				dearest = slices.Max(costs)
			}
			raise(arc.Node, 2*arc.Weight*dearest) // the present value may cost more, and another less
		}
	}
}

// A queue is a heap of all units, with the highest bound first.
type queue struct {
	bounds       []float64
	units, place []int32
}

func newQueue(bounds []float64) queue {
	q := queue{bounds, lists.Identity[int32](len(bounds)), lists.Identity[int32](len(bounds))}
	heap.Init(&q)
	return q
}

func (q *queue) set(unit int32, bound float64) {
	q.bounds[unit] = bound
	heap.Fix(q, int(q.place[unit]))
}

func (q *queue) Len() int           { return len(q.units) }
func (q *queue) Less(i, j int) bool { return q.bounds[q.units[i]] > q.bounds[q.units[j]] }

func (q *queue) Swap(i, j int) {
	q.units[i], q.units[j] = q.units[j], q.units[i]
	q.place[q.units[i]], q.place[q.units[j]] = int32(i), int32(j)
}

// Push and Pop only complete heap.Interface: no unit ever joins or leaves.
func (*queue) Push(any) {}
func (*queue) Pop() any { return nil }
