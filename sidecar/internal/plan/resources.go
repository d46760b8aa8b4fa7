package plan

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

// A Kind is one of a job's kinds of resource. Resource r is color r of its Resources.
type Kind struct {
	Name string
	sidecar.Assign
	Resources Colors

	set     *sidecar.ResourceSet
	rules   rules
	foreign []int // the nodes with a value that is no resource, and cannot have been one
}

func (k Kind) key() string { return sidecar.AssignKey(k.Name) }

// Stored returns the value that a node has in the kind's property.
func (k Kind) Stored(node int) sidecar.Value { return k.set.Holdings[node].Stored }

func (k Kind) value(resource coloring.Resource) sidecar.Value {
	return k.Resources.Value(coloring.Color(resource))
}

// resource returns the open one with a key, or 0.
func (k Kind) resource(key sidecar.Value) coloring.Resource {
	color, _ := k.Resources.Color(key)
	return coloring.Resource(color)
}

// withID returns the open resource whose node has an ID, or 0.
func (k Kind) withID(id string) coloring.Resource {
	if node, found := k.Resources.NodeWithID(id); found && !node.Closed {
		return k.resource(node.Key)
	}
	return 0
}

// reword turns a message about the colors of the kind's Job.ResourceJob into one about its resources.
func (k Kind) reword(message string) string {
	return strings.NewReplacer("colors.nodes", k.key()+".nodes", "write.label_prefix", k.key()+".write.label_prefix", "no color of the job", "no open "+k.Nodes.Label).Replace(message)
}

func (k Kind) rewordError(err error) error {
	if err == nil || errors.Is(err, sidecar.ErrBadJob) {
		return err
	}
	return errors.New(k.reword(err.Error()))
}

// readResources fills in the kinds of resource with their rules and penalties, and what the nodes have stored of them.
func (b builder) readResources() error {
	if len(b.Job.Assign) == 0 {
		return nil
	}
	for _, name := range b.Job.AssignNames() {
		k := Kind{Name: name, Assign: b.Job.Assign[name], set: b.Snapshot.Resources[name]}
		if k.set == nil || len(k.set.Holdings) != len(b.Nodes) {
			return notRead(k.key())
		}
		kind, err := b.readKind(&k)
		if err != nil {
			return err
		}
		b.Kinds, b.Problem.Assign = append(b.Kinds, k), append(b.Problem.Assign, kind)
	}
	b.Assigned = make(coloring.Assignment, len(b.Kinds))
	for kind := range b.Kinds {
		b.Assigned[kind] = b.readHoldings(kind)
	}
	return nil
}

func (b builder) readKind(k *Kind) (kind coloring.ResourceKind, err error) {
	k.Resources, err = NewColors(b.Job.ResourceJob(k.Name), &k.set.ColorSet)
	if errors.Is(err, palette.ErrEmpty) {
		return kind, fmt.Errorf("%s.nodes: there is no open %s: add one, or check the label and the where", k.key(), k.Nodes.Label)
	} else if err != nil {
		return kind, k.rewordError(err)
	}
	for _, warning := range k.Resources.Warnings() {
		b.warn("%s", k.reword(warning))
	}
	kind = coloring.ResourceKind{Count: k.Resources.Len(), Split: k.Split}
	if k.Changeover != nil {
		if kind.Changeover, err = b.changeover(k.key()+".changeover", *k.Changeover, k); err != nil {
			return kind, err
		}
	}
	for _, read := range []func(*Kind, *coloring.ResourceKind) error{b.readCapacities, b.readOptions, b.readLoads, b.readAlone, b.readResourcePins, b.readClosed, b.readKindEntries} {
		if err := read(k, &kind); err != nil {
			return kind, err
		}
	}
	return kind, nil
}

func (b builder) readCapacities(k *Kind, kind *coloring.ResourceKind) (err error) {
	if kind.Capacities, err = k.Resources.Capacities(); err != nil {
		return k.rewordError(err)
	}
	if i := slices.Index(kind.Capacities, math.Inf(1)); i >= 0 {
		return fmt.Errorf("%s.nodes.capacity: the %s %s has no %s: give it one, or leave it out with %[1]s.nodes.where", k.key(), k.Nodes.Label, k.value(coloring.Resource(i+1)), k.Nodes.Capacity)
	}
	return nil
}

