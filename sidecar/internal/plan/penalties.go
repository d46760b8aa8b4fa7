package plan

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// readPenalties fills in the problem's penalties on colors, in the order of their names.
func (b builder) readPenalties() error {
	for _, name := range b.Job.PenaltyNames() {
		if b.Job.Penalties[name].Of != "" {
			continue
		}
		b.penaltyNames = append(b.penaltyNames, name)
		penalty, err := b.penalty(b.Job.PenaltyEntry(name), b.Job.Penalties[name])
		if err != nil {
			return err
		}
		if b.Problem.Penalties = append(b.Problem.Penalties, penalty); b.Job.Penalties[name].OnMoves() {
			b.Problem.Stored = b.Stored
		}
	}
	return nil
}

func (b builder) penalty(entry sidecar.Entry, setting sidecar.Penalty) (penalty coloring.Penalty, err error) {
	if setting.OnPairs() {
		rule, err := b.rule(entry)
		return coloring.Penalty{Rule: &rule, ByDistance: setting.ByDistance}, err
	}
	switch {
	case setting.Prefer != "":
		penalty.Prefer, err = b.preferences(entry.Key, setting.Prefer)
	case setting.Mixed != "":
		penalty.Mixed, _, err = b.families(entry.Key+".mixed", setting.Mixed, "it costs nothing")
	case setting.Late != "":
		penalty.Late, err = b.dueColors(entry.Key, setting.Late)
	case setting.Color != "":
		penalty.Throughout = setting.Throughout
		if penalty.ColorCosts, err = b.Colors.Costs(setting.Color); err != nil {
			err = fmt.Errorf("%s.color: %w", entry.Key, err)
		}
	case setting.By != "":
		scale, err := b.Colors.Scale(entry)
		if err != nil {
			return penalty, fmt.Errorf("%s.by: %w", entry.Key, err)
		}
		penalty.Change, penalty.ChangeBy = true, scale.Values
	default:
		penalty.Change, penalty.Shift, penalty.Split = setting.Change, setting.Shift, setting.Split
	}
	if err == nil {
		penalty.Weights, err = b.nodeWeights(entry.Key, setting.Weight)
	}
	if b.Job.Time != nil && err == nil && (penalty.Late != nil || penalty.Shift) { // which the solver counts in steps
		weights := slices.Repeat([]float64{b.Colors.ruler().Step}, len(b.Nodes))
		for node, weight := range penalty.Weights {
			weights[node] *= weight
		}
		penalty.Weights = weights
	}
	return penalty, err
}

// nodeWeights returns nil if the setting is null, which weighs every node 1.
func (b builder) nodeWeights(key string, setting sidecar.Value) (weights []float64, err error) {
	if setting.IsNull() {
		return nil, nil
	}
	values := slices.Repeat([]sidecar.Value{setting}, len(b.Nodes))
	property, named := setting.Text()
	if named {
		if values, err = b.extra(key, property); err != nil {
			return nil, err
		}
	}
	weights = make([]float64, len(values))
	for i, value := range values {
		var valid bool
		if weights[i], valid = value.AsWeight(); !valid {
			return nil, fmt.Errorf("%s: %w", key, b.badValue(i, property, value, numberConversion(value), fmt.Sprintf("a number from 0 to %g", sidecar.MaxWeight)))
		}
	}
	return weights, nil
}

// preferences returns the preferred colors of each node, and warns of those that the node cannot have. A wish that cannot
// be met is no reason to have no plan.
func (b builder) preferences(key, property string) ([][]coloring.Color, error) {
	values, err := b.extra(key, property)
	if err != nil {
		return nil, err
	}
	var narrowed []int
	lists := make([][]coloring.Color, len(values))
	for i, value := range values {
		if value.IsNull() {
			continue
		}
		wishes := value.List()
		lists[i] = make([]coloring.Color, 0, len(wishes))
		for _, wish := range wishes {
			if color, known := b.Colors.Color(wish); known && b.mayHave(i, color) {
				lists[i] = append(lists[i], color)
			}
		}
		if len(lists[i]) < len(wishes) {
			narrowed = append(narrowed, i)
		}
	}
	if len(narrowed) == 0 {
		return lists, nil
	}
	var advice string
	for _, i := range narrowed {
		value := values[i]
		if conversion := b.Colors.colorConversion(value); conversion != "" {
			advice = "; " + b.badValue(i, property, value, conversion, "").Error()
			break
		}
	}
	b.warn("%s: left out values of %s that are no color of the job or are not allowed, on %s: a node with none left always pays%s",
		key, property, b.Nodes.names(narrowed), advice)
	return lists, nil
}

// mayHave reports whether a color exists, is on the node's allowed list, and is not forbidden to it.
func (b builder) mayHave(node int, color coloring.Color) bool {
	p := b.Problem
	return (p.Palette != nil || p.MaxColors == 0 || int(color) <= p.MaxColors) &&
		(p.Allowed == nil || p.Allowed[node] == nil || slices.Contains(p.Allowed[node], color)) &&
		(p.Forbidden == nil || !slices.Contains(p.Forbidden[node], color))
}

// StoredPenalties returns what the stored plan costs, or nil if the job has no penalties. It leaves out those on changes,
// which belong to a run and not to a plan. A node without a color costs nothing.
func (m *Model) StoredPenalties() sidecar.PenaltySums {
	sums := m.StoredPlan().penalties()
	maps.DeleteFunc(sums, func(name string, _ float64) bool { return m.Job.Penalties[name].OnMoves() })
	return sums
}

// named gives each of the penalties' amounts its name, and is nil if the job has no penalties.
func (m *Model) named(amounts []float64) sidecar.PenaltySums {
	if len(amounts) == 0 {
		return nil
	}
	sums := sidecar.PenaltySums{}
	for i, name := range m.penaltyNames {
		sums[name] = amounts[i]
	}
	return sums
}
