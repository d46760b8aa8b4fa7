package jobfile

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// mayReturnGap matches every query that has a column named gap. Only the server can tell whether it does.
var mayReturnGap = regexp.MustCompile(`\bgap\b`)

// checkEntries applies the rules about conflicts and penalties.
func (c *jobChecker) checkEntries() {
	if len(c.job.Conflicts)+len(c.job.Penalties)+len(c.job.Assign) == 0 && c.job.Time == nil {
		c.reject("conflicts", "expected a list with at least one entry, such as [{relationship: CLASHES_WITH}], unless there are penalties, assign or time")
	}
	for i := range c.job.Conflicts {
		entry := c.job.ConflictEntry(i)
		c.checkRule(strings.Split(entry.Key, "."), entry)
	}
	for name, penalty := range c.job.Penalties {
		c.checkPenalty(name, penalty)
	}
	if c.job.ChangesPer != "" && c.job.MaxChanges == nil {
		c.reject("changes_per", "changes_per says what max_changes counts: add max_changes, or remove changes_per")
	}
}

func (c *jobChecker) checkRule(path []string, rule sidecar.Entry) {
	isApart, gapless := cmp.Or(rule.Rule, coloring.Apart) == coloring.Apart, rule.Gap.IsNull() && !mayReturnGap.MatchString(rule.Query)
	least, _ := rule.Gap.Number()
	c.checkFinder(path, rule)
	c.checkResourceSettings(path, rule)
	switch most, constant := rule.MaxGap.Number(); {
	case !rule.MaxGap.IsNull() && rule.Rule != coloring.Before:
		c.rejectAt(path, "max_gap", "max_gap is the longest distance from a source to its target: add rule: before, or remove it")
	case constant && most < least:
		c.rejectAt(path, "max_gap", "max_gap is below gap, so no pair could keep both: raise it to at least %s", rule.Gap)
	case rule.ByDistance && (rule.Rule != "" || !rule.Gap.IsNull() || rule.Directed || rule.HasLimit()):
		c.rejectAt(path, "by_distance", "by_distance takes the place of rule, gap, directed and at_most: keep either it or them")
	case rule.HasLimit() || rule.Window > 0:
		c.checkLimit(path, rule, isApart)
	case rule.Rule == coloring.Together && !rule.Gap.IsNull():
		c.rejectAt(path, "gap", "colors that are together have no gap: remove it, or use the rule exactly")
	case rule.Rule == coloring.Exactly && gapless:
		c.rejectAt(path, "rule", "exactly needs a gap: add gap with a number, or with the name of the property or the column that holds one")
	case rule.Rule == coloring.Before && rule.Finder().FindsSharedNodes():
		c.rejectAt(path, "rule", "before needs a direction, and the nodes on a shared node have none: use relationship, or a match or a query whose source comes first")
	case rule.Modulo > 0 && (rule.Rule == coloring.Before || rule.Directed):
		c.rejectAt(path, "modulo", "remainders go around a circle, on which nothing comes first: remove modulo, or do without before and directed")
	case rule.Directed && !isApart:
		c.rejectAt(path, "directed", "directed is for the rule apart, and this entry has the rule %s: remove one of them", rule.Rule)
	case rule.Directed && gapless:
		c.rejectAt(path, "directed", "directed says which way the gap counts, and this entry has none: add gap, or to put the source first, use rule: before")
	}
	c.checkBy(path, rule)
}

func (c *jobChecker) checkBy(path []string, rule sidecar.Entry) {
	if rule.By == "" || c.job.Colors.Nodes != nil || rule.Of != "" { // whose properties are checked when they are read
		return
	}
	if _, err := c.palette.Scale(rule); err != nil {
		c.rejectAt(path, "by", "%v", err)
	}
}

func (c *jobChecker) checkLimit(path []string, rule sidecar.Entry, isApart bool) {
	switch name, _ := rule.AtMost.Text(); {
	case !rule.HasLimit():
		c.rejectAt(path, "window", "window says over how many colors at_most counts: add at_most, or remove window")
	case !rule.Finder().FindsSharedNodes():
		c.rejectAt(path, "at_most", "at_most counts the nodes on one shared node: use shared in place of relationship or query, or a match that names n and shared")
	case !isApart || !rule.Gap.IsNull() || rule.Directed:
		c.rejectAt(path, "at_most", "at_most takes the place of rule, gap and directed: remove them, or give them an entry of their own")
	case suggest.Conversion(name) != "":
		c.rejectAt(path, "at_most", "%.80q is text, and would be read as the name of a property: write the number without quotes", name)
	}
}

