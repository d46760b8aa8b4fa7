package retune

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/network"
)

// These moves take several variables. Each reports whether it has left them all with a value, and must be undone if not.

const (
	// maxReinserted is the most variables of a site that lose their values at once.
	maxReinserted = 32
	// maxBlockers is the most variables that make way for one that is displaced.
	maxBlockers = 2
	// holderTries is how many variables are drawn to find one that has a given color.
	holderTries = 100
)

// reinsert gives a site new values, free of charge, since the first to change would otherwise pay for all.
func (l *lane) reinsert(site []int32) bool {
	l.waiting = l.waiting[:0]
	for i, first := 0, l.random.Below(len(site)); i < min(len(site), maxReinserted); i++ {
		l.evict(site[(first+i)%len(site)])
	}
	return l.placeWaiting(0)
}

// restore gives variables their stored values, and moves those that are in the way.
func (l *lane) restore(variables []int32) bool {
	l.waiting = l.waiting[:0]
	for _, variable := range variables {
		if stored := l.stored[variable]; stored != network.None && stored != l.Value[variable] {
			l.assign(variable, network.None)
		}
	}
	for _, m := range l.trail { // as it is now, which is those variables
		if !l.force(m.variable, l.stored[m.variable]) {
			return false
		}
	}
	return l.placeWaiting(l.price)
}

// displace gives a variable a cheap value that others are in the way of, and moves those.
func (l *lane) displace(variable int32) bool {
	costs, clashes := l.row(variable)
	current, chosen, least := l.Value[variable], int32(network.None), math.Inf(1)
	noise := l.temperature + costs[current]/4
	for value := range int32(len(costs)) {
		if value == current || clashes[value] > maxBlockers || clashes[value] == 0 && !l.coupled {
			continue
		}
		if key := costs[value] + noise*(clashes[value]-float64(l.random.Exponential())); key < least {
			chosen, least = value, key
		}
	}
	l.waiting = l.waiting[:0]
	return chosen != network.None && l.force(variable, chosen) && l.placeWaiting(l.price)
}

// force assigns a value, after evicting the variables whose hard arcs it breaks, and one more if its color is full.
func (l *lane) force(variable, value int32) bool {
	v := &l.Variables[variable]
	for i, color := range v.Colors(value) {
		arcs := l.Hard.Of(v.Nodes[i])
		for _, arc := range arcs {
			if other := l.Color[arc.Node]; other != 0 && l.Relations[arc.Relation].Cost(color, other) > 0 {
				l.evict(l.VariableOf[arc.Node])
			}
		}
		l.work += 4 * len(arcs)
	}
	if l.assign(variable, value); !l.WithinLimits() {
		l.evictHolder(variable, v.Colors(value)[0])
	}
	return l.WithinLimits()
}

// evictHolder evicts another variable that has a part in a broken quota or else occupies a color, if it finds one.
func (l *lane) evictHolder(variable, color int32) {
	var members []int32
	if broken := l.HardTally.Broken; len(broken) > 0 {
		members = l.HardQuotas.All[broken[0]].Nodes
	}
	for range holderTries {
		node := int32(l.random.Below(len(l.Color)))
		if l.work += 8; members != nil {
			node = members[l.random.Below(len(members))]
		}
		if l.VariableOf[node] != variable && l.Occupies(node, color) {
			l.evict(l.VariableOf[node])
			return
		}
	}
}

func (l *lane) evict(variable int32) {
	l.assign(variable, network.None)
	l.waiting = append(l.waiting, variable)
}

// placeWaiting gives the evicted variables their best values, in random order.
func (l *lane) placeWaiting(price float64) bool {
	l.random.Shuffle(l.waiting)
	for _, variable := range l.waiting {
		if l.Value[variable] == network.None && !l.place(variable, price) {
			return false
		}
	}
	return true
}
