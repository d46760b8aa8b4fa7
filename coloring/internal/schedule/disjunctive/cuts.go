package disjunctive

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
)

const (
	// A schedule that needs more cuts at once, or more spacings in all, is left to SideRules.Repair.
	maxCuts, maxSpacings = 48, 16
	// LongestWithCuts bounds the paths of a shop that has side rules, and the times in its cuts.
	LongestWithCuts = math.MaxInt32 / 8
)

// SideRules are the rules and penalties of a problem that its Shop leaves out. A search asks about them only now and then,
// and keeps a rule that it has broken by a cut, which lasts until it takes up another schedule. Each lane has its own.
type SideRules interface {
	// Cuts returns what would remove the first fault of a schedule, or nothing if it has none. Latest holds the start
	// of each operation beyond which the schedule gets worse.
	Cuts(starts, latest []int, random *rng.Source) []Cut
	// Repair returns a valid schedule in about the order of the given one, or nil.
	Repair(starts []int) []int
	// Penalty returns all the penalties of a valid schedule, its lateness among them.
	Penalty(starts []int) float64
	// TakeWork returns the work done since it was last called.
	TakeWork() int
}

// A Cut narrows a shop. It is a Window, an Order or a Spacing.
type Cut interface {
	// narrow reports false if the graph has the cut already, or cannot take it.
	narrow(g *graph) bool
}

// A Window holds the earliest and the latest start of an operation.
type Window struct {
	Operation         int32
	Release, Deadline int
}

// An Order puts an idle time between the end of one operation and the start of another.
type Order struct {
	First, Second int32
	Wait          int
}

// A Spacing lets one operation start at most a lag after another, or exactly that. An arc backward would close a cycle, so each
// search keeps it in a way of its own.
type Spacing struct {
	First, Second int32
	Lag           int
	Exact         bool
}

// cuts is what a graph has of its side rules.
type cuts struct {
	// rules is nil if there are none.
	rules SideRules
	guide guide
	// windows and spacings are the cuts of those kinds. Orders have become arcs.
	windows  []Window
	spacings []Spacing
	// loose says that cuts could not keep the rules, so the search runs without any and its schedules are repaired.
	loose bool
	// checks counts the calls of settle, and looseChecks those that left the graph loose.
	checks, looseChecks int
	// shown and harmless are the arguments of SideRules.Cuts.
	shown, harmless []int
	settlingPasses  int32
}

// A guide is the search that a graph is cut for.
type guide interface {
	// findSlack sets the target and the tails, so that an operation that starts after their difference does harm.
	findSlack()
	// fasten takes note of a spacing, whenever the graph is settled.
	fasten(s Spacing)
	// fallsShort reports whether the schedule breaks a cut or a deadline in a way that the search prices, and may yet mend.
	fallsShort() bool
}

// uncut gives the graph the arcs and the windows of its shop. The ends are left to the caller.
func (g *graph) uncut() {
	copy(g.successors, g.Successors)
	copy(g.predecessors, g.Shop.predecessors)
	for v := range g.none() {
		g.noteArcs(v)
	}
	g.windows, g.spacings, g.loose = g.windows[:0], g.spacings[:0], false
	g.resetWindows()
}

// resetWindows takes back what the spacings have done to them.
func (g *graph) resetWindows() {
	copy(g.releases, g.Releases)
	copy(g.deadlines, g.Deadlines)
	g.sources = append(g.sources[:0], g.Shop.sources...)
	for v, release := range g.Releases {
		g.ops[v].release = release
	}
	for _, w := range g.windows {
		g.confine(w)
	}
}

// confine reports whether a window narrows that of its operation and leaves it a start, and applies it if so.
func (g *graph) confine(w Window) bool {
	v := w.Operation
	release, deadline := max(w.Release, int(g.releases[v])), int(g.deadlines[v])
	if w.Deadline <= LongestWithCuts {
		deadline = min(deadline, w.Deadline)
	}
	if release > min(deadline, LongestWithCuts) || release == int(g.releases[v]) && deadline == int(g.deadlines[v]) {
		return false
	}
	if release > 0 && g.releases[v] == 0 && len(g.Shop.predecessors[v]) > 0 {
		g.sources = append(g.sources, v)
	}
	g.ops[v].release, g.releases[v], g.deadlines[v] = int32(release), int32(release), int32(deadline)
	return true
}

