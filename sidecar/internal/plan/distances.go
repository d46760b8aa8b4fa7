package plan

import (
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// distanceOf returns the key of a distance that an entry sets or that one of its pairs has, or "".
func (m *Model) distanceOf(entry sidecar.Entry) string {
	pairs := m.Snapshot.Pairs[entry.Key].Listed
	for _, amount := range entry.Amounts() {
		has := amount.Distance && !amount.Setting.IsNull()
		for i := 0; amount.Distance && !has && i < len(pairs); i++ {
			has = *amount.In(&pairs[i]) > 0
		}
		if has {
			return amount.Key
		}
	}
	return ""
}

// inPlaces restates the rule of an entry that ordersByValues.
func (b builder) inPlaces(entry sidecar.Entry, rule coloring.Rule) coloring.Rule {
	ruler := b.Colors.ruler()
	if ruler.Step == 0 { // then there are no durations, so it is enough to compare first colors
		rule.By = b.Problem.Palette
		return rule
	}
	rule.Pairs = slices.Clone(rule.Pairs)
	for _, amount := range entry.Amounts() {
		for i := 0; amount.Distance && i < len(rule.Pairs); i++ {
			length := amount.In(&rule.Pairs[i])
			*length = ruler.Steps(*length)
		}
	}
	return rule
}

// checkMaxGaps refuses a pair that no two colors could keep.
func (b builder) checkMaxGaps(entry sidecar.Entry, rule coloring.Rule) error {
	for i, pair := range rule.Pairs {
		if pair.MaxGap > 0 && (pair.MaxGap < pair.Gap || pair.MaxGap < 1 && entry.By == "" && rule.By == nil) {
			return fmt.Errorf("%s: the max_gap from %s to %s is %s, which is below their gap, or the distance from one color to the next: raise it",
				entry.Key, b.Nodes.Name(pair.Node), b.Nodes.Name(pair.Other), b.words().gap(entry, b.Snapshot.Pairs[entry.Key].Listed[i].MaxGap))
		}
	}
	return nil
}

// warnOfLengths warns of durations and gaps that may not count as the job's author expects. It follows readRules.
func (a advisor) warnOfLengths() {
	if a.warnOfMilestoneGaps(); a.Job.Time != nil {
		return
	}
	colors, long := a.Job.Colors, slices.ContainsFunc(a.Problem.Durations, func(duration int) bool { return duration > 1 })
	if colors.Measure != "" {
		return
	}
	if counted := a.countedInPlaces(); counted != "" && a.Colors.NumbersDifferFromPlaces() {
		a.warn("%s counts places in %s, and not its numbers, so 1 is the whole way from %s to %s: "+
			"set colors.measure to values to count in those numbers, or to places to count all durations and gaps in places",
			counted, a.Colors.Key(), a.Colors.Value(1), a.Colors.Value(2))
	}
	if !long || colors.Within != "" {
		return
	}
	if boundary := a.Colors.LikelyBoundary(a.Job); boundary != coloring.None {
		a.warn("nodes.duration: a node may run on from %.40s into %.40s, which seems to begin another day or period: to prevent that, "+
			"name a property of the colors under colors.within, such as their day, or if it is meant, set colors.measure: places",
			a.Colors.Value(boundary-1), a.Colors.Value(boundary))
	}
}

// countedInPlaces returns a setting that counts places even in a palette of numbers, or "".
func (a advisor) countedInPlaces() string {
	if a.Job.Nodes.Duration != "" {
		return "nodes.duration"
	}
	for _, entry := range a.Job.Entries() {
		if key := a.distanceOf(entry); key != "" && entry.Rule == coloring.Before && entry.By == "" && a.Job.Colors.Nodes == nil {
			return "the " + key + " of " + entry.Key
		}
	}
	return ""
}

// warnOfMilestoneGaps warns of gaps under apart that have no effect, since one of their nodes has the duration 0.
func (a advisor) warnOfMilestoneGaps() {
	p := a.Problem
	if !p.HasMilestones() {
		return
	}
	var spared []int
	step := a.Colors.ruler().Step
	if a.Job.Time != nil { // whose gaps are in steps
		step = 1
	}
	note := func(node int, gap float64) {
		if p.Durations[node] == 0 && gap > step {
			spared = append(spared, node)
		}
	}
	for node := range p.Durations {
		if p.Durations[node] > 0 || !p.Graph.HasGaps() {
			continue
		}
		for _, gap := range p.Graph.Gaps(node) {
			note(node, gap)
		}
	}
	for _, rule := range p.Rules {
		if rule.Directed && rule.By == nil { // any other gap between occupied colors is in the graph
			for _, pair := range allPairs(rule) {
				note(pair.Node, pair.Gap)
				note(pair.Other, pair.Gap)
			}
		}
	}
	if slices.Sort(spared); len(spared) > 0 {
		a.warn("nodes.duration: a node with the duration 0 occupies nothing, so no gap keeps others apart from %s: "+
			"if one must, use rule: before, or a duration above 0", a.Nodes.names(slices.Compact(spared)))
	}
}
