package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
)

// These turn the values that nodes have of a kind into parts, and back. A part whose load is not known has the load 0 until
// divideLoads works it out.

// readHoldings returns the stored parts of each node, and notes what changes count from.
func (b builder) readHoldings(kind int) [][]coloring.Part {
	k, parts := &b.Kinds[kind], make([][]coloring.Part, len(b.Nodes))
	stored := make([][]coloring.Resource, len(b.Nodes))
	for node, holding := range k.set.Holdings {
		parts[node] = k.partsOf(holding.Stored, k.storedLoads(node))
		for _, key := range elements(holding.Stored) {
			// One that is closed or gone has the number 0, and a node that had it has changed.
			stored[node] = append(stored[node], k.resource(key))
			if _, closed := k.Resources.Node(key); k.resource(key) == 0 && !closed && !k.set.WroteProperty && !slices.Contains(k.foreign, node) {
				k.foreign = append(k.foreign, node)
			}
		}
	}
	b.Problem.Assign[kind].Stored = stored
	return parts
}

// storedLoads returns a node's loads from its property or else from its relationships, in the order of its resources, or null.
func (k Kind) storedLoads(node int) sidecar.Value {
	holding := k.set.Holdings[node]
	if k.Write.Loads != "" || k.Split == 0 {
		return holding.Loads
	}
	var loads []sidecar.Value
	for _, key := range elements(holding.Stored) {
		resource, _ := k.Resources.Node(key)
		i := slices.IndexFunc(holding.Links, func(link sidecar.ResourceLink) bool { return link.ResourceID == resource.ID })
		if i < 0 {
			return sidecar.Value{}
		}
		loads = append(loads, holding.Links[i].Amount)
	}
	if loads == nil {
		return sidecar.Value{}
	}
	return sidecar.ListOf(loads)
}

// partsOf returns none if any resource of a value is closed or gone, since the rest would pass for the whole.
func (k Kind) partsOf(value, loads sidecar.Value) (parts []coloring.Part) {
	keys, amounts := elements(value), elements(loads)
	for i, key := range keys {
		part := coloring.Part{Resource: k.resource(key)}
		if part.Resource == 0 {
			return nil
		}
		if len(amounts) == len(keys) {
			part.Load, _ = amounts[i].Number()
		}
		parts = append(parts, part)
	}
	return parts
}

// valueOf returns what is written for some parts: null for none, a list under split, and otherwise a key.
func (k Kind) valueOf(parts []coloring.Part) sidecar.Value {
	keys := make([]sidecar.Value, len(parts))
	for i, part := range parts {
		keys[i] = k.value(part.Resource)
	}
	switch {
	case len(parts) == 0:
		return sidecar.Value{}
	case k.Split == 0 && len(parts) == 1:
		return keys[0]
	}
	return sidecar.ListOf(keys)
}

// loadsOf returns those of a node's parts as values, which are integers if they all are whole.
func (m *Model) loadsOf(kind, node int, parts []coloring.Part) []sidecar.Value {
	const largestExact = 1 << 53
	if len(parts) == 1 {
		parts = []coloring.Part{{Load: m.Problem.LoadOf(kind, node)}}
	}
	loads := make([]sidecar.Value, len(parts))
	whole := !slices.ContainsFunc(parts, func(part coloring.Part) bool { return part.Load != math.Trunc(part.Load) || part.Load > largestExact })
	for i, part := range parts {
		if loads[i] = sidecar.ValueOf(part.Load); whole {
			loads[i] = sidecar.ValueOf(int64(part.Load))
		}
	}
	return loads
}

// inStoredOrder puts parts in the order of a node's stored value if they are the same resources, so that it need not be written.
func (k Kind) inStoredOrder(node int, parts []coloring.Part) []coloring.Part {
	stored := elements(k.Stored(node))
	place := func(part coloring.Part) int { return slices.IndexFunc(stored, k.value(part.Resource).Equal) }
	if len(parts) < 2 || len(parts) != len(stored) || slices.ContainsFunc(parts, func(part coloring.Part) bool { return place(part) < 0 }) {
		return parts
	}
	return slices.SortedFunc(slices.Values(parts), func(a, b coloring.Part) int { return cmp.Compare(place(a), place(b)) })
}