func (b builder) readOptions(k *Kind, kind *coloring.ResourceKind) (err error) {
	if k.Options == "" && k.Fits == "" {
		return nil
	}
	kind.Options, kind.Exempt = make([][]coloring.Option, len(b.Nodes)), make([]bool, len(b.Nodes))
	var without []int
	for node, holding := range k.set.Holdings {
		switch {
		case k.Options != "" && len(holding.Options) == 0:
			if kind.Exempt[node] = true; !b.IsFact(node) {
				without = append(without, node)
			}
		case k.Options != "":
			if kind.Options[node], err = b.optionsOf(k, node); err != nil {
				return err
			}
		case len(holding.Unfit) > 0:
			for resource := range coloring.Resource(kind.Count) {
				kind.Options[node] = append(kind.Options[node], coloring.Option{Resource: resource + 1})
			}
		}
		unfit := make(map[coloring.Resource]bool, len(holding.Unfit))
		for _, key := range holding.Unfit {
			unfit[k.resource(key)] = true
		}
		kind.Options[node] = slices.DeleteFunc(kind.Options[node], func(option coloring.Option) bool { return unfit[option.Resource] })
	}
	if len(without) > 0 && !k.Optional {
		return fmt.Errorf("%s.options: no %s leads from %s to any %s: add one, or set optional: true if such a node needs none", k.key(), k.Options, b.Nodes.names(without), k.Nodes.Label)
	}
	return nil
}

// optionsOf returns those of a node's relationships that lead to open resources, and never nil.
func (b builder) optionsOf(k *Kind, node int) ([]coloring.Option, error) {
	options, ruler := []coloring.Option{}, b.Colors.ruler()
	for _, link := range k.set.Holdings[node].Options {
		option := coloring.Option{Resource: k.withID(link.ResourceID)}
		if option.Resource == 0 {
			continue
		}
		refuse := func(advice string) error {
			return fmt.Errorf("%s.duration: the %s from %s to %s has %s = %.80s%s", k.key(), k.Options, b.Nodes.Name(node), k.value(option.Resource), k.Duration, link.Amount, advice)
		}
		if !link.Amount.IsNull() {
			var valid bool
			if option.Duration, valid = ruler.Places(link.Amount); !valid {
				return nil, refuse(cmp.Or(prefixed(", ", b.durationAdvice(link.Amount)), ": make it "+ruler.Takes()+", or remove the property"))
			}
			if milestone := b.Problem.Durations != nil && b.Problem.Durations[node] == 0; milestone != (option.Duration == 0) {
				return nil, refuse(": a node takes no time on all of its resources or on none, and only if its nodes.duration is 0")
			}
		}
		switch i := slices.IndexFunc(options, func(other coloring.Option) bool { return other.Resource == option.Resource }); {
		case i < 0:
			options = append(options, option)
		case options[i] != option:
			return nil, refuse(", and another between the same two has a different one: keep one of them")
		}
	}
	slices.SortFunc(options, func(a, b coloring.Option) int { return int(a.Resource - b.Resource) })
	return options, nil
}

func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}

func (b builder) readLoads(k *Kind, kind *coloring.ResourceKind) error {
	if k.Load == "" {
		return nil
	}
	key := k.key() + ".load"
	values, err := b.extra(key, k.Load)
	kind.Loads = slices.Repeat([]float64{1}, len(values))
	for node, value := range values {
		if load, isNumber := value.Number(); isNumber && load >= 0 {
			kind.Loads[node] = load
		} else if !value.IsNull() {
			return fmt.Errorf("%s: %w", key, b.badValue(node, k.Load, value, numberConversion(value), "a number, 0 or above"))
		}
	}
	b.warnIfAllLack(key, k.Load, values, "each has the load 1")
	return err
}

func (b builder) readAlone(k *Kind, kind *coloring.ResourceKind) (err error) {
	kind.Alone, err = b.flags(k.key()+".alone", k.Alone, "none is alone")
	return err
}

