package jobfile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/cypher"
	"github.com/ssld/ssld/sidecar/internal/plancsv"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// checkAssign applies the rules about the kinds of resource.
func (c *jobChecker) checkAssign() {
	var timed string
	for i, name := range c.job.AssignNames() {
		path, kind := []string{"assign", name}, c.job.Assign[name]
		if column := plancsv.Collision(name, c.job.AssignNames()[:i]); !isVisible(name) || strings.Contains(name, ".") {
			c.reject("assign", "a kind's name must be visible text on one line without a point, unlike %.80q", name)
		} else if column != "" {
			c.rejectAt(path[:1], name, "a saved plan has a column for each kind, and %q is taken: choose another name", column)
		}
		if label := kind.Nodes.Label; label == c.job.Nodes.Label || slices.Contains(sidecar.RecordLabels(), label) {
			c.rejectAt(append(path, "nodes"), "label", "%s is the label of the nodes to color, or of ssld's own records: name a label that only the resources have", label)
		}
		if kind.Duration != "" && timed != "" {
			c.rejectAt(path, "duration", "%s has a duration too, and only one kind can decide it: remove one", sidecar.AssignKey(timed))
		} else if kind.Duration != "" {
			timed = name
		}
		c.checkPredicate(sidecar.AssignKey(name)+".nodes.where", kind.Nodes.Where)
		c.checkColorExpressions(append(path, "nodes"), path, c.job.ResourceJob(name).Colors.Nodes)
		c.checkKind(path, kind)
		c.checkKindWrite(append(path, "write"), name)
	}
}

func (c *jobChecker) checkKind(path []string, kind sidecar.Assign) {
	for key, set := range map[string]bool{"optional": kind.Optional, "duration": kind.Duration != ""} {
		if set && kind.Options == "" {
			c.rejectAt(path, key, "%s is about the relationships that options names: add options, such as options: CAN_RUN_ON", key)
		}
	}
	alone := !kind.Alone.IsNull() && kind.Alone.Native() != false
	for key, set := range map[string]bool{"load": kind.Load != "", "alone": alone, "split": kind.Split > 0} {
		if set && kind.Nodes.Capacity == "" {
			c.rejectAt(path, key, "without nodes.capacity a resource takes one node at a time, whatever its load: add a capacity, or remove %s", key)
		}
	}
	switch {
	case kind.Split > 0 && kind.Duration != "":
		c.rejectAt(path, "split", "the parts of a split node run side by side, and so need one duration: remove split or duration")
	case kind.Changeover != nil && kind.Nodes.Capacity != "":
		c.rejectAt(path, "changeover", "a changeover is between nodes that take turns, and these resources have a capacity: remove one of them")
	case kind.Write.Loads != "" && kind.Split == 0:
		c.rejectAt(append(path, "write"), "loads", "loads holds the parts of a split node: add split, or remove it")
	}
}

// writtenProperties lists those of a job's colors, ends, resources and loads.
func writtenProperties(job sidecar.Job) []string {
	names := []string{job.Write.Property, job.Write.End}
	for _, kind := range job.Assign {
		names = append(names, kind.Write.Property, kind.Write.Loads)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// checkKindWrite refuses to write what the job reads, or writes for something else.
func (c *jobChecker) checkKindWrite(path []string, name string) {
	job, write := c.job, c.job.Assign[name].Write
	for key, property := range map[string]string{"property": write.Property, "loads": write.Loads} {
		others := slices.DeleteFunc(writtenProperties(*job), func(other string) bool { return other != property })
		if property != "" && (len(others) > 1 || slices.Contains(job.NodeProperties(), property) || job.Nodes.Compute.Has(property)) {
			c.rejectAt(path, key, "the job also reads or writes %q elsewhere, and the resources would overwrite it: write to another property", property)
		}
	}
	read := map[string][]string{}
	for _, scan := range job.Scans() {
		read[scan.Key] = append(cypher.Types(scan.Match), scan.Relationship+scan.Shared)
	}
	for _, other := range append(job.AssignNames(), "") {
		key, theirs := strings.TrimPrefix(sidecar.AssignKey(other)+".", "assign.."), job.WriteOf(other)
		if read[key+"options"] = []string{job.Assign[other].Options}; other == name {
			continue
		}
		read[key+"write.relationship"] = []string{theirs.Relationship}
		if a, b := write.LabelPrefix, theirs.LabelPrefix; a != "" && b != "" && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a)) {
			c.rejectAt(path, "label_prefix", "%q and the %q of %swrite could spell the same label: choose prefixes of which neither begins the other", a, b, key)
		}
	}
	for key, types := range read {
		if write.Relationship != "" && slices.Contains(types, write.Relationship) {
			c.rejectAt(path, "relationship", "%q is also %s, so each plan would change it: write another type", write.Relationship, key)
		}
	}
}

