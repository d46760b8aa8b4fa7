// Package scaffold puts a proposed job into words: as a commented job file, and as a line in a list.
package scaffold

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/discover"
	"github.com/ssld/ssld/sidecar/internal/jobfile"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

// File returns the text of a job file, which never has a password. Needed is the highest color of a plan that is known
// to exist, or 0.
//
// Every indented comment line is a setting, and the file is valid with its "# " taken away.
func File(proposal *discover.Proposal, connection jobfile.Connection, needed int) []byte {
	f := &file{Proposal: proposal, needed: needed}
	f.prose(`# Written by ssld init. Try it with "ssld run --dry-run", which writes nothing.`)
	f.prose(`# To use a setting that is commented out, remove the "# " in front of it.`)
	for _, note := range f.Notes {
		f.paragraph("Note: " + note + ".")
	}
	f.connection(connection)
	f.set(0, "jobs:", "")
	f.set(1, scalar(f.Job.Name)+":", "")
	f.nodes()
	f.conflicts()
	f.assign()
	f.write()
	f.search()
	if f.Job.Time != nil {
		f.time()
	} else {
		f.colors()
	}
	f.spread()
	f.triggers()
	return f.text.Bytes()
}

type file struct {
	*discover.Proposal
	document
	needed int
}

func (f *file) connection(c jobfile.Connection) {
	if c.Password = ""; c == (jobfile.Connection{}) {
		f.prose("# The address and the password of Neo4j come from NEO4J_URI and NEO4J_PASSWORD.")
		return
	}
	if c.PasswordFile == "" {
		f.prose("# The password of Neo4j is not kept here: set NEO4J_PASSWORD, or give --password-file.")
	}
	f.set(0, "neo4j:", "")
	f.name(1, "uri", c.URI, "")
	f.name(1, "username", c.Username, "")
	f.name(1, "password_file", c.PasswordFile, "")
	f.name(1, "database", c.Database, "")
	f.name(1, "ca_file", c.CAFile, "")
	if c.Timeout > 0 {
		f.set(1, "timeout: "+duration(c.Timeout), "")
	}
}

func (f *file) nodes() {
	const pinned, allowed = "the color that a node must have", "the colors that a node may have"
	nodes := f.Job.Nodes
	f.set(2, "nodes:", "")
	f.name(3, "label", nodes.Label, "the nodes to color")
	f.name(3, "key", nodes.Key, "names a node in plans and messages")
	f.name(3, "where", nodes.Where, "")
	if f.Job.Time == nil {
		f.name(3, "duration", nodes.Duration, "how many consecutive colors a node occupies")
	} else {
		f.name(3, "duration", nodes.Duration, "how long a node takes")
	}
	f.name(3, "earliest", nodes.Earliest, "a node starts no sooner")
	f.name(3, "started", nodes.Started, "when a node has in fact started")
	f.name(3, "finished", nodes.Finished, "when it has in fact ended")
	f.name(3, "pinned", nodes.Pinned, pinned)
	f.name(3, "allowed", nodes.Allowed, allowed)
	f.name(3, "forbidden", nodes.Forbidden, "the colors that a node may not have")
	f.name(3, "weight", nodes.Weight, "what a node counts against the capacity")
	if !f.TakesConstraints() {
		return
	}
	if count := f.HeadCount; count != nil && (f.Job.Colors.Capacity > 0 || f.offersColorNodes() || f.HasCapacities()) {
		f.suggest(3, "compute: {"+count.Name+": "+scalar(count.Expression)+"}", "")
		f.suggest(3, "weight: "+count.Name, "count each "+Shown(count.Of)+" against the capacity below; needs the line above")
	}
	if f.FromZero {
		f.suggest(3, "pinned: "+scalar(f.Pinned), "if this is "+pinned+"; needs the range below")
	} else if f.Pinned != "" {
		f.suggest(3, "pinned: "+scalar(f.Pinned), "if this is "+pinned)
	}
	if f.offersPalette() {
		f.suggest(3, "allowed: "+scalar(f.Allowed), "if these are "+allowed+"; needs the values below")
	} else if f.Allowed != "" && f.Palette == nil {
		f.suggest(3, "allowed: "+scalar(f.Allowed), "if these are "+allowed)
	}
}

