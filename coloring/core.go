package coloring

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring/internal/core/lists"
)

// A Core is a part of a problem that is proved to have no valid coloring by itself, with the problem's colors and the
// nodes' weights and durations. Whatever it does not list can be left out.
type Core struct {
	// Nodes are in increasing order. Pinned and Allowed list those of them whose pin is needed, or whose list or forbidden colors are.
	Nodes, Pinned, Allowed []int
	// Rules holds indexes into Problem.Rules.
	Rules []int
	// Conflicts and Capacity report whether the Graph's conflicts, and the capacities, are needed.
	Conflicts, Capacity bool
	// Boundaries reports whether those of the problem are needed.
	Boundaries bool
	// Minimal reports that without any one of the Nodes there is a valid coloring. It is false if that was not shown in time.
	Minimal bool
}

// MaxListed is the most nodes of a Core that a message lists.
const MaxListed = 100

const (
	// A search for a core may take coreTime, or coreTimeFactor times as long as the proof did, within the budget.
	coreTime, coreTimeFactor = 5 * time.Second, 5
	// A solve that is bounded by attempts alone has no clock, so the sizes of its trials may add up to baseWork, and
	// workFactor times the size of the problem.
	baseWork, workFactor = 2_000_000, 30
	// maxUndecided bounds the trials that use up all their time or attempts.
	maxUndecided = 12
)

// A coreSearch shrinks a problem by deletion. It drops a part only once the solver has proved the rest infeasible, so it
// can stop at any time.
type coreSearch struct {
	// part is the smallest infeasible problem so far, and nodes has the number in the whole of each of its nodes.
	part  Problem
	nodes []int
	// culprits are the nodes of part that its proof names, if they have not been tried alone.
	culprits []int

	options   Options
	deadline  time.Time // or zero, and then workLeft counts
	trialTime time.Duration
	workLeft  int
	undecided int
}

// findCore takes an infeasible problem, and the options and the duration of the solve that proved it so.
func findCore(ctx context.Context, problem Problem, proof *NoPlanError, options Options, spent time.Duration) *Core {
	s := &coreSearch{
		part: problem.hardPart(), nodes: lists.Identity[int](problem.Graph.Nodes()),
		options: Options{Attempts: options.Attempts, Seed: options.Seed, Workers: options.Workers},
	}
	s.workLeft = baseWork + workFactor*s.part.size()
	if options.Budget > 0 {
		allowed := min(options.Budget-spent, max(coreTime, coreTimeFactor*spent))
		s.deadline, s.trialTime = time.Now().Add(allowed), max(allowed/5, min(2*spent, allowed/2))
	}
	s.culprits = s.part.culprits(proof)
	s.tryCulprits(ctx)
	var minimal bool
	// A proof by counting needs about all the nodes that it has counted, and each would take a hard search to show it.
	if counted := proof.Obstacle == TooMuchWeight || proof.Obstacle == CliqueTooLarge; !counted || len(s.nodes) <= MaxListed {
		if rest := s.part.withoutEasyNodes(); len(rest) < len(s.nodes) {
			s.keep(ctx, rest)
		}
		minimal = s.dropNodes(ctx)
	}
	s.dropConstraints(ctx)
	core := s.part.asCore(s.nodes)
	core.Minimal = minimal
	return core
}

// A verdict is what a trial has shown of a problem.
type verdict int

const (
	undecided verdict = iota
	feasible
	infeasible
)

// stopped reports whether there is no room for another trial on so many nodes of the part. Building and checking one
// cannot be interrupted.
func (s *coreSearch) stopped(ctx context.Context, nodes int) bool {
	const perItem, perColor, perTrial = 300 * time.Nanosecond, 50 * time.Nanosecond, 5 * time.Millisecond
	switch {
	case ctx.Err() != nil, s.undecided >= maxUndecided:
		return true
	case s.deadline.IsZero():
		return s.workLeft <= 0
	}
	items := float64(s.part.size()) * max(float64(nodes)/float64(len(s.nodes)), 0.02)
	return time.Until(s.deadline) < time.Duration(items)*perItem+time.Duration(len(s.part.Palette))*perColor+perTrial
}

// size counts the nodes and the pairs.
func (p *Problem) size() int { return p.Graph.Nodes() + p.forSearch().conflicts() + p.pairs() }

// try makes a problem the part if it is infeasible.
func (s *coreSearch) try(ctx context.Context, smaller Problem) verdict {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	options := s.options
	if s.workLeft -= smaller.size() + len(smaller.Palette); !s.deadline.IsZero() {
		options.Budget = max(min(s.trialTime, time.Until(s.deadline)), time.Microsecond)
	}
	if smaller.Minimize != LeastPenalty { // which ends at the first valid coloring by itself
		options.Progress = func(Progress) { stop() }
	}
	_, err := Solve(ctx, smaller, options)
	if err == nil {
		return feasible
	}
	if proof, ok := errors.AsType[*NoPlanError](err); ok && proof.Infeasible() {
		s.part, s.culprits = smaller, smaller.culprits(proof)
		return infeasible
	}
	s.undecided++
	return undecided
}

