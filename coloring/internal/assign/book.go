package assign

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/calendar"
	"github.com/ssld/ssld/coloring/internal/core/profile"
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// A resource is what holds for one before any node is on it.
type resource struct {
	// free is nil if it takes one node at a time.
	free   profile.Profile
	closed stretches
	setup  spec.Setup
	// The rest is for real time, in which a changeover takes the open time of the calendar and of the later node.
	clock    *spec.Clock
	calendar calendar.Calendar
	facts    []booking
}

// A booking is a node on a resource, from one color up to another that it does not occupy.
type booking struct {
	from, to int
	node     int32
	alone    bool
	load     float64
}

// A book holds the bookings of some resources. The length of a booking is above 0.
type book interface {
	// room returns the most load that a booking could have, or -1. Of two resources that take one node at a time, the one that has
	// been idle for longer has more.
	room(resource int32, b booking) float64
	add(resource int32, b booking)
	remove(resource int32, b booking)
	// inTheWay returns the bookings that overlap one, or lie too near for a changeover. It holds until the next call.
	inTheWay(resource int32, b booking) []booking
	clear()
}

// A grid is the book for slots. It has a cell for each resource in each.
type grid struct {
	width int
	// empty holds what each cell has free when nobody is there.
	free, empty []float64
	guests      [][]booking
	near        []booking
}

func newGrid(k *kind, last int) *grid {
	g := &grid{width: len(k.resources)}
	g.empty, g.guests = make([]float64, (last+1)*g.width), make([][]booking, (last+1)*g.width)
	for cell := range g.empty {
		if color, r := cell/g.width, cell%g.width; r > 0 && k.resources[r].closed.past(color, 1) == color {
			g.empty[cell] = k.capacity(int32(r))
		} else {
			g.empty[cell] = -1
		}
	}
	g.free = slices.Clone(g.empty)
	return g
}

func (g *grid) room(resource int32, b booking) float64 {
	cell := b.from*g.width + int(resource)
	if b.to == b.from+1 && !b.alone {
		return g.free[cell]
	}
	room := math.Inf(1)
	for ; cell < b.to*g.width; cell += g.width {
		if b.alone && len(g.guests[cell]) > 0 {
			return -1
		}
		room = min(room, g.free[cell])
	}
	return room
}

// holds reports whether all resources together have room for a load in a slot.
func (g *grid) holds(slot int, load float64) bool {
	load *= 1 - rule.Slack
	for _, free := range g.free[slot*g.width:][:g.width] {
		if load -= max(free, 0); load <= 0 {
			return true
		}
	}
	return false
}

func (g *grid) add(resource int32, b booking) {
	for cell := b.from*g.width + int(resource); cell < b.to*g.width; cell += g.width {
		if g.free[cell], g.guests[cell] = g.free[cell]-b.load, append(g.guests[cell], b); b.alone {
			g.free[cell] = -1
		}
	}
}

func (g *grid) remove(resource int32, b booking) {
	for cell := b.from*g.width + int(resource); cell < b.to*g.width; cell += g.width {
		guests, free := g.guests[cell][:0], g.empty[cell]
		for _, guest := range g.guests[cell] {
			if guest.node != b.node {
				guests, free = append(guests, guest), free-guest.load
			}
		}
		g.guests[cell], g.free[cell] = guests, free
	}
}

func (g *grid) inTheWay(resource int32, b booking) []booking {
	first := b.from*g.width + int(resource)
	if b.to == b.from+1 {
		return g.guests[first]
	}
	g.near = append(g.near[:0], g.guests[first]...)
	for color := b.from + 1; color < b.to; color++ {
		for _, guest := range g.guests[color*g.width+int(resource)] {
			if guest.from == color {
				g.near = append(g.near, guest)
			}
		}
	}
	return g.near
}

func (g *grid) clear() {
	copy(g.free, g.empty)
	for cell := range g.guests {
		g.guests[cell] = g.guests[cell][:0]
	}
}
