// Package retune lowers the penalty of a plan under a limit on changes, by spending those where they gain the most.
//
// Greedy takes the best change again and again. Anneal then exchanges some changes for others: it lets a plan go over the
// limit at a price, which rises while the plan is over and falls while it is not, so that the changes which gain the least
// are taken back. Both take any network, and their memory does not grow with nodes times colors.
package retune

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
)

// Settings say how long to search, and with what.
type Settings struct {
	Pool sched.Pool
	// Rounds, if positive, bounds the search in counted work: slices of a few milliseconds on each lane.
	Rounds int
	Seed   uint64
	// Bound is a penalty that no plan is below. The search ends when it meets it.
	Bound float64
}

// A Result is a valid plan within the limit, or has no Values and an infinite Penalty.
type Result struct {
	Values  []int32
	Penalty float64
	// Price is about what one more change would gain, or 0 if that is not known.
	Price float64
	// Rounds counts the work done.
	Rounds int
}

func (r *Result) offer(n *network.Network, values []int32) {
	if penalty := n.Penalty(values); penalty < r.Penalty {
		r.Values, r.Penalty = slices.Clone(values), penalty
	}
}

// A cooling takes a share of the budget, and begins at a temperature that is given in units of what a change is worth.
type cooling struct{ share, hot float64 }

// Each cooling ends at coldShare of its first temperature.
const coldShare = 0.01

// Anneal returns a plan that is no worse than the start, which must be valid and within the limit. A poor plan gains most
// from cool exchanges, and a good one only from heat, so it tries both.
func Anneal(n *network.Network, start []int32, settings Settings) Result {
	return cool(n, start, settings, []cooling{{0.15, 0.01}, {0.6, 0.2}, {0.25, 0.03}})
}

// CutBack takes back the changes that gain the least from a plan that is valid but for the limit, and otherwise disturbs it
// little. It may fail.
func CutBack(n *network.Network, start []int32, settings Settings) Result {
	return cool(n, start, settings, []cooling{{1, 0}})
}

// cool begins each cooling at the best plan so far.
func cool(n *network.Network, start []int32, settings Settings, coolings []cooling) Result {
	pool, horizon, slice := settings.Pool, sched.NewHorizon(settings.Pool.Limit, settings.Rounds), sched.Slice(n.Size())
	best, lanes, sites := Result{Penalty: math.Inf(1)}, make([]*lane, pool.Lanes), variablesOfSites(n)
	until := 0.0
	for stage, c := range coolings {
		began := horizon.Spent()
		if until += c.share; began >= until || best.Penalty <= settings.Bound {
			continue
		}
		pool.Each(len(lanes), sched.Unlimited, func(i int, meter *sched.Meter) {
			lanes[i] = newLane(n, start, sites, rng.New(settings.Seed, uint64(stage*len(lanes)+i)))
			lanes[i].shed(meter)
		})
		atBound := func(l *lane) bool { return l.least <= settings.Bound }
		for spent := began; spent < until && !slices.ContainsFunc(lanes, atBound); spent = horizon.Spent() {
			part := (spent - began) / (until - began)
			pool.Each(len(lanes), slice, func(i int, meter *sched.Meter) {
				lanes[i].run(meter, lanes[i].worth*c.hot*math.Pow(coldShare, part))
			})
			horizon.Rounds++
		}
		for _, l := range lanes {
			if best.Price = l.price; l.least < best.Penalty {
				best.offer(n, l.best)
			}
		}
		if best.Values != nil {
			start = best.Values
		}
	}
	best.Rounds = horizon.Rounds
	return best
}

// variablesOfSites lists the variables of each site that can move. It is nil if the limit counts nodes.
func variablesOfSites(n *network.Network) (sites [][]int32) {
	if n.Sites == nil {
		return nil
	}
	for _, nodes := range n.Sites.Nodes {
		var variables []int32
		for _, node := range nodes {
			if variable := n.VariableOf[node]; n.Variables[variable].Size() > 1 {
				variables = append(variables, variable)
			}
		}
		slices.Sort(variables)
		sites = append(sites, slices.Compact(variables))
	}
	return sites
}
