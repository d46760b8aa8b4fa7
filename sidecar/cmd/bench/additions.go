package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// An addition is one kind of rule, limit, palette or penalty.
type addition struct {
	name string
	add  func(*variant)
}

var additions = []addition{
	{"apart", addApart},
	{"gap", addGap},
	{"directed", addDirected},
	{"together", addTogether},
	{"exactly", addExactly},
	{"before", addBefore},
	{"max_gap", addMaxGap},
	{"by", addBy},
	{"modulo", addModulo},
	{"at_most", addAtMost},
	{"window", addWindow},
	{"pinned", addPin},
	{"allowed", addHole},
	{"duration", addDuration},
	{"capacity", addCapacity},
	{"max", addMax},
	{"range", addRange},
	{"list", addList},
	{"slots-within", addSlotsWithin},
	{"slots-capacity", addSlotCapacities},
	{"balance", func(v *variant) { v.set("colors: {balance: true}") }},
	{"stored", func(v *variant) { v.stored = v.poor }},
	{"max_changes", addMaxChanges},
	{"changes_per", addChangesPer},
	{"soft-pair", addSoftPair},
	{"by_distance", addByDistance},
	{"soft-at_most", addSoftAtMost},
	{"prefer", addPrefer},
	{"color", addColorCost},
	{"late", addLate},
	{"change", addChange},
	{"change-by", addChangeBy},
	{"shift", addShift},
}

func addApart(v *variant) {
	a, b := v.linkInOrder(1)
	v.require(func(p plan) bool { return v.gap(p, a, b) > 0 || v.gap(p, b, a) > 0 }, "conflicts: [{relationship: ADDED}]")
}

// linkWithGap joins two nodes, and returns a gap of at least 2 that is half of theirs in the witness.
func (v *variant) linkWithGap() (a, b, gap int) {
	a, b = v.linkInOrder(4)
	return a, b, v.gap(v.witness, a, b) / 2
}

func addGap(v *variant) {
	a, b, gap := v.linkWithGap()
	v.measureSpan()
	v.require(func(p plan) bool { return v.gap(p, a, b) >= gap || v.gap(p, b, a) >= gap }, "conflicts: [{relationship: ADDED, gap: %d}]", gap)
}

func addDirected(v *variant) {
	a, b, gap := v.linkWithGap()
	v.measureSpan()
	v.require(func(p plan) bool { return v.gap(p, a, b) >= gap || v.gap(p, b, a) > 0 }, "conflicts: [{relationship: ADDED, directed: true, gap: %d}]", gap)
}

func addTogether(v *variant) {
	a, b := v.link(func(a, b int) bool { return v.witness[a] == v.witness[b] })
	v.require(func(p plan) bool { return p[a] == p[b] }, "conflicts: [{relationship: ADDED, rule: together}]")
}

func addExactly(v *variant) {
	a, b := v.linkInOrder(2)
	gap := v.witness.distance(a, b)
	v.measureSpan()
	v.require(func(p plan) bool { return p.distance(a, b) == gap }, "conflicts: [{relationship: ADDED, rule: exactly, gap: %d}]", gap)
}

func addBefore(v *variant) {
	a, b := v.linkInOrder(1)
	v.measureSpan()
	v.require(func(p plan) bool { return v.gap(p, a, b) > 0 }, "conflicts: [{relationship: ADDED, rule: before}]")
}

func addMaxGap(v *variant) {
	a, b := v.linkInOrder(1)
	most := v.placesBetween(v.witness, a, b)
	v.measureSpan()
	v.require(func(p plan) bool { return v.gap(p, a, b) > 0 && v.placesBetween(p, a, b) <= most },
		"conflicts: [{relationship: ADDED, rule: before, max_gap: %d}]", most)
}

func addBy(v *variant) {
	day := v.days()
	a, b := v.link(func(a, b int) bool { return day(v.witness[a]) != day(v.witness[b]) })
	v.require(func(p plan) bool { return day(p[a]) != day(p[b]) }, "conflicts: [{relationship: ADDED, by: day}]")
}

