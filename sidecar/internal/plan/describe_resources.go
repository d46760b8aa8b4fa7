package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
)

// describeResource tells of a fault of a kind of resource, or of a changeover.
func (w wording) describeResource(fault coloring.Fault, plan coloring.Coloring) string {
	name := w.Nodes.Name(fault.Node)
	if fault.Kind == coloring.ShortChangeover {
		key, where := w.changeoverOf(fault)
		return fmt.Sprintf("%s and %s have %s %s and %s%s, and need a changeover of %s between them (%s)", name, w.Nodes.Name(fault.Other), w.Job.Write.Property,
			w.describeStay(fault.Node, plan), w.describeStay(fault.Other, plan), where, w.length(fault.Amount), key)
	}
	k := w.Kinds[fault.Of-1]
	valueOf := func(node int) sidecar.Value { return k.valueOf(w.Problem.Assignment().Of(fault.Of-1, node)) }
	has := fmt.Sprintf("%s has %s %.200s", name, k.Write.Property, valueOf(fault.Node))
	at := func() string { return fmt.Sprintf("%s %s", w.Job.Write.Property, w.colorOrBeyond(fault.Color)) }
	switch fault.Kind {
	case coloring.Unassigned:
		if i := slices.IndexFunc(elements(k.Stored(fault.Node)), func(key sidecar.Value) bool { return k.resource(key) == 0 }); i >= 0 {
			return fmt.Sprintf("%s has %s = %.80s, %s", name, k.Write.Property, k.Stored(fault.Node), k.reword(k.Resources.whyNoColor(k.Stored(fault.Node).List()[i])))
		}
		return fmt.Sprintf("%s has no %s", name, k.Write.Property)
	case coloring.NotAnOption:
		if w.IsFact(fault.Node) {
			return fmt.Sprintf("%s, and has started with %s", has, k.Stored(fault.Node))
		}
		if slices.ContainsFunc(k.set.Holdings[fault.Node].Unfit, k.value(fault.Resource).Equal) {
			return fmt.Sprintf("%s, and %s does not fit it (%s.fits)", has, k.value(fault.Resource), k.key())
		}
		return fmt.Sprintf("%s, and no %s to %s (%s.options)", has, k.Options, k.value(fault.Resource), k.key())
	case coloring.OffResourcePin:
		if w.IsFact(fault.Node) {
			return fmt.Sprintf("%s, and has started on %s", has, k.valueOf(w.Assigned.Of(fault.Of-1, fault.Node)))
		}
		return fmt.Sprintf("%s, and is pinned to %s (%s.pinned)", has, w.own(fault.Node, k.Pinned), k.key())
	case coloring.BadSplit:
		return w.describeSplit(has, fault)
	case coloring.ResourceClosed:
		return fmt.Sprintf("%s, and %s is closed at %s (%s)", has, k.value(fault.Resource), at(), w.closedKey(k))
	case coloring.ResourceTaken:
		return fmt.Sprintf("%s and %s both have %s %s at %s, and may not share it (%s)", name, w.Nodes.Name(fault.Other), k.Write.Property, k.value(fault.Resource), at(), k.key())
	case coloring.ResourceFull:
		return fmt.Sprintf("with %s, the %s %s holds %.12g at %s, above its %s, %.12g", name, k.Nodes.Label, k.value(fault.Resource), fault.Amount, at(),
			k.Nodes.Capacity, w.Problem.Assign[fault.Of-1].Capacities[fault.Resource-1])
	case coloring.OverLimit:
		entry := k.rules[fault.Rule]
		return fmt.Sprintf("the shared node %s has %s with the %s of %s, such as %s, and takes at most %d (%s)", entry.Hubs[fault.Group], units(entry.Entry, fault.Amount),
			cmp.Or(entry.By, k.Nodes.Key), k.value(fault.Resource), name, entry.Limits[fault.Group], entry.Key)
	case misrecorded:
		return fmt.Sprintf("%s has %s = %.200s, and its labels, relationships or loads do not go with that (%s.write)", name, k.Write.Property, k.Stored(fault.Node), k.key())
	}
	entry := k.rules[fault.Rule]
	return fmt.Sprintf("%s and %s have %s %.200s and %.200s, which must %s (%s)", name, w.Nodes.Name(fault.Other), k.Write.Property, valueOf(fault.Node), valueOf(fault.Other),
		wording{&Model{Nodes: w.Nodes}}.demand(entry.Entry, fault), entry.Key)
}