func (f *file) offersPalette() bool { return f.Palette != nil && len(f.Palette) >= f.needed }

// offersColorNodes asks of a schedule that it is known to fit, since its durations may count in another unit than the nodes.
func (f *file) offersColorNodes() bool {
	return f.ColorNodes != nil && (!f.IsSchedule() || f.needed > 0 && f.ColorNodes.Count >= f.needed)
}

// pairsAnchor lets the suggested penalty use the query of the first conflict.
const pairsAnchor = "pairs"

func (f *file) conflicts() {
	const gap = "the least difference between the two colors"
	f.set(2, "conflicts:", "")
	for i, conflict := range f.Job.Conflicts {
		source := f.Sources[i]
		switch {
		case conflict.Query == "":
			f.set(3, "- "+entry(source), meaning(source))
		case i == 0 && !f.IsSchedule():
			f.block(3, "- query: &"+pairsAnchor, conflict.Query, meaning(source))
		default:
			f.block(3, "- query:", conflict.Query, meaning(source))
		}
		f.name(4, "rule", string(conflict.Rule), "")
		if name, named := conflict.Gap.Text(); named {
			f.name(4, "gap", name, gap)
		} else if source.MaybeGap != "" && conflict.Query == "" && f.TakesConstraints() {
			f.suggest(4, "gap: "+scalar(source.MaybeGap), "if this is "+gap+"; it may take more colors")
		}
	}
	for _, source := range f.Unused {
		source.Before = false // a line of its own cannot have the rule too
		f.suggest(3, "- "+entry(source), "in addition, "+meaning(source))
	}
	if len(f.Job.Params) > 0 {
		f.set(2, "params:", "")
	}
	for _, name := range slices.Sorted(maps.Keys(f.Job.Params)) {
		remark := ""
		if name == discover.ReachParameter && f.Sources[0].Kind == discover.Near {
			remark = "in the unit of the points, or in meters on the globe"
		}
		f.set(3, scalar(name)+": "+flow(f.Job.Params[name]), remark)
	}
	if f.Job.AllowEmpty {
		f.set(2, "allow_empty: true", "accept a label or type that the database has never seen")
	}
}

// entry names a source of the kind Direct, Shared or Path.
func entry(source discover.Source) string {
	return map[discover.Kind]string{discover.Direct: "relationship", discover.Shared: "shared", discover.Path: "match"}[source.Kind] + ": " + scalar(source.Name)
}

func (f *file) write() {
	const prefix = "also label each node with its color, for Neo4j Browser"
	f.set(2, "write:", "")
	if f.IsSchedule() {
		f.name(3, "property", f.Job.Write.Property, "gets each node's color, which is the time at which it starts")
	} else {
		f.name(3, "property", f.Job.Write.Property, "gets each node's color")
	}
	f.name(3, "end", f.Job.Write.End, "gets the time at which it ends")
	if f.name(3, "label_prefix", f.Job.Write.LabelPrefix, prefix); f.Job.Write.LabelPrefix == "" && !f.IsSchedule() {
		f.suggest(3, "label_prefix: "+scalar(f.LabelPrefix), prefix)
	}
}

func (f *file) search() {
	job := f.Job
	f.name(2, "algorithm", string(job.Algorithm), "")
	if job.Budget > 0 {
		f.set(2, "budget: "+duration(job.Budget), "time for the search")
	}
	for _, number := range []struct {
		key   string
		value uint64
	}{{"attempts", uint64(job.Attempts)}, {"seed", job.Seed}, {"workers", uint64(job.Workers)}} {
		if number.value > 0 {
			f.set(2, fmt.Sprintf("%s: %d", number.key, number.value), "")
		}
	}
}

