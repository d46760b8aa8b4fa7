package jobfile

import (
	"cmp"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

// WithoutEffect returns the settings of a job that can change no plan, whatever the graph. They do not make it invalid.
func WithoutEffect(job sidecar.Job) []BrokenRule {
	used := map[string]bool{}
	addParameters(job, used)
	return withoutEffect(job, used)
}

// warnOfSettingsWithoutEffect accepts a parameter that any of the jobs uses, since they often share their params by an anchor.
func (f *File) warnOfSettingsWithoutEffect(d *document) {
	used := map[string]bool{}
	for _, job := range f.Jobs {
		addParameters(job, used)
	}
	for name, job := range f.Jobs {
		for _, idle := range withoutEffect(job, used) {
			d.warn(append([]string{"jobs", name}, idle.Key...), idle.Advice)
		}
	}
}

func withoutEffect(job sidecar.Job, usedParameters map[string]bool) []BrokenRule {
	c, colors := &jobChecker{job: &job, palette: palette.New(job.Colors)}, job.Colors
	loadsResources := slices.ContainsFunc(job.AssignNames(), func(name string) bool { return job.Assign[name].Nodes.Capacity != "" && job.Assign[name].Load == "" })
	if job.Nodes.Weight != "" && !loadsResources && colors.Capacity == 0 && !colors.Balance && (colors.Nodes == nil || colors.Nodes.Capacity == "") {
		c.reject("nodes.weight", "weights count only toward a capacity or balance, and the job has neither, so they change no plan")
	}
	if timing := job.Time; timing != nil && !timing.Pause.IsNull() && timing.Open == nil && timing.Hours+timing.Closed == "" {
		c.reject("time.pause", "no time is closed, so nothing pauses: add open, hours or closed")
	}
	if job.Time != nil && job.Timezone == "" && (job.Time.Open != nil || job.Time.Hours != "") {
		c.reject("time", "the job has no timezone, so its hours are in UTC: name one, such as timezone: Europe/Paris")
	}
	if size := c.palette.Len(); size > 0 && colors.Max > size {
		c.reject("colors.max", "%s has only %d colors, and max adds none, so it has no effect", c.palette.Key(), size)
	}
	for name := range job.Params {
		if !usedParameters[name] {
			c.rejectAt([]string{"params"}, name, "no Cypher of the job uses this parameter, so it has no effect")
		}
	}
	for name, penalty := range job.Penalties {
		if i := slices.IndexFunc(job.Conflicts, func(conflict sidecar.Conflict) bool { return forbidsAll(conflict, penalty) }); i >= 0 {
			c.rejectAt([]string{"penalties"}, name, "conflicts.%d forbids the same, so this never costs anything: remove one of them", i)
		}
	}
	c.noteUnusedComputed()
	return c.broken
}

// parameter matches a parameter in Cypher, with its name in one of the two groups.
var parameter = regexp.MustCompile("\\$\\s*(?:([\\pL\\pN\\pM_]+)|`((?:[^`]|``)*)`)")

// addParameters adds those that a job's Cypher names to a set.
func addParameters(job sidecar.Job, used map[string]bool) {
	for _, piece := range job.OwnCypher() {
		for _, match := range parameter.FindAllStringSubmatch(piece, -1) {
			used[match[1]+strings.ReplaceAll(match[2], "``", "`")] = true
		}
	}
}

// forbidsAll reports whether a conflict rules out all that a penalty charges for.
func forbidsAll(conflict sidecar.Conflict, penalty sidecar.Penalty) bool {
	if len(penalty.ByDistance) > 1 {
		return false
	}
	soft := penalty.Conflict
	soft.Rule, conflict.Rule = cmp.Or(soft.Rule, coloring.Apart), cmp.Or(conflict.Rule, coloring.Apart)
	return reflect.DeepEqual(soft, conflict)
}