func (c *jobChecker) checkPenalty(name string, penalty sidecar.Penalty) {
	path := []string{"penalties", name}
	if !isVisible(name) {
		c.reject("penalties", "a penalty's name must be visible text on one line, unlike %.80q", name)
	}
	if weight, _ := penalty.Weight.Text(); suggest.Conversion(weight) != "" {
		c.rejectAt(path, "weight", "%.80q is text, and would be read as the name of a property: write the number without quotes, with a point for any decimals", weight)
	}
	switch {
	case penalty.Throughout && (penalty.Color == "" || penalty.Of != ""):
		c.rejectAt(path, "throughout", "throughout adds up the cost of each color that a node occupies: use it with color and without of, or remove it")
	case penalty.Throughout && !c.job.HasDurations():
		c.rejectAt(path, "throughout", "each node occupies one color, so throughout changes nothing: add nodes.duration, or remove it")
	}
	if penalty.OnPairs() {
		c.checkRule(path, c.job.PenaltyEntry(name))
		return
	}
	c.checkOf(path, penalty)
	aboutPairs := map[string]bool{
		"rule": penalty.Rule != "", "by": penalty.By != "" && !penalty.OnMoves(), "modulo": penalty.Modulo > 0, "by_distance": penalty.ByDistance != nil,
		"directed": penalty.Directed, "at_most": penalty.HasLimit(), "window": penalty.Window > 0, "where": penalty.Where != "",
	}
	for _, amount := range (sidecar.Entry{Conflict: penalty.Conflict}).Amounts() { // without the weight, which any penalty has
		aboutPairs[amount.Key] = !amount.Setting.IsNull()
	}
	for key, set := range aboutPairs {
		if set {
			c.rejectAt(path, key, "%s is about pairs, and this penalty is about single nodes: remove it, or move it to an entry with relationship, shared, match or query", key)
		}
	}
	if penalty.Shift && penalty.By != "" {
		c.rejectAt(path, "by", "shift counts places: remove by, or to charge for a change of that property, use change: true")
	} else if penalty.Change {
		c.checkBy(path, c.job.PenaltyEntry(name))
	}
	if slices.Contains(penalty.NodeProperties(), c.job.Write.Property) {
		c.reject("write.property", "%q is also read by penalties.%s, and the colors would overwrite it: write to another property, "+
			"or to keep nodes where they are, use change: true", c.job.Write.Property, name)
	}
	if penalty.Color != "" && c.job.Colors.Nodes == nil && penalty.Of == "" {
		if _, err := c.palette.Costs(penalty.Color); err != nil {
			c.rejectAt(path, "color", "%v", err)
		}
	}
}

// checkColors applies the rules about the palette and its properties.
func (c *jobChecker) checkColors() {
	colors := c.job.Colors
	if colors.Nodes != nil {
		return
	}
	if colors.Range != nil {
		if colors.Values != nil {
			c.reject("colors.range", "range is short for values: keep one of them")
			return
		}
		if err := palette.CheckRange(*colors.Range); err != nil {
			c.reject("colors.range", "%v", err)
			return
		}
	}
	size, source := c.palette.Len(), c.palette.Key()
	if size == 0 {
		size, source = colors.Max, "colors.max"
	}
	for _, name := range slices.Sorted(maps.Keys(colors.Properties)) {
		if size == 0 {
			c.reject("colors.properties", "properties need a fixed set of colors: add colors.max, colors.values or colors.range")
			return
		}
		if length := len(colors.Properties[name]); length != size {
			c.rejectAt([]string{"colors", "properties"}, name, "the length of this list is %d, and %s gives %d colors: list one value for each", length, source, size)
		}
	}
}

// chooseObjective fills in the default of colors.minimize, unless that depends on the gaps in the data.
func (c *jobChecker) chooseObjective() {
	colors, penalized := &c.job.Colors, len(c.job.Penalties) > 0
	hasPalette := colors.Values != nil || colors.Range != nil || colors.Nodes != nil
	if penalized {
		colors.Minimize = cmp.Or(colors.Minimize, coloring.LeastPenalty)
	} else if c.isSchedule() || c.hasGaps() && !hasPalette {
		colors.Minimize = cmp.Or(colors.Minimize, coloring.Span)
	}
	switch {
	case colors.Minimize != coloring.LeastPenalty:
	case !penalized:
		c.reject("colors.minimize", "the job has no penalties to minimize: add some under penalties, or minimize count or span")
	case !hasPalette && colors.Max == 0 && !c.hasDueDates() && c.job.Time == nil:
		c.reject("penalties", "the least penalty needs a limit on the colors: add colors.max, colors.values, colors.range or colors.nodes, "+
			"or set colors.minimize to count or span to put the fewest colors first")
	}
}

func (c *jobChecker) hasGaps() bool {
	return slices.ContainsFunc(c.job.Conflicts, func(conflict sidecar.Conflict) bool { return !conflict.Gap.IsNull() && conflict.Of == "" })
}

// isSchedule reports whether the job has durations or a hard order, and so is about when its last node ends.
func (c *jobChecker) isSchedule() bool {
	return c.job.HasDurations() || len(c.job.Changeovers()) > 0 ||
		slices.ContainsFunc(c.job.Conflicts, func(conflict sidecar.Conflict) bool { return conflict.Rule == coloring.Before && conflict.Of == "" })
}

func (c *jobChecker) hasDueDates() bool {
	return slices.ContainsFunc(c.job.PenaltyNames(), func(name string) bool { return c.job.Penalties[name].Late != "" })
}