func addModulo(v *variant) {
	const modulus = 3
	a, b := v.link(func(a, b int) bool { return v.witness.distance(a, b)%modulus != 0 })
	v.require(func(p plan) bool { return p.distance(a, b)%modulus != 0 }, "conflicts: [{relationship: ADDED, modulo: %d}]", modulus)
}

func addAtMost(v *variant) {
	nodes, limit := v.group(1)
	v.require(func(p plan) bool { return slices.Max(v.loads(p, nodes, 1)) <= limit }, "conflicts: [{shared: MEMBER, at_most: %d}]", limit)
}

func addWindow(v *variant) {
	const window = 3
	nodes, limit := v.group(window)
	v.require(func(p plan) bool { return slices.Max(v.loads(p, nodes, window)) <= limit },
		"conflicts: [{shared: MEMBER, at_most: %d, window: %d}]", limit, window)
}

func addPin(v *variant) {
	node := v.random.IntN(v.nodes())
	v.values[node] = v.witness[node]
	v.require(func(p plan) bool { return p[node] == v.witness[node] }, "nodes: {pinned: added}")
}

// addHole takes a tenth of one node's colors out of the middle of its list.
func addHole(v *variant) {
	v.makeColors()
	node, domain := v.random.IntN(v.nodes()), v.colors
	if v.hasFrequencies() {
		for other, own := range v.rules.Domains {
			if len(own) < len(v.colors) {
				v.values[other] = own
			}
		}
		domain = v.rules.Domains[node]
	}
	from, width := len(domain)/3, max(len(domain)/10, 1)
	if slices.Contains(domain[from:from+width], v.witness[node]) {
		from += width
	}
	allowed := slices.Concat(domain[:from], domain[from+width:])
	v.values[node] = allowed
	v.require(func(p plan) bool { return slices.Contains(allowed, p[node]) }, "nodes: {allowed: added}")
}

// addDuration makes one node occupy two colors. It is the one with which the witness costs least. A schedule has durations
// already, and the objective of ITC2007 knows none.
func addDuration(v *variant) {
	if v.moot = v.rules == nil; v.moot {
		return
	}
	v.measureSpan()
	lengthen := func(long int) {
		v.revise(func(rules *problem) {
			rules.last = func(node, first int) int {
				switch {
				case node != long:
					return first
				case v.hasFrequencies() && v.place(first) < len(v.colors):
					return v.colors[v.place(first)]
				}
				return first + 1
			}
		})
	}
	fits := func(p plan) bool { return v.colors == nil || v.isInPalette(p) }
	best, least := -1, math.MaxInt
	for _, node := range v.random.Perm(v.nodes()) {
		lengthen(node)
		if cost, broken := v.verifier().cost(v.witness); broken == nil && fits(v.witness) && cost < least {
			best, least = node, cost
		}
	}
	if best < 0 {
		v.err = errors.New("no node of the witness has room for a second color")
		return
	}
	lengthen(best)
	v.values[best] = 2
	v.require(fits, "nodes: {duration: added}")
}

func addCapacity(v *variant) {
	heaviest := func(p plan) int { return slices.Max(v.loads(p, v.allNodes(), 1)) }
	if s, weighsStudents := v.assignment.(*roomedSession); weighsStudents {
		heaviest = s.mostStudents
	}
	capacity := heaviest(v.witness)
	v.require(func(p plan) bool { return heaviest(p) <= capacity }, "colors: {capacity: %d}", capacity)
}

// addMax bounds the colors, or lets a job with a palette use as many of them as the witness does.
func addMax(v *variant) {
	v.moot = v.kind == upToMax || v.kind == slotNodes
	if v.bound(); v.hasFrequencies() {
		most := len(distinct(v.witness))
		v.require(func(p plan) bool { return len(distinct(p)) <= most }, "colors: {max: %d}", most)
	}
}

