package run

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

const (
	// A local search gives up after maxRounds or searchTimeout, and one round after roundBudget.
	maxRounds                  = 200
	searchTimeout, roundBudget = 10 * time.Second, 2 * time.Second
	// Past minSolveTime it also gives up once it has solved for as long as reading the whole graph would take.
	minSolveTime, readTimePerNode = 500 * time.Millisecond, 20 * time.Microsecond
	// roundAttempts bounds the search from scratch that a repair turns to when it finds no small change.
	roundAttempts = 20
	// readAhead is about how many relationships a round reads beyond those that it needs, to spare later rounds.
	readAhead = 1000
)

const errNoneNearby = notLocal("no repair was found near the changed nodes")

// A localSearch repairs a plan around some nodes, and reads only what that takes.
//
// It repairs the region that it has read as if nothing else existed, so the nodes at the region's edge move more freely
// than they really can. If the repair moves one of those, it reads that node's constraints and repairs again. A repair
// that moves none of them is valid in the whole graph. It is also as short as the full repair, which has the same moves to
// choose from under more constraints.
type localSearch struct {
	*region
	colors   plan.Colors
	colorSet *sidecar.ColorSet
	inUse    sidecar.ColorsInUse
	// named holds the IDs of the changed nodes. Concerned also holds those that some round has wanted to move.
	named, concerned map[string]bool
	warnings         []string
	*effort
	// isPart marks the search for a single one of many faults.
	isPart bool
}

// An effort is the time that a search and its parts have taken.
type effort struct {
	began     time.Time
	solveTime time.Duration
}

// newLocalSearch reads the colors, and the changed nodes with their constraints.
func newLocalSearch(reader sidecar.LocalReader, job sidecar.Job, focus focus) (*localSearch, error) {
	s := &localSearch{region: newRegion(reader, job), named: map[string]bool{}, effort: &effort{began: time.Now()}}
	s.job.AllowEmpty = true // a property that no node of a region has is no cause for a warning
	if err := s.readColors(focus); err != nil {
		return nil, err
	}
	nodes, missing, err := findChanged(reader, focus.keys)
	if err != nil {
		return nil, err
	}
	if err := s.expand(idsOf(nodes)); err != nil {
		return nil, err
	}
	var leftOut []sidecar.Value
	for _, node := range nodes {
		if s.nodes[node.ID] == nil {
			leftOut = append(leftOut, node.Key)
		} else {
			s.named[node.ID] = true
		}
	}
	if names := s.job.Nodes; len(missing) > 0 {
		s.warnings = append(s.warnings, fmt.Sprintf("no %s has the %s %s: unless it was deleted, check the key", names.Label, names.Key, plan.ListKeys(missing)))
	}
	if len(leftOut) > 0 {
		s.warnings = append(s.warnings, "passed over changed nodes that nodes.where leaves out: "+plan.ListKeys(leftOut))
	}
	s.concerned = maps.Clone(s.named)
	return s, nil
}

func idsOf(nodes []sidecar.Node) []string {
	ids := make([]string, len(nodes))
	for i, node := range nodes {
		ids[i] = node.ID
	}
	return ids
}

// concern makes nodes the search's concern, and reads their constraints.
func (s *localSearch) concern(ids []string) error {
	for _, id := range ids {
		s.concerned[id] = true
	}
	return s.expand(ids)
}

// readColors fills in the palette and the colors in use.
func (s *localSearch) readColors(focus focus) (err error) {
	if s.colorSet, err = s.reader.Colors(); err != nil {
		return err
	}
	if s.colors, err = plan.NewColors(s.job, s.colorSet); err != nil {
		return notLocal("the job's colors cannot be used as they are") // which is an error only if the job has nodes
	}
	if focus.whole != nil && len(focus.keys) == 0 { // nothing will move
		return nil
	}
	if limit := s.job.Colors.Max; limit > 0 && limit < s.colors.Len() {
		return notLocal("colors.max is below the size of the palette, so a change of color depends on the colors of all nodes")
	}
	var inUse *sidecar.ColorsInUse
	if focus.whole != nil {
		inUse = focus.whole.ColorsInUse(s.colors)
	} else if inUse, err = s.reader.ColorsInUse(); err != nil {
		return err
	}
	if inUse == nil || inUse.Highest == 0 {
		return notLocal("no earlier run has recorded which colors are in use")
	}
	s.inUse = *inUse
	return nil
}

// placeholders returns a node without constraints for each color in use, which tells the solver that it is free to use.
func (s *localSearch) placeholders() (nodes []sidecar.Node) {
	palette, last := s.colors, coloring.MaxColor
	if palette.Len() > 0 {
		last = coloring.Color(palette.Len())
	} else if limit := s.job.Colors.Max; limit > 0 {
		last = min(last, coloring.Color(limit))
	}
	var colors []coloring.Color
	for _, value := range s.inUse.Values {
		if color, known := palette.Color(value); known && color <= last {
			colors = append(colors, color)
		}
	}
	if spansMore := s.job.Nodes.Duration != "" && s.job.Colors.Minimize != coloring.Count; s.inUse.Highest > 0 && (spansMore || len(s.inUse.Values) == 0) {
		colors = append(colors, min(coloring.Color(s.inUse.Highest), last))
	}
	for i, color := range colors {
		nodes = append(nodes, placeholder(s.job, i, palette.Value(color)))
	}
	return nodes
}