// keepOnly tries the part with only some of its nodes, which are in increasing order.
func (s *coreSearch) keepOnly(ctx context.Context, nodes []int) verdict {
	if len(nodes) == 0 {
		return feasible
	}
	if s.stopped(ctx, len(nodes)) {
		return undecided
	}
	smaller, err := s.part.among(nodes)
	if err != nil {
		return undecided
	}
	found := s.try(ctx, smaller)
	if found == infeasible {
		s.nodes = lists.Pick(s.nodes, nodes)
	}
	return found
}

func (s *coreSearch) tryCulprits(ctx context.Context) {
	for len(s.culprits) > 0 && len(s.culprits) < len(s.nodes) {
		if s.keepOnly(ctx, s.culprits) != infeasible {
			return
		}
	}
}

// keep is keepOnly, and then follows where the new proof points.
func (s *coreSearch) keep(ctx context.Context, nodes []int) verdict {
	found := s.keepOnly(ctx, nodes)
	if found == infeasible {
		s.tryCulprits(ctx)
	}
	return found
}

// dropNodes tries to do without halves of the nodes, then quarters, and so on. It reports whether each node that is left
// has been shown to be needed.
func (s *coreSearch) dropNodes(ctx context.Context) (minimal bool) {
	for size := len(s.nodes); ; {
		size, minimal = (min(size, len(s.nodes))+1)/2, true
		for chunk := range slices.Chunk(lists.Pick(s.nodes, s.part.deletionOrder()), size) {
			if s.stopped(ctx, len(s.nodes)-size) {
				return len(s.nodes) == 1
			}
			slices.Sort(chunk)
			rest := slices.DeleteFunc(lists.Identity[int](len(s.nodes)), func(i int) bool { _, found := slices.BinarySearch(chunk, s.nodes[i]); return found })
			if len(rest) < len(s.nodes) && s.keep(ctx, rest) == undecided {
				minimal = false
			}
		}
		if size == 1 {
			return minimal
		}
	}
}

// dropConstraints tries to do without each kind of constraint, and then without each pin and each list.
func (s *coreSearch) dropConstraints(ctx context.Context) {
	try := func(drop func(*Problem)) {
		if smaller := s.part; !s.stopped(ctx, len(s.nodes)) {
			drop(&smaller)
			s.try(ctx, smaller)
		}
	}
	needed := s.part.asCore(lists.Identity[int](len(s.nodes)))
	if needed.Capacity {
		try(func(p *Problem) { p.Capacity, p.Capacities = 0, nil })
	}
	if needed.Boundaries {
		try(func(p *Problem) { p.Boundaries = nil })
	}
	for _, index := range slices.Backward(needed.Rules) {
		try(func(p *Problem) { p.Rules = replaced(p.Rules, index, Rule{}) })
	}
	for _, node := range needed.Allowed {
		try(func(p *Problem) { p.Allowed = replaced(p.Allowed, node, nil) })
	}
	for _, node := range needed.Pinned {
		try(func(p *Problem) { p.Pinned = replaced(p.Pinned, node, None) })
	}
	if empty, err := NewBuilder(len(s.nodes)).Build(); err == nil && needed.Conflicts {
		try(func(p *Problem) { p.Graph = empty })
	}
}

// asCore lists all the constraints that the problem has, with the given numbers for its nodes.
func (p *Problem) asCore(nodes []int) *Core {
	core := &Core{Nodes: nodes, Conflicts: p.Graph.Conflicts() > 0, Capacity: p.Capacity > 0 || p.Capacities != nil, Boundaries: len(p.Boundaries) > 0}
	for i, node := range nodes {
		if p.Pinned != nil && p.Pinned[i] != None {
			core.Pinned = append(core.Pinned, node)
		}
		if p.Allowed != nil && p.Allowed[i] != nil {
			core.Allowed = append(core.Allowed, node)
		}
	}
	for index, rule := range p.Rules {
		if len(rule.Pairs)+len(rule.Groups) > 0 {
			core.Rules = append(core.Rules, index)
		}
	}
	return core
}

// deletionOrder lists the nodes by connected component, and within one those with the fewest rules first.
func (p *Problem) deletionOrder() []int {
	degrees, components := make([]int, p.Graph.Nodes()), components(lists.Identity[int](p.Graph.Nodes()))
	for node := range degrees {
		degrees[node] = p.Graph.degree(node)
		for _, other := range p.Graph.adjacency.Neighbors(int32(node)) {
			components.join(node, int(other))
		}
		for _, s := range p.Graph.seatsOf(node) {
			components.join(int(p.Graph.hubs.all[s.hub].nodes[0]), node)
		}
	}
	for _, rule := range p.Rules {
		for node, other := range rule.links() {
			degrees[node]++
			degrees[other]++
			components.join(node, other)
		}
	}
	order := lists.Identity[int](len(degrees))
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(components.find(a)-components.find(b), degrees[a]-degrees[b], b-a) })
	return order
}
