package plan

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
)

// warnOfMissing warns of the entries that find no pair, and of the properties that their pairs do not have. If no hard entry
// has pairs, one warning has already said so for all of them.
func (a advisor) warnOfMissing(anyConflicts bool) {
	if a.Job.AllowEmpty || !a.Partial() && len(a.Nodes) < 2 {
		return
	}
	changes, _ := a.Job.ChangesEntry()
	for _, scan := range a.Job.Scans() {
		missing := a.Snapshot.Missing[scan.Key]
		for _, entry := range scan.Entries {
			empty := missing.Pairs
			if !entry.InGraph() && !a.Partial() { // under a limit of 0, one node is enough
				empty = a.Snapshot.Pairs[entry.Key].IsEmpty()
			}
			switch {
			case entry.Key == changes.Key:
				if empty && !a.Partial() {
					a.warn("%s finds no shared node, so each node counts for itself: check its spelling", entry.Key)
				}
			case !empty:
				a.warnOfMissingProperties(entry, missing)
			case entry.Soft:
				a.warn("%s finds no two nodes of the job, so it costs nothing: check %s", entry.Key, entry.SourceKey())
			case anyConflicts:
				a.warn("%s finds no two nodes of the job, so it has no effect: check %s", entry.Key, entry.SourceKey())
			}
		}
	}
}

func (a advisor) warnOfMissingProperties(entry sidecar.Entry, missing sidecar.Missing) {
	holder := "relationship has the property"
	if entry.Query != "" {
		holder = "row has a value in the column"
	}
	check := func(key string, setting sidecar.Value, missing []string, holder, consequence string) {
		if name, named := setting.Text(); named && slices.Contains(missing, name) {
			a.warn("%s.%s: no %s %q, so %s: check its spelling, and where it is stored", entry.Key, key, holder, name, consequence)
		}
	}
	for _, amount := range entry.Amounts() {
		check(amount.Key, amount.Setting, missing.Properties, holder, amount.IfAbsent)
	}
	check("at_most", entry.AtMost, missing.HubProperties, "shared node has the property", "each takes 1")
}

// warnOfUnusedAmounts warns of weights, capacities, costs and preferences that nothing has.
func (a advisor) warnOfUnusedAmounts() {
	job, p := a.Job, a.Problem
	if name := job.Nodes.Weight; name != "" && (p.Capacity > 0 || p.Capacities != nil ||
		slices.ContainsFunc(p.Assign, func(k coloring.ResourceKind) bool { return k.Capacities != nil && k.Loads == nil })) {
		weights := make([]sidecar.Value, len(a.Nodes))
		for i, node := range a.Nodes {
			weights[i] = node.Weight
		}
		a.warnIfAllLack("nodes.weight", name, weights, "each weighs 1")
	}
	if !job.AllowEmpty && len(p.Capacities) > 0 && math.IsInf(slices.Min(p.Capacities), 1) {
		a.warn("colors.nodes.capacity: no open %s has the property %q, so none has a limit: check its spelling", job.Colors.Nodes.Label, job.Colors.Nodes.Capacity)
	}
	penalties := p.Penalties
	for _, kind := range p.Assign {
		penalties = slices.Concat(penalties, kind.Penalties)
	}
	for i, name := range a.penaltyNames {
		key, setting := job.PenaltyEntry(name).Key, job.Penalties[name]
		if costs := penalties[i].ColorCosts; setting.Of != "" && len(costs) > 0 && slices.Max(costs) == 0 {
			a.warn("%s.color: no %s has a cost above 0 in %s, so it costs nothing", key, job.Assign[setting.Of].Nodes.Label, setting.Color)
		} else if !job.AllowEmpty && len(costs) > 0 && slices.Max(costs) == 0 {
			a.warn("%s.color: no color has a cost above 0 in %s, so it costs nothing", key, a.Colors.PropertyKey(setting.Color))
		}
		if by := penalties[i].ChangeBy; len(by) > 1 && slices.Min(by) == slices.Max(by) {
			a.warn("%s.by: all colors have the same %s, so no change costs anything: name another property", key, setting.By)
		}
		weight, _ := setting.Weight.Text()
		for _, read := range []struct{ key, property, consequence string }{{"prefer", setting.Prefer, "it costs nothing"}, {"weight", weight, "each weighs 1"}} {
			if read.property != "" && !setting.OnPairs() {
				values, _ := a.extra(key, read.property) // readPenalties has read them
				a.warnIfAllLack(key+"."+read.key, read.property, values, read.consequence)
			}
		}
	}
}

// warnOfMeasure warns of a by, a modulo or a gap under which an entry asks no more than it would without.
func (a advisor) warnOfMeasure(entry sidecar.Entry) {
	gap, _ := entry.Gap.Number()
	if entry.By == "" && entry.Modulo == 0 && gap == 0 || entry.Of != "" || entry.Time != nil {
		return
	}
	positions := a.Problem.Palette
	if entry.By != "" {
		scale, _ := a.Colors.Scale(entry) // readRules has checked it
		positions = scale.Values
	}
	count, distinct := len(positions), slices.Compact(slices.Sorted(slices.Values(positions)))
	// whether all that matters to the entry is if two colors are the same
	onlyCompares := !entry.ByDistance && entry.Window <= 1 && entry.Rule != coloring.Exactly && entry.Rule != coloring.Before && a.distanceOf(entry) == ""
	switch {
	case entry.By != "" && count > 1 && len(distinct) == 1:
		a.warn("%s.by: all colors have the same %s, so the entry cannot tell them apart: name another property", entry.Key, entry.By)
	case entry.Modulo > 0:
		if most := a.Problem.MaxColors; onlyCompares && (count > 1 && haveDistinctRemainders(distinct, entry.Modulo) || count == 0 && most > 1 && most <= entry.Modulo) {
			a.warn("%s.modulo: no two colors have the same remainder after division by %d, so modulo has no effect", entry.Key, entry.Modulo)
		}
	case entry.By != "" && count > 1 && len(distinct) == count && onlyCompares:
		a.warn("%s.by: no two colors have the same %s, so by groups none of them: name a property that several share, "+
			"such as a date without the time of day", entry.Key, entry.By)
	case gap > 0 && entry.InGraph() && a.Problem.Durations == nil && len(distinct) > 1:
		nearest := math.Inf(1)
		for i := range distinct[1:] {
			nearest = min(nearest, distinct[i+1]-distinct[i])
		}
		const rounding = 1e-9
		if gap < nearest*(1-rounding) {
			a.warn("%s.gap: the nearest two colors are %s apart, so a gap of %s only makes colors differ: give it in the unit of %s",
				entry.Key, amount.Format(nearest), amount.Format(gap), a.Colors.Key())
		}
	}
}

func haveDistinctRemainders(positions []float64, modulo int) bool {
	remainders := map[float64]bool{}
	for _, position := range positions {
		remainders[position-float64(modulo)*math.Floor(position/float64(modulo))] = true
	}
	return len(remainders) == len(positions)
}