// model returns the region in the solver's terms.
func (s *localSearch) model(ctx context.Context) (*plan.Model, error) {
	nodes := s.placeholders()
	for id, read := range s.nodes {
		if read == nil {
			continue
		}
		node := *read
		if !s.concerned[id] {
			if _, colored := s.colors.Color(node.Stored); !colored { // it constrains nothing, and is for whoever names it
				continue
			}
			node.Labels, node.Links = nil, nil
		}
		nodes = append(nodes, node)
	}
	snapshot, err := s.snapshot(nodes)
	if err != nil {
		return nil, err
	}
	snapshot.Colors = s.colorSet
	m, err := plan.New(ctx, s.job, snapshot)
	if err != nil {
		return nil, err
	}
	hasGap := func(conflict sidecar.Conflict) bool { return !conflict.Gap.IsNull() }
	if p := &m.Problem; p.Minimize == "" && p.Objective() == coloring.Count && p.Palette == nil && slices.ContainsFunc(s.job.Conflicts, hasGap) {
		p.Minimize = coloring.Span // as in the whole graph, even if the region has none of the gaps
	}
	if m.Problem.Objective() == coloring.Count && s.inUse.Highest > 0 && len(s.inUse.Values) == 0 {
		return nil, notLocal(fmt.Sprintf("more than %d colors are in use", plan.MaxDisplayed))
	}
	m.Problem, err = plan.WithoutOthersFaults(m.Problem, m.Stored, func(node int) bool { return s.concerned[snapshot.Nodes[node].ID] })
	return m, err
}

// run returns a repair that moves only nodes whose constraints it has read. It first tries the given moves, if any.
func (s *localSearch) run(ctx context.Context, moves map[string]sidecar.Move) (plan.Plan, error) {
	given := true // whether the moves come from elsewhere, and not from the round before
	for round := range maxRounds {
		m, err := s.model(ctx)
		if err != nil {
			return plan.Plan{}, err
		}
		if stored := m.With(m.Stored); stored.Valid() {
			return stored, nil
		}
		// A repair that survives more constraints is still the shortest, but may no longer have the least penalty.
		if p, holds := withMoves(m, moves); holds && (given || len(s.job.Penalties) == 0) {
			return p, nil
		}
		p, err := s.solve(ctx, m)
		if err != nil {
			return p, err
		}
		if round == 0 && !s.isPart {
			if moves, err = s.splitFaults(ctx, p); err != nil {
				return p, err
			} else if moves != nil {
				if err := s.concern(slices.Sorted(maps.Keys(moves))); err != nil {
					return p, err
				}
				continue
			}
		}
		moves, given = p.Moves(), false
		if widened, err := s.widen(p, moves); err != nil || !widened {
			return p, err
		}
	}
	return plan.Plan{}, errNoneNearby
}

// withMoves returns the stored plan after some moves, and whether they still apply and make it valid.
func withMoves(m *plan.Model, moves map[string]sidecar.Move) (plan.Plan, bool) {
	p, applied := m.With(slices.Clone(m.Stored)), 0
	for i, node := range m.Nodes {
		if move, moved := moves[node.ID]; moved && move.Node.Equal(node.Key) && move.From.Equal(node.Stored) {
			p.Coloring[i], _ = m.Colors.Color(move.To)
			applied++
		}
	}
	return p, applied == len(moves) && p.Valid()
}

// checkEffort ends a search that is no longer cheaper than the full repair.
func (s *localSearch) checkEffort() error {
	if time.Since(s.began) > searchTimeout {
		return errNoneNearby
	}
	if s.solveTime < minSolveTime {
		return nil
	}
	nodes, err := s.reader.Size()
	if err == nil && s.solveTime > time.Duration(nodes)*readTimePerNode {
		return notLocal("that is quicker than searching on near the changed nodes")
	}
	return err
}

func (s *localSearch) solve(ctx context.Context, m *plan.Model) (plan.Plan, error) {
	if err := s.checkEffort(); err != nil {
		return plan.Plan{}, err
	}
	began := time.Now()
	options := coloring.Options{Budget: roundBudget, Attempts: roundAttempts, Seed: s.job.Seed, Workers: s.job.Workers}
	result, err := coloring.Repair(ctx, m.Problem, m.Stored, options)
	s.solveTime += time.Since(began)
	switch {
	case ctx.Err() != nil:
		return plan.Plan{}, context.Cause(ctx)
	case err != nil && StatusOf(err) == sidecar.StatusInfeasible: // what rules out a plan for a part does so for the whole
		return plan.Plan{}, m.ExplainNoPlan(err)
	case err != nil, result.Stop == coloring.StopBudget:
		return plan.Plan{}, errNoneNearby
	}
	return m.With(result.Coloring), nil
}

// widen makes the nodes that a plan moves the search's concern, and reports whether that is new for any. If it is cheap,
// it also reads the constraints of their neighbors, which the next round is likely to move.
func (s *localSearch) widen(p plan.Plan, moves map[string]sidecar.Move) (widened bool, err error) {
	var ids []string
	for id := range moves {
		if s.nodes[id] == nil { // a placeholder, which only a search from scratch moves
			return false, errNoneNearby
		}
		if !s.concerned[id] {
			ids, s.concerned[id] = append(ids, id), true
		}
	}
	if len(ids) == 0 {
		return false, nil
	}
	var neighbors []string
	for i, node := range p.Nodes {
		if p.Coloring[i] == p.Stored[i] {
			continue
		}
		for other := range p.Problem.Graph.Neighbors(i) {
			if id := p.Nodes[other].ID; !s.expanded[id] && s.expanded[node.ID] {
				neighbors = append(neighbors, id)
			}
		}
	}
	if len(neighbors)*s.relationships <= readAhead*len(s.expanded) {
		ids = append(ids, neighbors...)
	}
	return true, s.expand(ids)
}
