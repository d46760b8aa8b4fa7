package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// readConstraints fills in the problem from the job and the nodes' properties, in which null means no constraint.
func (b builder) readConstraints() (err error) {
	names, colors, count := b.Job.Nodes, b.Job.Colors, len(b.Nodes)
	if err := b.Colors.CheckMeasure(b.Job); err != nil {
		return fmt.Errorf("colors.measure: %w", err)
	}
	b.Problem = coloring.Problem{
		Graph: b.Snapshot.Graph, Palette: b.Colors.PositionsIn(colors.Measure),
		MaxColors: colors.Max, Capacity: colors.Capacity, Balance: colors.Balance, Minimize: colors.Minimize,
	}
	if b.Problem.Capacities, err = b.Colors.Capacities(); err != nil {
		return err
	}
	if names.Pinned != "" {
		b.Problem.Pinned = make(coloring.Coloring, count)
	}
	if names.Allowed != "" {
		b.Problem.Allowed = make([][]coloring.Color, count)
	}
	if names.Weight != "" {
		b.Problem.Weights = make([]float64, count)
	}
	var narrowed []int
	for i := range count {
		dropped, err := b.readAllowed(i)
		if err := errors.Join(err, b.readPin(i), b.readWeight(i)); err != nil {
			return err
		}
		if dropped {
			narrowed = append(narrowed, i)
		}
	}
	if len(narrowed) > 0 {
		b.warn("left out values of %s that are not in %s, on %s", names.Allowed, b.Colors.Key(), b.Nodes.names(narrowed))
	}
	return nil
}

func (b builder) readPin(node int) error {
	value := b.Nodes[node].Pinned
	if value.IsNull() || b.IsFact(node) {
		return nil
	}
	if list := value.List(); len(list) == 1 {
		if color, known := b.Colors.Color(list[0]); known {
			b.Problem.Pinned[node] = color
			return nil
		}
	}
	if b.Job.Colors.Nodes != nil && b.Colors.CouldHold(value) {
		return b.blame(b.Job.Nodes.Pinned, fmt.Errorf("%s has %s = %.80s, %s: move the pin or remove it, or bring that color back",
			b.Nodes.Name(node), b.Job.Nodes.Pinned, value, b.Colors.whyNoColor(value)))
	}
	return b.badValue(node, b.Job.Nodes.Pinned, value, b.Colors.colorConversion(value), b.Colors.whatColorsAre())
}

// readAllowed reports whether it dropped values that the palette lacks. Equipment that can use more frequencies than
// are licensed is no mistake, as long as some are left.
func (b builder) readAllowed(node int) (dropped bool, err error) {
	value := b.Nodes[node].Allowed
	if value.IsNull() || b.IsFact(node) {
		return false, nil
	}
	list, mistaken := []coloring.Color{}, false
	for _, element := range value.List() {
		if color, known := b.Colors.Color(element); known {
			list = append(list, color)
		} else {
			dropped, mistaken = true, mistaken || !b.Colors.CouldHold(element)
		}
	}
	if b.Job.Colors.Nodes != nil && dropped && !mistaken && len(list) == 0 && b.Colors.colorConversion(value) == "" {
		return false, b.blame(b.Job.Nodes.Allowed, fmt.Errorf("%s has %s = %.80s, and each of those is closed or is no %s: allow it another color, or bring one back",
			b.Nodes.Name(node), b.Job.Nodes.Allowed, value, b.Job.Colors.Nodes.Label))
	}
	if b.Problem.Allowed[node] = list; mistaken || dropped && len(list) == 0 {
		return false, b.badValue(node, b.Job.Nodes.Allowed, value, b.Colors.colorConversion(value), "a list in which each is "+b.Colors.whatColorsAre())
	}
	return dropped, nil
}

func (b builder) readWeight(node int) error {
	value := b.Nodes[node].Weight
	weight, isNumber := value.Number()
	switch {
	case b.Problem.Weights == nil:
	case value.IsNull():
		b.Problem.Weights[node] = 1
	case !isNumber || weight < 0:
		return b.badValue(node, b.Job.Nodes.Weight, value, numberConversion(value), "a number, 0 or above")
	default:
		b.Problem.Weights[node] = weight
	}
	return nil
}

// flags returns for each node a setting that is true, or names a property that may be.
func (b builder) flags(key string, setting sidecar.Value, ifAllLack string) ([]bool, error) {
	property, named := setting.Text()
	if !named {
		return slices.Repeat([]bool{setting.Native() == true}, len(b.Nodes)), nil
	}
	values, err := b.extra(key, property)
	flags := make([]bool, len(values))
	for node, value := range values {
		var isBoolean bool
		if flags[node], isBoolean = value.Bool(); !isBoolean && !value.IsNull() {
			return nil, fmt.Errorf("%s: %w", key, b.badValue(node, property, value, "", "true or false, without quotes"))
		}
	}
	b.warnIfAllLack(key, property, values, ifAllLack)
	return flags, err
}