// colorOrBeyond is the value of a color, which a long node can reach past the palette.
func (w wording) colorOrBeyond(color coloring.Color) sidecar.Value {
	if size := w.Colors.Len(); size > 0 && int(color) > size {
		return sidecar.ValueOf("beyond the last")
	}
	return w.Colors.Value(color)
}

func (w wording) describeSplit(has string, fault coloring.Fault) string {
	k, parts := w.Kinds[fault.Of-1], w.Problem.Assignment().Of(fault.Of-1, fault.Node)
	if most := max(k.Split, 1); len(parts) > most {
		return fmt.Sprintf("%s, and may have at most %d (%s.split)", has, most, k.key())
	}
	return fmt.Sprintf("%s with the loads %s, which must be on different ones, above 0, whole if its own is, and add up to %s (%s.split)",
		has, sidecar.ListOf(w.loadsOf(fault.Of-1, fault.Node, parts)), amount.Format(w.Problem.LoadOf(fault.Of-1, fault.Node)), k.key())
}

// changeoverOf returns the setting behind a ShortChangeover, and words that say on which resource it is, if any.
func (w wording) changeoverOf(fault coloring.Fault) (key, where string) {
	if fault.Of == 0 {
		return w.rules[fault.Rule].Key + ".changeover", ""
	}
	k := w.Kinds[fault.Of-1]
	return k.key() + ".changeover", " on " + k.value(fault.Resource).String()
}

// describeNoResource words a proof about a kind of resource. It is "" for any other.
func (w wording) describeNoResource(proof *coloring.NoPlanError) string {
	if proof.Of == 0 {
		return ""
	}
	k := w.Kinds[proof.Of-1]
	if proof.Obstacle == coloring.TooFewResources {
		return fmt.Sprintf("no plan exists: the resources of %s need at least %s colors to take all nodes, and there are %s: add a %s, or allow more colors",
			k.key(), amount.Format(proof.Need), amount.Format(proof.Limit), k.Nodes.Label)
	}
	name := w.Nodes.Name(proof.Nodes[0])
	switch {
	case proof.Need > 0 && k.Split > 0:
		return fmt.Sprintf("no plan exists: %s fits no %s: it has the load %s, and %d that it may have hold at most %s: raise %s.split, or add a larger one",
			name, k.Nodes.Label, amount.Format(proof.Need), k.Split, amount.Format(proof.Limit), k.key())
	case proof.Need > 0:
		return fmt.Sprintf("no plan exists: %s fits no %s: it has the load %s, and the largest that it may have holds %s: add a larger one, or set %s.split",
			name, k.Nodes.Label, amount.Format(proof.Need), amount.Format(proof.Limit), k.key())
	}
	var keys []string
	for key, set := range map[string]bool{
		".options": k.Options != "", ".fits": len(k.set.Holdings[proof.Nodes[0]].Unfit) > 0, ".pinned": !w.own(proof.Nodes[0], k.Pinned).IsNull(),
		".closed": len(k.set.Closed) > 0, ".nodes.where": k.Nodes.Where != "",
	} {
		if set {
			keys = append(keys, k.key()+key)
		}
	}
	slices.Sort(keys)
	for _, entry := range k.rules {
		keys = append(keys, entry.Key)
	}
	return fmt.Sprintf("no plan exists: %s fits no %s%s: add one that suits it, or change what it needs", name, k.Nodes.Label, prefixed(" under ", strings.Join(keys, ", ")))
}

