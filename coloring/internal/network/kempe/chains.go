package kempe

import (
	"github.com/ssld/ssld/coloring/internal/core/kernel"
	"github.com/ssld/ssld/coloring/internal/network/anneal"
)

// The chains of two colors are the components of the links between their classes. Most are trees, and are found without
// looking at any list of neighbors: a tally with one link names the far end, so leaves are peeled off one by one, and
// each hands its cost to its parent. What remains has cycles, and is usually one large chain.

// The chains with cycles are seldom accepted, so only one step in coreEvery tries them.
const coreEvery = 4

// See anneal.Paces. A step looks at two classes, so a period gives each variable 128 chances, unless the colors are many.
const movesPerPeriod, stepsPerColor, longestPeriod = 4, 64, 4096

// chains is a lane's scratch space.
type chains struct {
	difference, prices []float32
	nodes              []chainNode // by variable
	queue              []int32
	accepted, chain    []int32
	// coreCredit is the work that may still go into splitting what remains into its chains.
	coreCredit int
	paces      anneal.Paces // of the trees, by their roots
}

// A chainNode is a variable with the part of its tree that has been peeled off into it.
type chainNode struct {
	tally uint32
	cost  float32
	// child is the last that was peeled off into it, and sibling the one before this at its own parent, or -1.
	child, sibling int32
}

func newChains(t *Tables) chains {
	return chains{
		difference: make([]float32, t.stride), prices: make([]float32, t.variables),
		nodes: make([]chainNode, t.variables), queue: make([]int32, t.variables+1),
		paces: anneal.NewPaces(t.variables, movesPerPeriod, min(stepsPerColor*t.colors, longestPeriod)),
	}
}

// subtractCosts prepares the prices of moves from one color to another, and returns how many variables the two have.
func (l *Lane) subtractCosts(a, b int32) int {
	kernel.Mix(l.difference, 1, l.costRow(b), -1, l.costRow(a))
	for layer := range l.layers { // pairs within the two classes stay as they are
		l.difference[layer*l.colors+int(a)], l.difference[layer*l.colors+int(b)] = 0, 0
	}
	size := len(l.members[a]) + len(l.members[b])
	l.paces.Step()
	l.work += 40 + size*(10+l.stride/16)
	return size
}

// price returns, times a sign, what it costs each member of a class to move to the other. The sign is 1 in the direction
// that subtractCosts was given.
func (l *Lane) price(from, to int32, sign float32) []float32 {
	members := l.members[from]
	prices := l.prices[:len(members)]
	kernel.Dots(prices, l.difference, l.rows, members)
	if l.own != nil {
		for i, v := range members {
			prices[i] += sign * (l.own[int(v)*l.colors+int(to)] - l.own[int(v)*l.colors+int(from)])
		}
	}
	if len(l.overLimit) > 0 {
		for i, v := range members {
			prices[i] -= sign * l.discount(v)
		}
	}
	return prices
}

// tryExchange tries to swap two whole classes, which is the only way to another color once no more may be in use.
func (l *Lane) tryExchange(a, b int32, heat float32) {
	l.subtractCosts(a, b)
	var cost float32
	for _, price := range l.price(a, b, 1) {
		cost += price
	}
	for _, price := range l.price(b, a, -1) {
		cost -= price
	}
	if cost < heat*l.random.Exponential() {
		l.chain = append(append(l.chain[:0], l.members[a]...), l.members[b]...)
		l.recolor(l.chain, a, b, cost)
	}
}

// tryChains gives every chain of two colors its chance to swap them.
func (l *Lane) tryChains(a, b int32, heat float32) {
	size := l.subtractCosts(a, b)
	l.accepted = l.accepted[:0]
	peeled := l.peel(l.enter(b, a, -1, l.enter(a, b, 1, 0)), heat)
	for _, root := range l.accepted {
		if l.nodes[root].tally == 0 && l.paces.Takes(root) && !l.swap(append(l.chain[:0], root), a, b) {
			l.tryInPairs(root, l.queue[:peeled], a, b, heat)
		}
	}
	if l.coreCredit += size; peeled < size && l.random.Below(coreEvery) == 0 {
		l.tryCore(a, b, heat)
	}
}

// tryInPairs looks for a second tree that makes room for one which a limit has refused, as a full class does.
func (l *Lane) tryInPairs(root int32, peeled []int32, a, b int32, heat float32) {
	const tries = 8
	l.work += 5 * tries
	for range tries {
		other := peeled[l.random.Below(len(peeled))]
		if l.nodes[other].tally == 0 && l.color[other] != l.color[root] &&
			l.nodes[root].cost+l.nodes[other].cost < heat*l.random.Exponential() && l.swap(append(l.chain[:0], root, other), a, b) {
			return
		}
	}
}

