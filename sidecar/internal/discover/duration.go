package discover

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// namedDuration returns a property that most nodes have and that is named or typed like a duration, or "". It prefers one whose
// values a job can use.
func (l *Label) namedDuration() (name string, usable bool) {
	var byType string
	for _, property := range l.Properties {
		switch {
		case 2*property.Present <= l.Sampled || hasWord(property.Name, momentWords):
		case !hasWord(property.Name, durationWords):
			if holdsCypherDurations(property) && !hasWord(property.Name, gapWords) {
				byType = cmp.Or(byType, property.Name)
			}
		case holdsDurations(property), holdsCypherDurations(property):
			return property.Name, true
		case name == "" && property.Numbers+property.Texts+property.Durations == property.Present:
			name = property.Name
		}
	}
	return cmp.Or(byType, name), byType != ""
}

// holdsDurations reports whether all values are whole numbers from 0, and some node takes time.
func holdsDurations(property sidecar.PropertyProfile) bool {
	return property.Wholes == property.Present && property.Least >= 0 && property.Greatest >= 1 && property.Greatest <= float64(coloring.MaxColor)
}

// chooseDuration gives a schedule its duration and its time, or a note that says why it has none.
func (s *Survey) chooseDuration(ctx context.Context, p *Proposal) error {
	if !p.IsSchedule() {
		return nil
	}
	name := p.Duration()
	if name == "" {
		name, _ = p.Label.namedDuration()
	}
	if name == "" || name == p.Job.Write.Property {
		if p.chooseTime(sidecar.PropertyProfile{}); name != "" || !slices.ContainsFunc(p.Label.Options, func(source Source) bool { return source.timed != "" }) {
			p.note("no property looks like a duration, so each node takes one color: if yours differ in length, name a property with whole numbers in nodes.duration")
		}
		return nil
	}
	property, err := s.profile(ctx, p.Label, name)
	if p.chooseTime(property); holdsDurations(property) || p.Job.Time != nil && property.Numbers+property.Durations == property.Present && property.Least >= 0 {
		p.Job.Nodes.Duration = name
	} else {
		flaw, remedy := durationFlaw(property)
		p.note("%q looks like a duration, and is left out because it has %s, so each node takes one color: %s, and name that property in nodes.duration",
			name, flaw, remedy)
	}
	return err
}

// durationFlaw says what a property holds that is no duration to a job, and what to do.
func durationFlaw(property sidecar.PropertyProfile) (flaw, remedy string) {
	switch {
	case property.Durations > 0:
		return "Cypher durations", "store whole numbers of one unit, such as value.minutes + 1440 * value.days"
	case property.Texts > 0:
		return "text", "store whole numbers of one unit, with toInteger(value) where the text is a number"
	case property.Numbers > property.Wholes:
		return "fractions", "store whole numbers of a smaller unit, such as toInteger(round(60 * value))"
	case property.Least < 0:
		return "values below 0", "correct those"
	case property.Greatest > float64(coloring.MaxColor):
		return fmt.Sprintf("values above %d", coloring.MaxColor), "store whole numbers of a larger unit"
	}
	return "no number above 0, or values that are no numbers", "store whole numbers from 0"
}