// DescribeResources words a node's resources of each kind.
func DescribeResources(resources map[string]sidecar.Value) string {
	var words []string
	for _, name := range slices.Sorted(maps.Keys(resources)) {
		if value := resources[name]; value.IsNull() {
			words = append(words, "no "+name)
		} else {
			words = append(words, name+" "+List(" + ", 10, len(value.List()), func(i int) string { return fmt.Sprintf("%.80s", value.List()[i]) }))
		}
	}
	return strings.Join(words, " and ")
}

func (m *Model) storedResources(node int) (resources map[string]sidecar.Value) {
	if len(m.Kinds) > 0 {
		resources = map[string]sidecar.Value{}
	}
	for _, k := range m.Kinds {
		resources[k.Name] = k.Stored(node)
	}
	return resources
}

// resourceValues leaves out the kinds without parts.
func (m *Model) resourceValues(parts [][]coloring.Part) (resources map[string]sidecar.Value) {
	for kind, own := range parts {
		if len(own) > 0 {
			if resources == nil {
				resources = map[string]sidecar.Value{}
			}
			resources[m.Kinds[kind].Name] = m.Kinds[kind].valueOf(own)
		}
	}
	return resources
}

// ofResource words an objection about a changeover, or that no resource of a kind is free.
func (w objectionWriter) ofResource(o coloring.Objection) Reason {
	reason := Reason{Kind: o.Kind, Nodes: w.Nodes.keys(o.Blockers, maxBlockers)}
	if o.Kind == coloring.ShortChangeover {
		reason.Rule, _ = w.words().changeoverOf(o.Fault)
		reason.Message = fmt.Sprintf("it would need a changeover of %s next to %s (%s)", w.words().length(o.Amount), w.Nodes.Name(o.Blockers[0]), reason.Rule)
		if len(o.Blockers) == 2 {
			reason.Message = fmt.Sprintf("without it between them, %s and %s would need a changeover of %s (%s)", w.Nodes.Name(o.Node), w.Nodes.Name(o.Other), w.words().length(o.Amount), reason.Rule)
		}
		return reason
	}
	const mostNamed = 8
	k := w.Kinds[o.Of-1]
	var whys []string
	byWhy := map[string][]sidecar.Value{}
	for _, refusal := range o.Refusals {
		why := w.whyRefused(k, refusal)
		if byWhy[why] == nil {
			whys = append(whys, why)
		}
		byWhy[why] = append(byWhy[why], k.value(refusal.Resource))
	}
	reason.Rule = k.key()
	reason.Message = fmt.Sprintf("no %s is free%s (%s)", k.Nodes.Label, prefixed(": ", List("; ", mostNamed, len(whys), func(i int) string {
		verb, keys := " is ", byWhy[whys[i]]
		if len(keys) > 1 {
			verb = " are "
		}
		return ListKeys(keys) + verb + whys[i]
	})), reason.Rule)
	return reason
}

// whyRefused returns words for why the node cannot have a resource, which follow "is".
func (w objectionWriter) whyRefused(k Kind, refusal coloring.Fault) string {
	other := func() string { return w.Nodes.Name(refusal.Node + refusal.Other - w.node) }
	switch refusal.Kind {
	case coloring.ResourceClosed:
		return "closed"
	case coloring.ResourceFull:
		if w.Problem.Assign[refusal.Of-1].Capacities[refusal.Resource-1] < w.Problem.LoadOf(refusal.Of-1, w.node) {
			return "too small"
		}
		return "full"
	case coloring.ResourceTaken:
		if refusal.Node != w.node && refusal.Other != w.node {
			return "taken"
		}
		return "taken by " + other()
	case coloring.ShortChangeover:
		return "not free for the changeover next to " + other()
	case coloring.OffResourcePin:
		return "not the one that it is pinned to"
	}
	return "ruled out by " + k.rules[refusal.Rule].Key
}