// copyAssignment returns one with an entry for each kind and node, or nil for a job without resources.
func (m *Model) copyAssignment(from coloring.Assignment) (copied coloring.Assignment) {
	for kind := range m.Kinds {
		byNode := make([][]coloring.Part, len(m.Nodes))
		for node := range byNode {
			byNode[node] = slices.Clone(from.Of(kind, node))
		}
		copied = append(copied, byNode)
	}
	return copied
}

// carryParts returns those of a node as a later read numbers them.
func (p Plan) carryParts(kind, node int, now *Model) []coloring.Part {
	parts := p.Problem.Assignment().Of(kind, node)
	if kind >= len(p.Kinds) {
		return nil
	}
	return now.Kinds[kind].partsOf(p.Kinds[kind].valueOf(parts), sidecar.ListOf(p.loadsOf(kind, node, parts)))
}

// kindsMoved lists those of which a node has other resources than in an assignment, or has divided its load in another way.
func (p Plan) kindsMoved(base coloring.Assignment, node int) (kinds []int) {
	for kind := range p.Kinds {
		parts, before := p.Problem.Assignment().Of(kind, node), base.Of(kind, node)
		if len(parts) != len(before) || slices.ContainsFunc(parts, func(part coloring.Part) bool {
			return !slices.ContainsFunc(before, func(other coloring.Part) bool {
				return other.Resource == part.Resource && (len(parts) == 1 || other.Load == part.Load)
			})
		}) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// MovesFrom lists what a node has here that it has not in another plan of the same read.
func (p Plan) MovesFrom(base Plan, node int) (moves []sidecar.Move) {
	name := p.Nodes[node].Name()
	if p.Coloring[node] != base.Coloring[node] {
		moves = append(moves, sidecar.Move{Node: name, From: p.Colors.ValueOrNull(base.Coloring[node]), To: p.Colors.ValueOrNull(p.Coloring[node])})
	}
	for _, kind := range p.kindsMoved(base.Problem.Assignment(), node) {
		k := p.Kinds[kind]
		moves = append(moves, sidecar.Move{Node: name, Of: k.Name, From: k.valueOf(base.Problem.Assignment().Of(kind, node)), To: k.valueOf(p.Problem.Assignment().Of(kind, node))})
	}
	return moves
}

func (p Plan) resourceCells(node int) (cells []plancsv.ResourceCell) {
	for kind, k := range p.Kinds {
		parts := k.inStoredOrder(node, p.Problem.Assignment().Of(kind, node))
		value := k.valueOf(parts)
		if p.keepsStored(kind, node) {
			value = k.Stored(node)
		}
		cells = append(cells, plancsv.ResourceCell{
			Name: k.Name, Value: value, Previous: k.Stored(node), Split: k.Split > 0, Loads: sidecar.ListOf(p.loadsOf(kind, node, parts)),
		})
	}
	return cells
}

// WithFile returns the plan with some colors and with the resources of a file, and what that says of each kind. A node that the
// file leaves out keeps those that it has.
func (m *Model) WithFile(colors coloring.Coloring, file *plancsv.Plan) (Plan, []*plancsv.Resources, error) {
	var all []*plancsv.Resources
	assignment := m.copyAssignment(m.Assigned)
	for kind, k := range m.Kinds {
		found, err := file.MatchResources(k.Name, k.Resources.Palette, k.Stored)
		if err != nil {
			return Plan{}, nil, err
		}
		for node, cell := range found.Cells {
			if m.IsFact(node) && !cell.Edited { // which may have started since the file was saved
				continue
			}
			if cell.Given {
				assignment[kind][node] = nil
			}
			for i, resource := range cell.Resources {
				part := coloring.Part{Resource: resource}
				if cell.Loads != nil {
					part.Load = cell.Loads[i]
				}
				assignment[kind][node] = append(assignment[kind][node], part)
			}
		}
		all = append(all, found)
	}
	p := m.WithPlan(coloring.Plan{Coloring: colors, Assignment: assignment})
	p.divideLoads(colors, assignment)
	return p.Aged(), all, nil
}