func (b builder) readResourcePins(k *Kind, kind *coloring.ResourceKind) error {
	if k.Pinned == "" {
		return nil
	}
	key := k.key() + ".pinned"
	values, err := b.extra(key, k.Pinned)
	kind.Pinned = make([][]coloring.Resource, len(values))
	for node, value := range values {
		for _, element := range elements(value) {
			resource := k.resource(element)
			if resource == 0 && b.IsFact(node) {
				continue
			} else if resource == 0 {
				return b.blame(k.Pinned, fmt.Errorf("%s: %s has %s = %.80s, %s: move the pin or remove it, or bring that %s back",
					key, b.Nodes.Name(node), k.Pinned, value, k.reword(k.Resources.whyNoColor(element)), k.Nodes.Label))
			}
			if !slices.Contains(kind.Pinned[node], resource) {
				kind.Pinned[node] = append(kind.Pinned[node], resource)
			}
		}
		if most := max(k.Split, 1); len(kind.Pinned[node]) > most {
			return fmt.Errorf("%s: %s has %s = %.80s, and may have at most %d: pin it to fewer, or raise %s.split", key, b.Nodes.Name(node), k.Pinned, value, most, k.key())
		}
	}
	return err
}

// elements is Value.List, except that null has none.
func elements(value sidecar.Value) []sidecar.Value {
	if value.IsNull() {
		return nil
	}
	return value.List()
}

// find returns the color that a reference names, or None. It reports whether that is one at all, if only a closed one.
func (c Colors) find(reference sidecar.Reference) (color coloring.Color, known bool) {
	if reference.ID != "" {
		node, found := c.NodeWithID(reference.ID)
		if !found || node.Closed {
			return coloring.None, found
		}
		reference.Key = node.Key
	}
	color, known = c.Color(reference.Key)
	_, closed := c.Node(reference.Key)
	return color, known || closed
}

// readClosed passes over the colors that the job does not have, as a booking outside its weeks is, but not over an unknown resource.
func (b builder) readClosed(k *Kind, kind *coloring.ResourceKind) error {
	if k.Closed == "" {
		return nil
	}
	key, unknown := k.key()+".closed", 0
	kind.Closed = make([][]coloring.Color, kind.Count)
	for _, row := range k.set.Closed {
		resource, isResource := k.Resources.find(row.Resource)
		color, isColor := b.Colors.find(row.Color)
		switch {
		case !isResource:
			return b.Job.Origin.Locate(key, fmt.Errorf("%s returns a resource that is no %s: %s: return such a node, or its %s", key, k.Nodes.Label, describeReference(row.Resource), k.Nodes.Key))
		case !isColor && (row.Color.ID != "" || !b.Colors.CouldHold(row.Color.Key) || b.Colors.colorConversion(row.Color.Key) != ""):
			return b.Job.Origin.Locate(key, fmt.Errorf("%s returns the color %s: return %s", key, describeReference(row.Color), b.Colors.whatColorsAre()))
		case !isColor:
			unknown++
		case resource != coloring.None && color != coloring.None:
			kind.Closed[resource-1] = append(kind.Closed[resource-1], color)
		}
	}
	if unknown > 0 {
		b.warnAt(key, "passed over rows whose color is not in %s: %d", b.Colors.Key(), unknown)
	}
	return nil
}

func describeReference(reference sidecar.Reference) string {
	if reference.ID != "" {
		return fmt.Sprintf("the node with elementId %q", reference.ID)
	}
	return fmt.Sprintf("%.80s", reference.Key)
}

// readKindEntries reads the rules and the penalties that are of a kind, in a model whose colors are its resources.
func (b builder) readKindEntries(k *Kind, kind *coloring.ResourceKind) error {
	view := builder{&Model{Job: b.Job, Snapshot: b.Snapshot, Nodes: b.Nodes, Colors: k.Resources}}
	for _, entry := range b.Job.Entries() {
		if entry.Of == k.Name && !entry.Soft {
			rule, err := view.rule(entry)
			if err != nil {
				return k.rewordError(err)
			}
			kind.Rules, k.rules = append(kind.Rules, rule), append(k.rules, hardRule{Entry: entry, Pairs: b.Snapshot.Pairs[entry.Key]})
		}
	}
	for _, name := range b.Job.PenaltyNames() {
		if setting := b.Job.Penalties[name]; setting.Of == k.Name {
			penalty, err := view.penalty(b.Job.PenaltyEntry(name), setting)
			if err != nil {
				return k.rewordError(err)
			}
			kind.Penalties, b.penaltyNames = append(kind.Penalties, penalty), append(b.penaltyNames, name)
		}
	}
	for _, warning := range view.Warnings {
		b.warn("%s", k.reword(warning))
	}
	return nil
}