func (w Window) narrow(g *graph) bool {
	if !g.confine(w) {
		return false
	}
	g.windows = append(g.windows, w)
	return true
}

func (o Order) narrow(g *graph) bool {
	u, v := o.First, o.Second
	if g.mayLeadTo(v, u) || int(g.end[u])+o.Wait <= int(g.start(v)) || int(g.end[u])+o.Wait > LongestWithCuts {
		return false
	}
	if low, high := g.ops[v].rank, g.ops[u].rank; low < high {
		g.carryForward(low, high)
	}
	g.successors[u] = append(slices.Clip(g.successors[u]), Arc{v, int32(o.Wait)})
	g.predecessors[v] = append(slices.Clip(g.predecessors[v]), Arc{u, int32(o.Wait)})
	g.noteArcs(u)
	g.noteArcs(v)
	return true
}

func (s Spacing) narrow(g *graph) bool {
	samePair := func(other Spacing) bool { return other.First == s.First && other.Second == s.Second }
	if len(g.spacings) == maxSpacings || max(s.Lag, -s.Lag) > LongestWithCuts || slices.ContainsFunc(g.spacings, samePair) {
		return false
	}
	g.spacings = append(g.spacings, s)
	g.guide.fasten(s)
	return true
}

// settle cuts the graph until its schedule keeps the side rules or falls short in a way that is for the search to mend. If that
// fails, it makes the graph loose. For a loose graph it returns a repair of the schedule, if there is one.
func (g *graph) settle(random *rng.Source) (repaired []int) {
	if g.checks++; g.loose {
		g.looseChecks++
		return g.rules.Repair(g.starts(g.end))
	}
	before := g.starts(g.end)
	g.resetWindows()
	for _, s := range g.spacings {
		g.refresh()
		g.guide.fasten(s)
	}
	for range maxCuts {
		g.refresh()
		// An operation is shown at its deadline at the latest, where it is about to be.
		g.shown, g.harmless = g.shown[:0], g.harmless[:0]
		for v, deadline := range g.deadlines {
			g.shown, g.harmless = append(g.shown, int(min(g.start(int32(v)), deadline))), append(g.harmless, int(g.target-g.tail[v]))
		}
		found, narrowed := g.rules.Cuts(g.shown, g.harmless, random), false
		for _, cut := range found {
			narrowed = cut.narrow(g) || narrowed
		}
		if len(found) == 0 || !narrowed && g.guide.fallsShort() {
			return nil
		}
		if !narrowed {
			break
		}
	}
	g.uncut()
	g.load(before)
	g.loose, g.looseChecks = true, g.looseChecks+1
	return g.rules.Repair(before)
}

func (c *cuts) mostlyLoose() bool { return 2*c.looseChecks > c.checks }

// takeSpacings takes those cuts alone, as long as the side rules ask for them.
func (g *graph) takeSpacings(random *rng.Source) {
	for !g.loose {
		g.refresh()
		starts := g.starts(g.end)
		found := g.rules.Cuts(starts, starts, random)
		if len(found) == 0 {
			return
		}
		if s, ok := found[0].(Spacing); !ok || !s.narrow(g) {
			return
		}
	}
}

func (g *graph) refresh() {
	g.findEnds(0)
	g.guide.findSlack()
	g.settlingPasses += 5
}

// takeSettlingWork returns the work that settle has done since this was last called.
func (g *graph) takeSettlingWork() int {
	work := int(g.settlingPasses)*g.passWork(g.none()) + 100*int(g.none()) + g.rules.TakeWork()
	g.settlingPasses = 0
	return work
}

func (g *graph) missesDeadline() bool {
	for v, deadline := range g.deadlines {
		if g.start(int32(v)) > deadline {
			return true
		}
	}
	return false
}