// rename has ssld write other values for the colors, and states the due dates in those.
func (v *variant) rename(name func(color int) any) {
	v.names = map[string]int{}
	for _, color := range v.colors {
		v.names[fmt.Sprint(name(color))] = color
	}
	for node := range v.nodes() {
		if due, has := v.due(node); has {
			v.values[node] = name(min(due, len(v.colors)))
		}
	}
	if len(v.values) > 0 {
		v.set("penalties: {lateness: {late: added}}")
	}
}

// addRange counts the colors in tenths and adds a gap in those. Frequencies keep their values, and their allowed lists.
func addRange(v *variant) {
	v.moot = v.kind == ranged || v.kind == slotNodes
	if v.makeColors(); v.hasFrequencies() {
		step := v.colors[1] - v.colors[0]
		for slices.ContainsFunc(v.colors, func(color int) bool { return (color-v.colors[0])%step != 0 }) {
			step--
		}
		v.replacePalette("range: {from: %d, to: %d, step: %d}", v.colors[0], v.colors[len(v.colors)-1], step)
		return
	}
	tenths := func(color int) any { return float64(color) / 10 }
	v.replacePalette("range: {from: 0.1, to: %v, step: 0.1}", tenths(len(v.colors)))
	v.rename(tenths)
	a, b, gap := v.linkWithGap()
	v.require(func(p plan) bool { return v.gap(p, a, b) >= gap || v.gap(p, b, a) >= gap }, "conflicts: [{relationship: ADDED, gap: %v}]", tenths(gap))
}

// addList gives the colors names. Frequencies are listed as they are.
func addList(v *variant) {
	v.moot = v.kind == listed || v.kind == slotNodes
	if v.makeColors(); v.hasFrequencies() {
		v.replacePalette("values: %s", flowList(v.colors))
		return
	}
	names := make([]string, len(v.colors))
	for at := range names {
		names[at] = fmt.Sprint("c", at+1)
	}
	v.replacePalette("values: [%s]", strings.Join(names, ", "))
	v.rename(func(color int) any { return names[color-1] })
}

// useSlots makes nodes of the colors, which have one property beside their key.
func (v *variant) useSlots(settings, property string, value func(place int) int) {
	v.addToSlots(property, value)
	if v.replacePalette("nodes: {label: Slot, key: number%s}", settings); v.hasFrequencies() {
		v.set("colors: {measure: values}")
	}
}

// addSlotsWithin ends a day only where no node of the witness runs on, and not in the tenth after the witness's end, where
// it would bound the span as tightly as the witness does. A job without durations gets one.
func addSlotsWithin(v *variant) {
	if !v.hasDurations() {
		addDuration(v)
	}
	v.makeColors()
	runsOn := map[int]bool{}
	for node, color := range v.colorsOf(v.witness) {
		for place := v.place(color); place < v.place(v.last(v.witness, node)); place++ {
			runsOn[place] = true
		}
	}
	end := v.place(v.end(v.witness))
	days, length := make([]int, len(v.colors)+1), 0
	for place := 1; place < len(v.colors); place++ {
		days[place+1] = days[place]
		if length++; length >= v.dayLength() && !runsOn[place] && (place < end || place > end*11/10) {
			days[place+1], length = days[place]+1, 0
		}
	}
	day := func(place int) int { return days[place] }
	if v.kind == listed { // durations and gaps in values do not go together on slots in unequal steps
		v.property("day", day)
	} else {
		v.useSlots("", "day", day)
	}
	v.require(func(p plan) bool {
		return !slices.ContainsFunc(v.allNodes(), func(node int) bool { return day(v.place(p[node])) != day(v.place(v.last(p, node))) })
	}, "colors: {within: day}")
}

