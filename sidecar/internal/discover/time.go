package discover

import (
	"slices"
	"strings"
	"time"

	"github.com/ssld/ssld/sidecar"
)

var (
	dueWords      = strings.Fields("due deadline promised")
	releaseWords  = strings.Fields("release released earliest ready")
	startedWords  = strings.Fields("started began begun")
	finishedWords = strings.Fields("finished completed ended done")
)

// dated returns a property that holds only dates or times and is named with one of the words, or "".
func (l *Label) dated(words []string) string {
	i := slices.IndexFunc(l.Properties, func(property sidecar.PropertyProfile) bool {
		return property.Times == property.Present && hasWord(property.Name, words)
	})
	if i < 0 {
		return ""
	}
	return l.Properties[i].Name
}

func holdsCypherDurations(property sidecar.PropertyProfile) bool {
	return property.Durations > 0 && property.Durations == property.Present
}

// chooseTime plans a schedule in real time if it has Cypher durations or due dates, unless the given settings count in colors.
func (p *Proposal) chooseTime(duration sidecar.PropertyProfile) {
	job, label := &p.Job, p.Label
	due := label.dated(dueWords)
	if due == "" && duration.Durations == 0 || !p.TakesConstraints() || job.Colors.Max > 0 || job.Colors.Capacity > 0 || job.Write.LabelPrefix != "" {
		return
	}
	job.Time, p.Due = &sidecar.Timing{}, due
	job.Nodes.Earliest, job.Nodes.Started, job.Nodes.Finished = label.dated(releaseWords), label.dated(startedWords), label.dated(finishedWords)
	name := duration.Name
	for _, source := range label.Options {
		if name == "" {
			name = source.timed
		}
	}
	units := []time.Duration{time.Second, time.Second, time.Minute, time.Minute, time.Hour, sidecar.Day, 7 * sidecar.Day}
	if i := wordIndex(name, strings.Fields("seconds secs minutes mins hours days weeks")); i >= 0 {
		if job.Time.Unit = sidecar.Length(units[i]); units[i] >= sidecar.Day {
			job.Time.Step = sidecar.Length(sidecar.Day)
		}
	} else if name != "" && !holdsCypherDurations(duration) {
		p.note("the numbers in %q are taken for minutes: if they count something else, set time.unit", name)
	}
}
