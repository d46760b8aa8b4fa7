package plan

import (
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// These work out what to write to a node of a kind of resource: its property, and the loads, labels and relationships that go with that.

// assign returns what gives a node some parts, and nothing else of the kind. It may be nothing.
func (m *Model) assign(kind, node int, parts []coloring.Part) sidecar.Update {
	k := m.Kinds[kind]
	parts = k.inStoredOrder(node, parts)
	return m.assignValue(kind, node, k.valueOf(parts), m.loadsOf(kind, node, parts))
}

// assignValue is assign for any value, with a load for each of its elements or with none.
func (m *Model) assignValue(kind, node int, value sidecar.Value, loads []sidecar.Value) sidecar.Update {
	k, n := m.Kinds[kind], m.Nodes[node]
	update := sidecar.Update{ID: n.ID, Move: sidecar.Move{Node: n.Name(), From: k.Stored(node), To: value, Of: k.Name}}
	if k.Split > 0 && (k.Write.Loads != "" || k.Write.Relationship != "") {
		if update.FromLoads = k.storedLoads(node); len(loads) > 0 {
			update.Loads = sidecar.ListOf(loads)
		}
		update.Redivides = !update.FromLoads.Equal(update.Loads) && (k.Write.Loads != "" || !update.FromLoads.IsNull())
	} else {
		loads = nil
	}
	if k.relink(&update, node, k.linksFor(value), loads); update.Recolors() || update.Relinks() {
		update.EarlierLinks = k.earlierLinks(n.Name(), node)
	}
	k.relabel(&update, node)
	return update
}

// linksFor returns, for each element of a value, the ID of its resource or "". It is nil if the kind writes no relationship.
func (k Kind) linksFor(value sidecar.Value) (ids []string) {
	for _, key := range elements(value) {
		if resource, _ := k.Resources.Node(key); k.Write.Relationship != "" {
			ids = append(ids, resource.ID)
		}
	}
	return ids
}

// relink makes an update leave a node with a relationship for each of the wanted IDs, and no other. It keeps those that the node
// has, unless their loads are not the given ones.
func (k Kind) relink(update *sidecar.Update, node int, wanted []string, loads []sidecar.Value) {
	update.AddLinks, update.LinkLoads, update.RemoveLinks = nil, nil, nil
	rest := slices.Clone(k.set.Holdings[node].Links)
	for i, id := range wanted {
		switch j := slices.IndexFunc(rest, func(link sidecar.ResourceLink) bool {
			return link.ResourceID == id && (i >= len(loads) || link.Amount.Equal(loads[i]))
		}); {
		case j >= 0:
			rest = slices.Delete(rest, j, j+1)
		case id != "":
			if update.AddLinks = append(update.AddLinks, id); i < len(loads) {
				update.LinkLoads = append(update.LinkLoads, loads[i])
			}
		}
	}
	for _, link := range rest {
		update.RemoveLinks = append(update.RemoveLinks, link.ID)
	}
}

// earlierLinks returns what an undo needs to know of a node's relationships. That is nothing if they follow from its value.
func (k Kind) earlierLinks(name sidecar.Value, node int) (earlier []sidecar.EarlierLink) {
	var probe sidecar.Update
	if k.relink(&probe, node, k.linksFor(k.Stored(node)), nil); !probe.Relinks() {
		return nil
	}
	for _, link := range k.set.Holdings[node].Links {
		resource, _ := k.Resources.NodeWithID(link.ResourceID)
		earlier = append(earlier, sidecar.EarlierLink{Node: name, Color: resource.Key, ColorID: link.ResourceID, Of: k.Name})
	}
	if earlier == nil {
		return []sidecar.EarlierLink{{Node: name, Of: k.Name}}
	}
	return earlier
}

// standsFor reports whether a label is that of any element of a value.
func (k Kind) standsFor(label string, value sidecar.Value) bool {
	return slices.ContainsFunc(elements(value), func(key sidecar.Value) bool {
		return k.Resources.StandsFor(k.Write.Write, label, key) || k.Write.Label(key) == label
	})
}

// relabel makes an update leave a node with the label of each resource that it gets, and no other of the kind's.
func (k Kind) relabel(update *sidecar.Update, node int) {
	if k.Write.LabelPrefix == "" {
		return
	}
	labels := k.set.Holdings[node].Labels
	for _, key := range elements(update.To) {
		if k.resource(key) != 0 && !slices.ContainsFunc(labels, func(label string) bool { return k.standsFor(label, key) }) {
			update.AddLabels = append(update.AddLabels, k.Resources.LabelOf(k.Write.Write, key))
		}
	}
	for _, label := range labels {
		ownStored := k.standsFor(label, update.From)
		if !ownStored && !k.Resources.HasLabel(k.Write.Write, label) {
			continue
		}
		if !k.standsFor(label, update.To) {
			update.RemoveLabels = append(update.RemoveLabels, label)
		}
		if !ownStored || slices.Contains(k.foreign, node) {
			update.StrayLabels = append(update.StrayLabels, label)
		}
	}
}

// misrecorded reports whether a node has resources, or needs none, and yet something would have to be written to it.
func (m *Model) misrecorded(kind, node int) bool {
	parts, exempt := m.Assigned.Of(kind, node), m.Problem.Assign[kind].Exempt
	return !m.IsFact(node) && (len(parts) > 0 || exempt != nil && exempt[node]) && !m.assign(kind, node, parts).IsEmpty()
}

// checkForeignResources refuses values and relationships that the job cannot have written.
func (m *Model) checkForeignResources() error {
	for _, k := range m.Kinds {
		if len(k.foreign) > 0 {
			return fmt.Errorf("%s has %s = %.80s, which is no %s (nodes with such a value: %d): change %s.write.property, or give --overwrite to replace it",
				m.Nodes.Name(k.foreign[0]), k.Write.Property, k.Stored(k.foreign[0]), k.Nodes.Label, len(k.foreign), k.key())
		}
		for node, holding := range k.set.Holdings {
			if !k.set.WroteRelationship && slices.ContainsFunc(holding.Links, func(link sidecar.ResourceLink) bool {
				return !slices.Contains(k.linksFor(holding.Stored), link.ResourceID)
			}) {
				return fmt.Errorf("%s has a relationship %s that its %s does not name, and this job has never written that type: set %[3]s to match, "+
					"change %s.write.relationship, or give --overwrite to replace them", m.Nodes.Name(node), k.Write.Relationship, k.Write.Property, k.key())
			}
		}
	}
	return nil
}

// warnOfResources warns of labels that would be replaced, and of a duration that no option has.
func (a advisor) warnOfResources() {
	for kind, k := range a.Kinds {
		var (
			nodes   []int
			example string
		)
		for node := range a.Nodes {
			update := sidecar.Update{Move: sidecar.Move{From: k.Stored(node)}}
			if k.relabel(&update, node); len(update.StrayLabels) > 0 {
				nodes, example = append(nodes, node), update.StrayLabels[0]
			}
		}
		if len(nodes) > 0 {
			a.warn("labels such as %q count as those of %s and get replaced, on %s: if they are your own, choose another %[2]s.write.label_prefix", example, k.key(), a.Nodes.names(nodes))
		}
		if k.Duration != "" && a.Job.Time == nil && len(a.Nodes) > 0 && !a.Job.AllowEmpty && !slices.ContainsFunc(a.Problem.Assign[kind].Options, func(options []coloring.Option) bool {
			return slices.ContainsFunc(options, func(option coloring.Option) bool { return option.Duration > 0 })
		}) {
			a.warn("%s.duration: no %s has the property %q, so each node takes as long on any %s: check its spelling, and where it is stored", k.key(), k.Options, k.Duration, k.Nodes.Label)
		}
	}
}