// addSlotCapacities gives each slot the witness's highest load, except for one that has just its own.
func addSlotCapacities(v *variant) {
	v.makeColors()
	loads, small := v.loads(v.witness, v.allNodes(), 1), v.place(v.witness[v.random.IntN(v.nodes())])
	capacities := slices.Repeat([]int{slices.Max(loads)}, len(v.colors)+1)
	capacities[small] = loads[small]
	if v.moot = v.kind == slotNodes; v.moot { // whose capacity would count students, as the rooms do
		return
	}
	v.useSlots(", capacity: seats", "seats", func(place int) int { return capacities[place] })
	v.requirements = append(v.requirements, requirement{"the capacity of a slot", func(p plan) bool {
		for place, load := range v.loads(p, v.allNodes(), 1) {
			if load > capacities[place] {
				return false
			}
		}
		return true
	}})
}

func addMaxChanges(v *variant) { v.limitChanges(v.allNodes(), "") }

// addChangesPer makes a site of every four consecutive nodes.
func addChangesPer(v *variant) {
	const siteSize = 4
	sites := v.allNodes()
	for node := range sites {
		sites[node] /= siteSize
	}
	v.groups = members(sites)
	v.limitChanges(sites, ", changes_per: MEMBER")
}

// limitChanges stores the poor plan, and allows as many changes as lead from there to the witness.
func (v *variant) limitChanges(sites []int, settings string) {
	v.stored = v.poor
	sites = slices.Repeat(sites, len(v.witness)/v.nodes()) // another resource is a change too
	most := touched(sites, v.stored, v.witness)
	v.require(func(p plan) bool { return touched(sites, v.stored, p) <= most }, "max_changes: %d%s", most, settings)
}

func addSoftPair(v *variant) {
	a, b := v.linkInOrder(1)
	v.penalize(func(p plan) int { return count(v.gap(p, a, b) <= 0 && v.gap(p, b, a) <= 0) }, "relationship: ADDED")
}

func addByDistance(v *variant) {
	const reach = 3
	a, b := v.linkInOrder(reach)
	v.penalize(func(p plan) int { return max(reach-max(v.placesBetween(p, a, b), v.placesBetween(p, b, a), 0), 0) },
		"relationship: ADDED, by_distance: [3, 2, 1]")
}

func addSoftAtMost(v *variant) {
	nodes, limit := v.group(1)
	v.penalize(func(p plan) (over int) {
		for _, load := range v.loads(p, nodes, 1) {
			over += max(load-limit, 0)
		}
		return over
	}, "shared: MEMBER, at_most: %d", limit)
}

func addPrefer(v *variant) {
	node := v.random.IntN(v.nodes())
	v.values[node] = v.witness[node]
	v.penalize(func(p plan) int { return count(p[node] != v.witness[node]) }, "prefer: added")
}

// eachNode adds up what the nodes pay.
func (v *variant) eachNode(pays func(node, color int) int) func(plan) int {
	return func(p plan) (sum int) {
		for node, color := range v.colorsOf(p) {
			sum += pays(node, color)
		}
		return sum
	}
}

// addColorCost puts a cost on one of the colors that the witness uses.
func addColorCost(v *variant) {
	costly := v.witness[v.random.IntN(v.nodes())]
	v.property("cost", func(place int) int { return count(place == v.place(costly)) })
	v.penalize(v.eachNode(func(_, color int) int { return count(color == costly) }), "color: cost")
}

func addLate(v *variant) {
	node := v.random.IntN(v.nodes())
	due := v.last(v.witness, node)
	v.values[node] = due
	v.penalize(func(p plan) int { return max(v.place(v.last(p, node))-v.place(due), 0) }, "late: added")
}

func addChange(v *variant) {
	v.stored = v.poor
	v.penalize(v.eachNode(func(node, color int) int { return count(color != v.stored[node]) }), "change: true")
}

func addChangeBy(v *variant) {
	v.stored = v.poor
	day := v.days()
	v.penalize(v.eachNode(func(node, color int) int { return count(day(color) != day(v.stored[node])) }), "change: true, by: day")
}

func addShift(v *variant) {
	v.stored = v.poor
	v.penalize(v.eachNode(func(node, color int) int {
		moved := v.place(color) - v.place(v.stored[node])
		return max(moved, -moved)
	}), "shift: true")
}
