package plan

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// An earlierState is what a node had before a run that does not follow from its value.
type earlierState struct {
	strays []string
	links  []sidecar.EarlierLink
}

// earlierStates returns that of each node that is still in the index.
func earlierStates(last sidecar.Run, index map[sidecar.Identity]int) map[int]earlierState {
	had := map[int]earlierState{}
	for _, stray := range last.StrayLabels {
		if i, present := index[stray.Node.Identity()]; present {
			had[i] = earlierState{append(had[i].strays, stray.Label), had[i].links}
		}
	}
	for _, link := range last.EarlierLinks {
		if i, present := index[link.Node.Identity()]; present && link.Of == "" {
			had[i] = earlierState{had[i].strays, append(had[i].links, link)}
		}
	}
	return had
}

// earlierValue returns what to write to take back a move of a node.
func (e editor) earlierValue(node int, move sidecar.Move, last sidecar.Run) (sidecar.Value, error) {
	color, known := e.Colors.Color(move.From)
	_, closed := e.Colors.Node(move.From)
	switch stored := e.Nodes[node].Stored; {
	case !stored.Equal(move.To):
		return stored, fmt.Errorf("%s was edited since: the run wrote %s, and it now has %s", e.Nodes.Name(node), move.To, stored)
	case e.Job.Time != nil && move.From.IsOpaque() && e.Colors.CouldHold(move.From):
		return e.recordedTime(move.From), nil
	case known && move.From.IsOpaque(): // a date that is the key of a color's node
		return e.Colors.Value(color), nil
	case e.Job.Colors.Nodes != nil && !known && !move.From.IsNull() && (closed || !last.Overwrote):
		return stored, fmt.Errorf("%s had %s = %.80s, %s: bring that color back first", e.Nodes.Name(node), e.Job.Write.Property, move.From, e.Colors.whyNoColor(move.From))
	case move.From.IsOpaque():
		return stored, fmt.Errorf("%s had a date, a point or the like, which ssld cannot write back: %s", e.Nodes.Name(node), move.From)
	}
	return move.From, nil
}

// recordedTime returns a time from a run's record as it is written. Any other value stays as it is.
func (m *Model) recordedTime(value sidecar.Value) sidecar.Value {
	switch t, isTime := value.Time(); {
	case !isTime:
		return value
	case t.Kind() == sidecar.ZonedDateTime:
		return sidecar.ValueOf(t.In(m.zone))
	default:
		return sidecar.ValueOf(t)
	}
}

// A ClashError refuses an undo whose plan would now break a rule.
type ClashError struct {
	Earlier Plan
	fault   coloring.Fault
}

func (e *ClashError) Error() string {
	return "the earlier values would now clash: " + e.Earlier.Describe(e.fault)
}

// undoEnds returns what takes back a run's changes to the ends.
func (m *Model) undoEnds(last sidecar.Run, index map[sidecar.Identity]int) (updates []sidecar.Update, err error) {
	for _, move := range last.Moves {
		node, present := index[move.Node.Identity()]
		if !present || move.Of != sidecar.EndName || m.Job.Write.End == "" {
			continue
		}
		stored, earlier := m.storedEnd(node), m.recordedTime(move.From)
		if !stored.Equal(move.To) || earlier.IsOpaque() {
			return nil, fmt.Errorf("%s was edited since, or had what ssld cannot write back: the run wrote %s = %s over %s, and it now has %s",
				m.Nodes.Name(node), m.Job.Write.End, move.To, move.From, stored)
		}
		updates = append(updates, sidecar.Update{ID: m.Nodes[node].ID, Move: sidecar.Move{Node: m.Nodes[node].Name(), From: stored, To: earlier, Of: sidecar.EndName}})
	}
	return updates, nil
}

