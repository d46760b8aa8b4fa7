package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

const forbiddenKey = "nodes.forbidden"

// readForbidden fills in the colors that each node may not occupy: those on its list, and those that it does not fit.
func (b builder) readForbidden() error {
	property := b.Job.Nodes.Forbidden
	if property == "" && b.Job.Fits() == "" {
		return nil
	}
	b.Problem.Forbidden = make([][]coloring.Color, len(b.Nodes))
	for i, node := range b.Nodes {
		for _, value := range node.Unfit {
			if color, known := b.Colors.Color(value); known {
				b.Problem.Forbidden[i] = append(b.Problem.Forbidden[i], color)
			}
		}
	}
	if property == "" {
		return nil
	}
	values, err := b.extra(forbiddenKey, property)
	var unknown []int
	for i, value := range values {
		for _, element := range value.List() {
			color, known := b.Colors.Color(element)
			_, closed := b.Colors.Node(element)
			switch day := b.Colors.ColorsOfDay(element); {
			case day != nil:
				b.Problem.Forbidden[i] = append(b.Problem.Forbidden[i], day...)
			case known:
				b.Problem.Forbidden[i] = append(b.Problem.Forbidden[i], color)
			case element.IsNull(), closed:
			case !b.Colors.CouldHold(element) || b.Colors.colorConversion(value) != "":
				return b.badValue(i, property, value, b.Colors.colorConversion(value), "a list in which each is "+b.Colors.whatColorsAre())
			default:
				unknown = append(unknown, i)
			}
		}
	}
	if b.forbidsNoColor = len(unknown) > 0; b.forbidsNoColor {
		b.warn("%s: passed over values of %s that are not in %s, on %s", forbiddenKey, property, b.Colors.Key(), b.Nodes.names(slices.Compact(unknown)))
	}
	if !b.Job.Nodes.Compute.Has(property) {
		b.warnIfAllLack(forbiddenKey, property, values, "no color is forbidden")
	}
	return err
}

// whyNotAllowed returns the setting behind a fault of the kind NotAllowed, and words for it that follow a color.
func (w wording) whyNotAllowed(fault coloring.Fault) (key, words string) {
	switch forbidden := coloring.Color(fault.Amount); {
	case forbidden == coloring.None:
		return "nodes.allowed", "is not in its " + w.Job.Nodes.Allowed
	case w.hasBegun(forbidden):
		return "colors.nodes.start", "has begun"
	case w.outside[nodeColor{fault.Node, forbidden}] == earliestKey:
		return earliestKey, "begins before its " + w.Job.Nodes.Earliest
	case w.outside[nodeColor{fault.Node, forbidden}] == latestKey:
		return latestKey, "ends after its " + w.Job.Nodes.Latest
	case slices.ContainsFunc(w.Nodes[fault.Node].Unfit, w.Colors.Value(forbidden).Equal):
		return sidecar.FitsKey, "does not fit it"
	}
	return forbiddenKey, "is in its " + w.Job.Nodes.Forbidden
}

// ranInto returns the forbidden color of such a fault if the node only runs into it, and otherwise null.
func (w wording) ranInto(fault coloring.Fault) sidecar.Value {
	if forbidden := coloring.Color(fault.Amount); forbidden > fault.Color {
		return w.Colors.Value(forbidden)
	}
	return sidecar.Value{}
}

// narrowingKeys names the settings that take colors away from any of some nodes.
func (w wording) narrowingKeys(nodes []int) string {
	keys := map[string]bool{}
	for _, node := range nodes {
		keys["nodes.allowed"] = keys["nodes.allowed"] || w.Problem.Allowed != nil && w.Problem.Allowed[node] != nil
		for i := 0; w.Problem.Forbidden != nil && i < len(w.Problem.Forbidden[node]); i++ {
			key, _ := w.whyNotAllowed(coloring.Fault{Node: node, Amount: float64(w.Problem.Forbidden[node][i])})
			keys[key] = true
		}
	}
	return strings.Join(slices.DeleteFunc([]string{"nodes.allowed", forbiddenKey, sidecar.FitsKey, "colors.nodes.start", earliestKey, latestKey}, func(key string) bool { return !keys[key] }), " and ")
}

// describeNoColorLeft words a proof that forbidden colors leave a node none. It is "" for any other proof.
func (w wording) describeNoColorLeft(proof *coloring.NoPlanError) string {
	if w.Problem.Forbidden == nil || len(proof.Nodes) == 0 || len(w.Problem.Forbidden[proof.Nodes[0]]) == 0 {
		return ""
	}
	node, keys := proof.Nodes[0], w.narrowingKeys(proof.Nodes[:1])
	var place string
	if strings.Contains(keys, sidecar.FitsKey) && w.Job.Origin != nil {
		place = " (" + w.Job.Origin.Place(sidecar.FitsKey) + ")"
	}
	switch proof.Obstacle {
	case coloring.EmptyList, coloring.NoPeriodFits, coloring.BeyondMax:
		return fmt.Sprintf("no plan exists: no color is left for %s under %s%s: add a color that suits it, or change what it needs",
			w.Nodes.Name(node), keys, place)
	case coloring.PinNotAllowed:
		return fmt.Sprintf("no plan exists: %s is pinned to %s, which it may not have under %s%s: move the pin, or change what it needs",
			w.Nodes.Name(node), w.Colors.Value(proof.Color), keys, place)
	}
	return ""
}