// enter prices the move of each member of a class to another, and queues those with at most one link into it. It returns
// the new length of the queue.
func (l *Lane) enter(from, to int32, sign float32, queued int) int {
	members, prices := l.members[from], l.price(from, to, sign)
	tallies, mask := l.tallies[int(to)*l.variables:][:l.variables], uint32(1)<<l.countBits-1
	if l.softShare > 0 { // a chain would part a variable from those that it is linked to within its class, unpriced
		for i, v := range members {
			if l.tallies[int(from)*l.variables+int(v)] != 0 {
				prices[i] = sign * barred
			}
		}
	}
	nodes, queue := l.nodes[:len(tallies)], l.queue
	for i, v := range members {
		tally := tallies[v]
		nodes[v], queue[queued] = chainNode{tally, sign * prices[i], -1, -1}, v
		queued += int((tally&mask - 2) >> 31)
	}
	return queued
}

// peel takes the trees apart, and decides on each when its root is left alone. It returns how many variables it took.
func (l *Lane) peel(queued int, heat float32) int {
	nodes, queue, shift := l.nodes, l.queue, l.countBits&31
	mask := uint32(1)<<shift - 1
	for i := 0; i < queued; i++ {
		v := queue[i]
		node := &nodes[v]
		if node.tally == 0 {
			if l.weights != nil { // the offers decide
				continue
			}
			if l.uphill != nil {
				l.observe(node.cost)
			}
			if node.cost < heat*l.random.Exponential() {
				l.accepted = append(l.accepted, v)
			}
			continue
		}
		p := int32(node.tally >> shift)
		parent := &nodes[p]
		parent.tally -= uint32(v)<<shift | 1
		parent.cost += node.cost
		node.sibling, parent.child, queue[queued] = parent.child, v, p
		queued += int(((parent.tally&mask ^ 1) - 1) >> 31)
	}
	return queued
}

// appendCore appends the variables of two colors that peel has left.
func (l *Lane) appendCore(core []int32, a, b int32) []int32 {
	mask := uint32(1)<<l.countBits - 1
	for _, color := range [...]int32{a, b} {
		for _, v := range l.members[color] {
			if l.nodes[v].tally&mask > 1 {
				core = append(core, v)
			}
		}
	}
	l.work += 2 * (len(l.members[a]) + len(l.members[b]))
	return core
}

// tryCore tries the chains with cycles. It swaps them all as one, unless it can afford to tell them apart.
func (l *Lane) tryCore(a, b int32, heat float32) {
	mask, core := uint32(1)<<l.countBits-1, l.appendCore(l.queue[:0], a, b)
	const smallestSplit = 8 // two squares
	if len(core) < smallestSplit || l.coreCredit < 0 {
		l.tryCycles(append(l.chain[:0], core...), a, b, heat)
		return
	}
	// A tally of 0 marks those that have been reached.
	for _, first := range core {
		if l.nodes[first].tally&mask <= 1 {
			continue
		}
		chain := l.chain[:0]
		chain = append(chain, first)
		l.nodes[first].tally = 0
		for i := 0; i < len(chain); i++ {
			links := l.links.Neighbors(chain[i])
			for _, u := range links {
				if color := l.color[u]; (color == a || color == b) && l.nodes[u].tally&mask > 1 {
					chain, l.nodes[u].tally = append(chain, u), 0
				}
			}
			l.work, l.coreCredit = l.work+len(links), l.coreCredit-len(links)
		}
		l.tryCycles(chain, a, b, heat)
	}
}

func (l *Lane) tryCycles(roots []int32, a, b int32, heat float32) {
	var cost float32
	for _, v := range roots {
		cost += l.nodes[v].cost
	}
	if l.uphill != nil {
		l.observe(cost)
	}
	if l.chain = roots; cost < heat*l.random.Exponential() {
		l.swap(roots, a, b)
	}
}

// swap exchanges two colors on some variables and on all that were peeled off into them, if the limits allow.
func (l *Lane) swap(chain []int32, a, b int32) bool {
	var cost float32
	roots := len(chain)
	for _, v := range chain {
		cost += l.nodes[v].cost
	}
	for i := 0; i < len(chain); i++ {
		for child := l.nodes[chain[i]].child; child >= 0; child = l.nodes[child].sibling {
			chain = append(chain, child)
		}
	}
	if l.chain = chain; !l.recolor(chain, a, b, cost) {
		return false
	}
	for _, root := range chain[:roots] {
		l.nodes[root].tally = 1 // as if peeled off, so that its cost, which no longer holds, is not used again
	}
	return true
}

// recolor exchanges two colors on some variables at a known cost, if the limits allow.
func (l *Lane) recolor(variables []int32, a, b int32, cost float32) bool {
	var shift, unpriced float64
	if l.weights != nil {
		if shift = l.shiftOf(variables, a); l.overload(a, b, shift) > 0 {
			return false
		}
	}
	if l.hasSecond {
		var admitted bool
		if unpriced, admitted = l.admit(variables, a, b, cost); !admitted {
			return false
		}
	}
	if l.weights != nil {
		l.room[a], l.room[b] = l.room[a]+shift, l.room[b]-shift
	}
	for _, v := range variables {
		l.move(v, a+b-l.color[v])
	}
	l.penalty += float64(cost)*l.unit + unpriced
	return true
}
