package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/profile"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// A part is a resource that a node has or may have, with its duration, its load and its own cost there. It is empty if its resource is 0.
type part struct {
	resource, duration int32
	load, cost         float64
}

// A kind is one of the problem's, ready for a search.
type kind struct {
	*spec.Kind
	// A node's parts of this kind are split of its own, from an offset.
	offset, split int
	// resources has an entry for each by its number.
	resources []resource
	// options holds those that can suit each node, the cheapest first and then the smallest.
	options            [][]part
	links, wishes      [][]link
	quotas, softQuotas [][]int32
	// costly says that a choice may cost anything, and varies that it may cost more than its part says.
	costly, varies bool
}

func newKind(given *spec.Kind, offset int, clock *spec.Clock) kind {
	nodes := int32(len(given.Options))
	k := kind{
		Kind: given, offset: offset, split: min(given.Split, max(given.Count, 1)), resources: make([]resource, given.Count+1), options: make([][]part, nodes),
		links: make([][]link, nodes), wishes: make([][]link, nodes), quotas: quotasByNode(given.Quotas, nodes), softQuotas: quotasByNode(given.QuotaCosts, nodes),
		costly: given.HasPenalties(), varies: len(given.PairCosts)+len(given.QuotaCosts)+len(given.Mixed)+len(given.ChangeCosts) > 0,
	}
	for number := int32(1); int(number) <= given.Count; number++ {
		r := &k.resources[number]
		if r.setup = given.Changeover.On(number); given.Capacities != nil {
			r.free = profile.New(k.capacity(number))
		}
		if given.Closed != nil {
			r.closed = stretchesOf(given.Closed[number-1])
		}
		if r.clock = clock; given.Calendars != nil {
			if r.calendar = given.Calendars[number-1]; k.split > 1 { // over which no node pauses
				r.closed = r.closed.with(r.calendar.Closed())
			}
		}
	}
	for node := range nodes {
		k.addOptions(node, clock.HasStarted(node))
	}
	var book termBook
	for _, set := range given.Rules {
		book.each(set, func(pair rule.Pair, t *term) {
			if !clock.HasStarted(pair.U) || !clock.HasStarted(pair.V) {
				addLink(k.links, pair, t)
			}
		})
	}
	for _, set := range given.PairCosts {
		book.each(set, func(pair rule.Pair, t *term) { addLink(k.wishes, pair, t) })
	}
	k.dropUnsupported()
	return k
}

// capacity is 1 for a resource that takes one node at a time.
func (k *kind) capacity(resource int32) float64 {
	if k.Capacities == nil {
		return 1
	}
	return k.Capacities[resource-1] * (1 + rule.Slack)
}

func (k *kind) load(node int32) float64 {
	if k.Capacities == nil {
		return 1
	}
	return k.Loads.Of(node)
}

func (k *kind) exempt(node int32) bool { return len(k.Exempt) > 0 && k.Exempt[node] }

func (k *kind) alone(node int32) bool { return len(k.Alone) > 0 && k.Alone[node] }

func (k *kind) pins(node int32) []int32 {
	if len(k.Pinned) == 0 {
		return nil
	}
	return k.Pinned[node]
}

func (k *kind) stored(node int32) []int32 {
	if len(k.Stored) == 0 {
		return nil
	}
	return k.Stored[node]
}

func (k *kind) addOptions(node int32, started bool) {
	load, pins := k.load(node), k.pins(node)
	k.options[node] = make([]part, 0, len(k.Options[node]))
	for _, option := range k.Options[node] {
		tooSmall := k.capacity(option.Resource) < load && k.split == 1 && option.Duration > 0 && !started
		if tooSmall || len(pins) > 0 && !slices.Contains(pins, option.Resource) {
			continue
		}
		p := part{resource: option.Resource, duration: option.Duration, load: load}
		for i := range k.NodeCosts {
			p.cost += k.NodeCosts[i].Cost(node, option.Resource)
		}
		k.options[node] = append(k.options[node], p)
	}
	slices.SortStableFunc(k.options[node], func(a, b part) int {
		return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(k.capacity(a.resource), k.capacity(b.resource)), int(a.duration-b.duration))
	})
}

// dropUnsupported takes out the options that no option of some linked node goes with. A few passes find most of them.
func (k *kind) dropUnsupported() {
	const passes, maxWork = 8, 20_000_000
	for pass, work, dropped := 0, 0, true; pass < passes && dropped; pass++ {
		dropped = false
		for node, links := range k.links {
			for i := 0; i < len(links) && work < maxWork; i++ {
				l, count := links[i], len(k.options[node])
				k.options[node] = slices.DeleteFunc(k.options[node], func(own part) bool {
					return len(k.options[l.other]) > 0 && !slices.ContainsFunc(k.options[l.other], func(theirs part) bool {
						work++
						return l.relation.Cost(own.resource, theirs.resource) == 0
					})
				})
				dropped = dropped || len(k.options[node]) < count
			}
		}
	}
}

// option returns that of a node for a resource, or an empty part.
func (k *kind) option(node, resource int32) part {
	for _, option := range k.options[node] {
		if option.resource == resource {
			return option
		}
	}
	return part{}
}

// mostLoad returns the most that a node's options can hold of it.
func (k *kind) mostLoad(node int32) (most float64) {
	var capacities []float64
	for _, option := range k.Options[node] {
		if pins := k.pins(node); len(pins) == 0 || slices.Contains(pins, option.Resource) {
			capacities = append(capacities, k.Capacities[option.Resource-1])
		}
	}
	slices.Sort(capacities)
	for _, capacity := range capacities[max(len(capacities)-k.split, 0):] {
		most += capacity
	}
	return most
}

// held returns the parts that are not empty, which come first.
func held(parts []part) []part {
	for i := range parts {
		if parts[i].resource == 0 {
			return parts[:i]
		}
	}
	return parts
}

// leaves reports whether some parts are not the given resources, or with values, do not have the same ones.
func leaves(stored []int32, parts []part, values []float64) bool {
	if len(stored) == 0 || len(parts) == 0 {
		return false
	}
	alike := func(resource int32, p part) bool {
		return resource == p.resource || resource > 0 && int(resource) <= len(values) && values[resource-1] == values[p.resource-1]
	}
	for _, resource := range stored {
		if !slices.ContainsFunc(parts, func(p part) bool { return alike(resource, p) }) {
			return true
		}
	}
	return slices.ContainsFunc(parts, func(p part) bool {
		return !slices.ContainsFunc(stored, func(resource int32) bool { return alike(resource, p) })
	})
}

func isWhole(x float64) bool { return x == math.Trunc(x) }