// Undo returns what takes back the last run, as another run. It refuses if a value was edited since, and with a *ClashError if one
// would now break a rule. Nodes that have started stay as they are.
func (m *Model) Undo(last, run sidecar.Run) (sidecar.Change, error) {
	var change sidecar.Change
	restored, index := slices.Clone(m.Stored), m.Nodes.index()
	maps.DeleteFunc(index, func(_ sidecar.Identity, node int) bool { return m.IsFact(node) })
	had := earlierStates(last, index)
	for _, move := range last.Moves {
		i, present := index[move.Node.Identity()]
		if !present || move.Of != "" {
			continue
		}
		value, err := m.editor().earlierValue(i, move, last)
		if err != nil {
			return change, err
		}
		restored[i], _ = m.Colors.Rounding().Color(value)
		change.Updates = append(change.Updates, m.editor().revert(i, value, had[i]))
		delete(had, i)
	}
	for _, i := range slices.Sorted(maps.Keys(had)) {
		change.Updates = append(change.Updates, m.editor().revert(i, m.Nodes[i].Stored, had[i]))
	}
	reverted, assignment, err := m.undoResources(last, index, restored)
	if err != nil {
		return change, err
	}
	ends, err := m.undoEnds(last, index)
	if err != nil {
		return change, err
	}
	if reverted = append(reverted, ends...); len(reverted) > 0 {
		change.Updates = append(change.Updates, reverted...)
		slices.SortStableFunc(change.Updates, func(a, b sidecar.Update) int { return index[a.Node.Identity()] - index[b.Node.Identity()] })
	}
	earlier := m.WithPlan(coloring.Plan{Coloring: restored, Assignment: assignment}).Aged()
	if len(change.Updates) == 0 {
		return change, errors.New("none of the nodes that it changed is in the job any more, or all have started")
	}
	standing := map[coloring.Fault]bool{}
	for fault := range coloring.Check(m.Problem, m.Stored) {
		standing[fault] = true
	}
	for fault := range coloring.Check(earlier.Problem, restored) {
		// The limit on changes is for searches. An undo changes just the nodes that its run did.
		if fault.Kind == coloring.TooManyChanges {
			continue
		}
		if run.Faults++; fault.Kind != coloring.Uncolored && fault.Kind != coloring.Unassigned && !standing[fault] {
			return change, &ClashError{earlier, fault}
		}
	}
	change.Run = earlier.WithFigures(run)
	return change, nil
}

// revert returns what gives a node an earlier value and what it had with that. The only label that it removes is that of
// the value taken back, since any other may be the user's.
func (e editor) revert(node int, value sidecar.Value, had earlierState) sidecar.Update {
	n, update := e.Nodes[node], e.update(node, value)
	update.StrayLabels, update.EarlierLinks = nil, nil
	e.relink(&update, node, e.revertedLinks(node, value, had.links))
	update.RemoveLabels = slices.DeleteFunc(update.RemoveLabels, func(label string) bool {
		return !update.Recolors() || !e.standsFor(label, n.Stored) || slices.Contains(had.strays, label)
	})
	for _, label := range had.strays {
		if !slices.Contains(n.Labels, label) && !slices.Contains(update.AddLabels, label) {
			update.AddLabels = append(update.AddLabels, label)
		}
	}
	return update
}

// revertedLinks returns the links of a node that goes back to a value. It gives up only the one of the value taken back,
// since any other was made after the run, and not by ssld. A link to a node that is gone cannot come back.
func (e editor) revertedLinks(node int, value sidecar.Value, earlier []sidecar.EarlierLink) []string {
	var wanted []string
	if earlier == nil {
		wanted = e.linksFor(value)
	}
	for _, link := range earlier {
		if color, found := e.Colors.NodeWithID(link.ColorID); found && color.Key.Equal(link.Color) {
			wanted = append(wanted, color.ID)
		} else {
			wanted = append(wanted, e.linksFor(link.Color)...)
		}
	}
	written := e.linksFor(e.Nodes[node].Stored)
	for _, id := range e.linksOf(node) {
		if !slices.Contains(written, id) && !slices.Contains(wanted, id) {
			wanted = append(wanted, id)
		}
	}
	return wanted
}