func (f *file) colors() {
	colors := f.Job.Colors
	setting, remark := f.limit()
	if colors.Max == 0 && colors.Capacity == 0 {
		f.suggest(2, "colors: {"+setting+"}", remark)
		return
	}
	f.set(2, "colors:", "")
	if colors.Capacity > 0 {
		f.set(3, "capacity: "+flow(sidecar.ValueOf(colors.Capacity)), "the most that the nodes of one color may weigh together")
	}
	if colors.Max > 0 {
		f.set(3, fmt.Sprintf("max: %d", colors.Max), maxRemark)
	}
	if colors.Max == 0 || f.offersPalette() || f.offersColorNodes() {
		f.suggest(3, setting, remark)
	}
}

func (f *file) time() {
	timing := f.Job.Time
	f.suggest(2, "timezone: Europe/Berlin", "put yours here, for the hours and the plan")
	f.set(2, "time:", "plan in dates and times, from now on")
	f.set(3, "step: "+sidecar.Length(timing.StepLength()).String(), "starts are multiples of this")
	if timing.Unit > 0 {
		f.set(3, "unit: "+timing.Unit.String(), "what a plain number counts")
	}
	if timing.InDays() {
		f.suggest(3, "open: [Mon-Fri]", "the working days")
	} else {
		f.suggest(3, `open: ["Mon-Fri 06:00-22:00"]`, "the working hours")
	}
	f.suggest(3, "pause: true", "a node may stop over closed time, and go on")
	if f.Due != "" {
		f.set(2, "penalties:", "")
		f.set(3, "late: {late: "+scalar(f.Due)+"}", "end as little after this as can be")
	}
}

const maxRemark = "use only the colors from 1 to this"

// limit returns a setting under colors that bounds them, and leaves room for a penalty to work in.
func (f *file) limit() (setting, remark string) {
	highest, evidence := max(f.AmpleColors(), f.HighestNamed, 1), "; a first run shows how many are needed"
	if f.needed > 0 {
		highest, evidence = max(f.needed+(f.needed+3)/4, f.HighestNamed), fmt.Sprintf("; a first try took %d", f.needed)
	}
	switch nodes := f.ColorNodes; {
	case f.offersColorNodes():
		setting = "label: " + scalar(nodes.Label) + ", key: " + scalar(nodes.Key)
		if nodes.Order != "" {
			setting += ", order: " + scalar(nodes.Order)
		}
		if nodes.Capacity != "" && f.TakesConstraints() {
			setting += ", capacity: " + scalar(nodes.Capacity)
		}
		return "nodes: {" + setting + "}", fmt.Sprintf("use the %d %s nodes as the colors%s", nodes.Count, Shown(nodes.Label), evidence)
	case f.offersPalette():
		return "values: " + flow(f.Palette...), "use only these colors; add any that are missing"
	case f.FromZero:
		return fmt.Sprintf("range: {from: 0, to: %d}", min(highest+f.HighestNamed, palette.MaxRange-1)), "use only these colors" + evidence
	}
	return fmt.Sprintf("max: %d", highest), maxRemark + evidence
}

func (f *file) spread() {
	if f.IsSchedule() || !f.TakesConstraints() {
		return
	}
	pairs := "query: *" + pairsAnchor
	if f.Job.Conflicts[0].Query == "" {
		pairs = entry(f.Sources[0])
	}
	f.suggest(2, "penalties:", "keep the colors of conflicting nodes far apart; needs the limit above")
	f.suggest(2, "  spread: {"+pairs+", by_distance: [0, 16, 8, 4, 2, 1]}", "the cost of being 0, 1, 2, ... apart")
}

func (f *file) triggers() {
	f.suggest(2, `schedule: "0 2 * * *"`, `under "ssld serve", look for a better plan at 02:00 every night`)
	f.suggest(2, "watch: 5s", `under "ssld serve", repair the plan when a change breaks it`)
}
