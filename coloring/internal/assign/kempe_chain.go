package assign

import "math"

const (
	// A long Kempe chain is hardly ever accepted, so only one move in longChains may grow one beyond shortChain.
	shortChain, longChain, longChains = 5, 32, 8
	// A chain is given up once its first nodes raise the cost by chainSlack times the temperature more than the move may. A chain that gains has
	// a node from which it gains all along, so it is found from there (Lin and Kernighan, 1973).
	chainSlack = 3
	// A node has up to slotDraws draws to find a slot that it can afford.
	slotDraws = 8
)

// A chain is some nodes that are to trade two slots.
type chain struct {
	slots [2]int32
	// causes has the rival that brought each of the nodes, or -1.
	nodes, causes []int32
	has           []bool
}

func (c *chain) begin(slot, other int32) {
	for _, node := range c.nodes {
		c.has[node] = false
	}
	c.slots, c.nodes, c.causes = [2]int32{slot, other}, c.nodes[:0], c.causes[:0]
}

func (c *chain) join(node, cause int32) {
	if !c.has[node] {
		c.has[node], c.nodes, c.causes = true, append(c.nodes, node), append(c.causes, cause)
	}
}

// across returns the other of the two slots.
func (c *chain) across(slot int32) int32 { return c.slots[0] + c.slots[1] - slot }

// chainWholeSlots makes the chain all nodes of two slots. Where the resources are nearly full, no shorter one can move a large node.
func (l *kempeLane) chainWholeSlots(slot, other int32) bool {
	l.chain.begin(slot, other)
	l.work += int(l.nodes)
	for node, color := range l.colors {
		if color == slot || color == other {
			if l.chain.join(int32(node), -1); !l.mayStart(int32(node), int(l.chain.across(color))) {
				return false
			}
		}
	}
	return slot != other
}

// drawChain makes the chain that of a node and a slot, or for a swap that of two nodes. It reports false if it is too long, if one of
// its nodes may not start in the other slot, or if the forecast has it cost more than an allowance.
func (l *kempeLane) drawChain(node int32, swap bool, allowance float64) bool {
	own := l.colors[node]
	for range slotDraws {
		other, slot := node, int32(1+l.random.Below(l.last))
		if swap {
			other = int32(l.random.Below(int(l.nodes)))
			slot = l.colors[other]
		}
		if l.work += 5; slot != own && l.foreseenRise(node, slot) <= allowance {
			l.chain.begin(own, slot)
			l.chain.join(node, -1)
			l.chain.join(other, -1)
			return l.growChain(allowance)
		}
	}
	return false
}

// foreseenRise estimates what it costs to move a node alone, whatever its rivals. It is +Inf if the node may not start in the slot.
// For two rivals that trade their slots, the sum is too low.
func (l *kempeLane) foreseenRise(node, slot int32) float64 {
	if f := l.forecast; f != nil {
		price := f.prices[f.cell(node, slot)]
		if price < closedPrice {
			return float64(price-f.prices[f.cell(node, l.colors[node])]-f.drift[node]) - l.refunds[node]
		}
	} else if l.mayStart(node, int(slot)) {
		return 0
	}
	return math.Inf(1)
}

// growChain adds all that have to trade the two slots for the nodes of the chain.
func (l *kempeLane) growChain(allowance float64) bool {
	c, colors, longest := &l.chain, l.colors, shortChain
	if l.random.Below(longChains) == 0 {
		longest = longChain
	}
	room := longest + len(l.links[c.nodes[0]])
	for i := 0; i < len(c.nodes); i++ { //nolint:intrange // the chain grows
		member := c.nodes[i]
		target := c.across(colors[member])
		rise := l.foreseenRise(member, target)
		if len(c.nodes) > room || rise > allowance || math.IsInf(rise, 1) || !l.joinRivals(i, target, room) {
			return false
		}
		allowance -= rise
		for _, link := range l.links[member] {
			if theirs := colors[link.other]; theirs == target && link.relation.Separates() || theirs == colors[member] && link.relation.Identifies() {
				c.join(link.other, -1)
			}
		}
	}
	return true
}

// joinRivals adds those that the chain's node at an index meets in a slot. It reports false if they are sure to be too many for the
// room in the chain.
func (l *kempeLane) joinRivals(index int, slot int32, room int) bool {
	c, colors := &l.chain, l.colors
	member := c.nodes[index]
	rivals := l.rivals[member]
	left := len(rivals)
	if l.work += 20; l.forecast != nil {
		met := l.forecast.met[l.forecast.cell(member, slot)]
		if left = int(met.count); left >= room {
			return false
		}
		if cause := c.causes[index]; cause >= 0 {
			met.count, met.sum = met.count-1, met.sum-cause
		}
		if met.count == 1 {
			c.join(met.sum, member)
		}
		if met.count <= 1 {
			return true
		}
	}
	for _, rival := range rivals {
		if colors[rival] == slot {
			c.join(rival, member)
			if left--; left == 0 {
				break
			}
		}
	}
	l.work += len(rivals) / 2
	return true
}

// slotsHoldChain reports false if a slot would gain more load than all its resources of some kind have free.
func (l *kempeLane) slotsHoldChain() bool {
	if l.problem.Extents != nil { // the books then count in other units than slots
		return true
	}
	for index := range l.kinds {
		if book, isGrid := l.books[index].(*grid); isGrid && l.kinds[index].Capacities != nil {
			if slot, load := l.netLoad(&l.kinds[index]); load > 0 && !book.holds(int(slot), load) {
				return false
			}
		}
	}
	return true
}

// netLoad returns the slot to which the chain brings more load than it takes away, and how much. That is 0 if a node may free more
// than its load.
func (l *kempeLane) netLoad(k *kind) (slot int32, load float64) {
	for _, member := range l.chain.nodes {
		switch {
		case k.exempt(member):
		case k.alone(member) || l.durations[member] != 1:
			return 0, 0
		case l.colors[member] == l.chain.slots[0]:
			load -= k.load(member)
		default:
			load += k.load(member)
		}
	}
	if load < 0 {
		return l.chain.slots[1], -load
	}
	return l.chain.slots[0], load
}

// priceChain returns by how much the prices of the colors would change.
func (l *kempeLane) priceChain() (change float64) {
	colors, width := l.colors, l.last+1
	for _, member := range l.chain.nodes {
		from, to := colors[member], l.chain.across(colors[member])
		if len(l.wishes[member]) > 0 || len(l.priced[member]) == 0 {
			change += l.price(member, to) - l.price(member, from)
		} else {
			old, next := l.tables[int(from)*width:], l.tables[int(to)*width:]
			for _, a := range l.priced[member] {
				at := a.table + colors[a.other]
				change += a.weight * (next[at] - old[at])
			}
			change += l.ownCost(member, to, l.durations[member]) - l.ownCost(member, from, l.durations[member])
			l.work += 10 + len(l.priced[member])
		}
		colors[member] = to
	}
	for _, member := range l.chain.nodes {
		colors[member] = l.chain.across(colors[member])
	}
	return change
}
