package plan

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// undoResources returns what takes back a run's changes to resources, and the assignment that then goes with some colors.
func (m *Model) undoResources(last sidecar.Run, index map[sidecar.Identity]int, colors coloring.Coloring) (updates []sidecar.Update, restored coloring.Assignment, err error) {
	restored = m.copyAssignment(m.Assigned)
	strays := earlierStates(last, index)
	for kind, k := range m.Kinds {
		moves, links := map[int]sidecar.Move{}, map[int][]sidecar.EarlierLink{}
		for _, link := range last.EarlierLinks {
			if node, present := index[link.Node.Identity()]; present && link.Of == k.Name {
				links[node], moves[node] = append(links[node], link), sidecar.Move{From: k.Stored(node), To: k.Stored(node), FromLoads: k.storedLoads(node)}
			}
		}
		for _, move := range last.Moves {
			if node, present := index[move.Node.Identity()]; present && move.Of == k.Name {
				moves[node] = move
			}
		}
		for _, node := range slices.Sorted(maps.Keys(moves)) {
			move := moves[node]
			if err := m.checkRevertible(k, node, move, last); err != nil {
				return nil, nil, err
			}
			restored[kind][node] = k.partsOf(move.From, move.FromLoads)
			updates = append(updates, m.revertResources(kind, node, move, earlierState{strays[node].strays, links[node]}))
		}
	}
	m.divideLoads(colors, restored)
	return updates, restored, nil
}

func (m *Model) checkRevertible(k Kind, node int, move sidecar.Move, last sidecar.Run) error {
	if !k.Stored(node).Equal(move.To) {
		return fmt.Errorf("%s was edited since: the run wrote %s = %s, and it now has %s", m.Nodes.Name(node), k.Write.Property, move.To, k.Stored(node))
	}
	for _, key := range elements(move.From) {
		if _, closed := k.Resources.Node(key); k.resource(key) == 0 && !move.From.Equal(move.To) && (closed || !last.Overwrote || key.IsOpaque()) {
			return fmt.Errorf("%s had %s = %.80s, %s: bring that %s back first", m.Nodes.Name(node), k.Write.Property, move.From, k.reword(k.Resources.whyNoColor(key)), k.Nodes.Label)
		}
	}
	return nil
}

// revertResources returns what takes back a move. As for a color, it gives up only the labels and the relationships of the value
// that it takes back.
func (m *Model) revertResources(kind, node int, move sidecar.Move, had earlierState) sidecar.Update {
	k, value := m.Kinds[kind], move.From
	if keys := elements(value); len(keys) == 1 && value.IsOpaque() && k.resource(value) != 0 { // a date that is a resource's key
		value = k.value(k.resource(value))
	}
	update := m.assignValue(kind, node, value, elements(move.FromLoads))
	update.StrayLabels, update.EarlierLinks = nil, nil
	update.RemoveLabels = slices.DeleteFunc(update.RemoveLabels, func(label string) bool { return !k.standsFor(label, move.To) || slices.Contains(had.strays, label) })
	if had.links != nil {
		var wanted []string
		for _, link := range had.links {
			wanted = append(wanted, k.linksFor(link.Color)...)
		}
		k.relink(&update, node, wanted, nil)
	}
	update.RemoveLinks = slices.DeleteFunc(update.RemoveLinks, func(id string) bool {
		return slices.ContainsFunc(k.set.Holdings[node].Links, func(link sidecar.ResourceLink) bool {
			return link.ID == id && !slices.Contains(k.linksFor(move.To), link.ResourceID)
		})
	})
	return update
}