// checkResourceSettings applies the rules about the of, the load and the changeover of an entry on pairs.
func (c *jobChecker) checkResourceSettings(path []string, entry sidecar.Entry) {
	isPlain := cmp.Or(entry.Rule, coloring.Apart) == coloring.Apart && entry.By == "" && entry.Modulo == 0 && !entry.HasLimit() && entry.Of == ""
	switch name, _ := entry.Load.Text(); {
	case !entry.Load.IsNull() && !entry.HasLimit():
		c.rejectAt(path, "load", "load says how many units a node counts for under at_most: add at_most, or remove load")
	case suggest.Conversion(name) != "":
		c.rejectAt(path, "load", "%.80q is text, and would be read as the name of a property: write the number without quotes", name)
	case entry.Changeover != nil && entry.Soft:
		c.rejectAt(path, "changeover", "a changeover always holds, and has no cost: move this entry to conflicts")
	case entry.Changeover != nil && (!entry.Finder().FindsSharedNodes() || !isPlain):
		c.rejectAt(path, "changeover", "a changeover is between nodes that take turns on a shared node: use shared or a match with n and shared, "+
			"without another rule, by, modulo, at_most or of")
	case entry.Of != "" && entry.Window > 0:
		c.rejectAt(path, "window", "window counts consecutive colors, and of looks at resources: remove one of them")
	}
	c.checkKnownKind(path, entry.Of)
}

func (c *jobChecker) checkKnownKind(path []string, name string) {
	if _, known := c.job.Assign[name]; name != "" && !known {
		c.rejectAt(path, "of", "%.80q is no kind of resource under assign: %sName one of those, or remove of to look at the color", name, suggest.Question(name, c.job.AssignNames()))
	}
}

// checkOf applies the rules about resources to a penalty on single nodes.
func (c *jobChecker) checkOf(path []string, penalty sidecar.Penalty) {
	kind, known := c.job.Assign[penalty.Of]
	switch weight, _ := penalty.Weight.Text(); {
	case penalty.Of == "" && penalty.Mixed != "":
		c.rejectAt(path, "mixed", "mixed is about the nodes in one resource: add of with the name of a kind under assign")
	case penalty.Of == "" && penalty.Split:
		c.rejectAt(path, "split", "split is about a node's resources: add of with the name of a kind under assign")
	case penalty.Of != "" && (penalty.Late != "" || penalty.Shift):
		c.rejectAt(path, "of", "late and shift count colors, and no resources: remove of")
	case penalty.Mixed != "" && weight != "":
		c.rejectAt(path, "weight", "mixed costs a resource and no single node, so its weight must be a number")
	case known && penalty.Mixed != "" && kind.Nodes.Capacity == "":
		c.rejectAt(path, "mixed", "the resources of %s take one node at a time, so nothing is ever mixed: give them a capacity, or remove this", sidecar.AssignKey(penalty.Of))
	case known && penalty.Split && kind.Split == 0:
		c.rejectAt(path, "split", "%s has no split, so no node is ever split: add one there, or remove this", sidecar.AssignKey(penalty.Of))
	}
	c.checkKnownKind(path, penalty.Of)
}
