package jobfile

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/schedule"
)

const shortestWatch = 100 * time.Millisecond

var whereKeyword = regexp.MustCompile(`(?i)^\s*where\b`)

// A BrokenRule is a mistake in a job that its schema cannot see.
type BrokenRule struct {
	// Key is the path to the setting within the job.
	Key    []string
	Advice string
}

// Complete fills in a job's defaults and returns the rules that it breaks. It serves jobs from flags too.
func Complete(job *sidecar.Job) []BrokenRule {
	job.Algorithm = cmp.Or(job.Algorithm, coloring.Algorithms()[0])
	job.Mode = cmp.Or(job.Mode, sidecar.ModeOptimize)
	job.History = cmp.Or(job.History, sidecar.DefaultHistory)

	c := &jobChecker{job: job, palette: palette.New(job.Colors)}
	c.checkNames()
	c.checkColors()
	c.checkColorNodes()
	c.checkComputed()
	c.checkAssign()
	c.checkLengths()
	c.checkEntries()
	c.checkTime()
	c.checkNotify()
	c.checkAgendas()
	c.checkChangeoverTimes()
	c.chooseObjective()
	c.checkAlgorithm()
	c.checkTriggers()
	slices.SortFunc(c.broken, func(a, b BrokenRule) int { return strings.Compare(a.Advice, b.Advice) })
	return c.broken
}

// A jobChecker collects the rules that one job breaks.
type jobChecker struct {
	job     *sidecar.Job
	palette palette.Palette
	broken  []BrokenRule
}

// reject takes a path with dots between its keys.
func (c *jobChecker) reject(key, format string, args ...any) {
	c.broken = append(c.broken, BrokenRule{strings.FieldsFunc(key, func(r rune) bool { return r == '.' }), fmt.Sprintf(format, args...)})
}

// rejectAt is reject for a key below a path that has the user's names in it, which may have dots of their own.
func (c *jobChecker) rejectAt(path []string, key, format string, args ...any) {
	c.broken = append(c.broken, BrokenRule{append(slices.Clip(path), key), fmt.Sprintf(format, args...)})
}

func isVisible(name string) bool {
	return strings.TrimSpace(name) != "" && !strings.ContainsFunc(name, unicode.IsControl)
}

func (c *jobChecker) checkNames() {
	job, reject := c.job, c.reject
	if !isVisible(job.Name) {
		reject("", "a job's name must be visible text on one line")
	}
	if slices.Contains(sidecar.RecordLabels(), job.Nodes.Label) {
		reject("nodes.label", "%s is the label of ssld's own records: name the label of the nodes to color", job.Nodes.Label)
	}
	if err := c.palette.CheckLabels(*job); err != nil && job.Colors.Nodes == nil {
		reject("write.label_prefix", "%v", err)
	}
	c.checkPredicate("nodes.where", job.Nodes.Where)
	for key, property := range map[string]string{
		"nodes.key": job.Nodes.Key, "nodes.pinned": job.Nodes.Pinned, "nodes.allowed": job.Nodes.Allowed, "nodes.weight": job.Nodes.Weight,
		"nodes.duration": job.Nodes.Duration, "nodes.forbidden": job.Nodes.Forbidden, "nodes.earliest": job.Nodes.Earliest, "nodes.latest": job.Nodes.Latest,
		"nodes.started": job.Nodes.Started, "nodes.finished": job.Nodes.Finished,
	} {
		if property == job.Write.Property {
			reject("write.property", "%q is also %s, which the colors would overwrite: write to another property", property, key)
		}
	}
}

func (c *jobChecker) checkPredicate(key, predicate string) {
	if whereKeyword.MatchString(predicate) {
		c.reject(key, "leave out the word WHERE, and give only the predicate")
	}
}

func (c *jobChecker) checkAlgorithm() {
	job := c.job
	hasRules := slices.ContainsFunc(job.Entries(), func(entry sidecar.Entry) bool { return !entry.Soft && !entry.InGraph() })
	for key, used := range map[string]bool{
		"nodes.pinned": job.Nodes.Pinned != "", "nodes.allowed": job.Nodes.Allowed != "", "gap": c.hasGaps(), "colors.capacity": job.Colors.Capacity > 0,
		"nodes.duration": job.Nodes.Duration != "", "rule, by, modulo, directed or at_most": hasRules,
		"time": job.Time != nil, "nodes.earliest": job.Nodes.Earliest != "", "nodes.latest": job.Nodes.Latest != "", "colors.nodes.start": job.Time == nil && job.NeedsNow(),
		"assign": len(job.Assign) > 0, "nodes.forbidden": job.Nodes.Forbidden != "", sidecar.FitsKey: job.Fits() != "",
		"colors.nodes.capacity": job.Colors.Nodes != nil && job.Colors.Nodes.Capacity != "", "penalties": len(job.Penalties) > 0, "max_changes": job.MaxChanges != nil,
	} {
		if used && job.Algorithm != coloring.SSLDPlus {
			c.reject("algorithm", "%s cannot honor %s: use %s", job.Algorithm, key, coloring.SSLDPlus)
		}
	}
}

func (c *jobChecker) checkTriggers() {
	if _, err := schedule.Zone(c.job.Timezone); err != nil {
		c.reject("timezone", "%v", err)
	} else if _, err := schedule.Of(*c.job); err != nil {
		c.reject("schedule", "%v", err)
	}
	if c.job.Watch != 0 && time.Duration(c.job.Watch) < shortestWatch {
		c.reject("watch", "the interval must be at least %v", shortestWatch)
	}
	if c.job.WatchShare != 0 && c.job.Watch == 0 {
		c.reject("watch_share", "the job has no watch: add one, such as watch: 5s, or remove this key")
	}
}

// contested returns what two jobs of one label would both write on the same nodes, or "". Predicates that differ are
// trusted to keep the jobs apart.
func contested(a, b sidecar.Job) string {
	sameWhere := a.Nodes.Where == b.Nodes.Where && reflect.DeepEqual(a.Params, b.Params)
	switch {
	case a.Nodes.Where != "" && b.Nodes.Where != "" && !sameWhere:
	case a.Write.Property == b.Write.Property:
		return "write.property"
	case a.Write.LabelPrefix != "" && a.Write.LabelPrefix == b.Write.LabelPrefix:
		return "write.label_prefix"
	case a.Write.Relationship != "" && a.Write.Relationship == b.Write.Relationship && a.Colors.Nodes != nil && b.Colors.Nodes != nil &&
		a.Colors.Nodes.Label == b.Colors.Nodes.Label:
		return "write.relationship"
	case slices.ContainsFunc(writtenProperties(a), func(property string) bool { return slices.Contains(writtenProperties(b), property) }):
		return "property to write under assign"
	}
	return ""
}
