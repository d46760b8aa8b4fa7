package jobfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// checkLengthsOfTime refuses the text that the settings of a job's time could not be decoded from.
func (d *document) checkLengthsOfTime() {
	root, _ := d.root.(map[string]any)
	jobs, _ := root["jobs"].(map[string]any)
	for name, job := range jobs {
		settings, _ := job.(map[string]any)
		timing, _ := settings["time"].(map[string]any)
		for _, key := range []string{"step", "unit", "freeze", "grace"} {
			text, given := timing[key].(string)
			if length, err := sidecar.ParseLength(text); given && (err != nil || length == 0) {
				d.reject([]string{"jobs", name, "time", key}, "%.40q is no length of time above zero and without months: write it as in 30s, 5m, 1h30m or 1d", text)
			}
		}
	}
}

// checkTime applies the rules about time, and about the settings that need it.
func (c *jobChecker) checkTime() {
	job := c.job
	if colors := job.Colors.Nodes; colors != nil && colors.End != "" && colors.Start == "" {
		c.reject("colors.nodes.end", "an end needs a start: add start, with the property that says when each slot begins")
	}
	if job.Time == nil {
		for key, set := range map[string]bool{"nodes.started": job.Nodes.Started != "", "nodes.finished": job.Nodes.Finished != "", "write.end": job.Write.End != ""} {
			if set {
				c.reject(key, "this is about real time, and the job counts in colors: add time, such as time: {step: 5m}, or remove this")
			}
		}
		return
	}
	c.checkTiming(job.Time)
	colors := job.Colors
	for key, set := range map[string]bool{
		"colors.values": colors.Values != nil, "colors.range": colors.Range != nil, "colors.nodes": colors.Nodes != nil, "colors.max": colors.Max > 0,
		"colors.properties": colors.Properties != nil, "colors.within": colors.Within != "", "colors.measure": colors.Measure != "",
	} {
		if set {
			c.reject(key, "with time, the colors are moments: remove this, and limit them with time.from, time.to and time.open")
		}
	}
	if job.Write.LabelPrefix != "" {
		c.reject("write.label_prefix", "with time, nearly each node would get a label of its own: remove this, or label the nodes by their resources under assign")
	}
	if end := job.Write.End; end != "" && (slices.Contains(job.NodeProperties(), end) || job.Nodes.Compute.Has(end) || end == job.Write.Property) {
		c.reject("write.end", "the job also reads or writes %q elsewhere, and the ends would overwrite it: write to another property", end)
	}
	for name, kind := range job.Assign {
		if kind.Closed != "" {
			c.rejectAt([]string{"assign", name}, "closed", "with time, a resource is closed from a start to an end: move this to time.closed, with the columns start, end and resource")
		}
		if strings.EqualFold(name, sidecar.EndName) {
			c.rejectAt([]string{"assign"}, name, "with time, a saved plan has a column of this name: choose another")
		}
	}
	for _, entry := range job.Entries() {
		c.checkEntryInTime(entry)
	}
}

func (c *jobChecker) checkTiming(timing *sidecar.Timing) {
	if step := timing.StepLength(); !timing.InDays() && (step%time.Second != 0 || time.Hour%step != 0) {
		c.reject("time.step", "a step must be whole seconds that divide an hour, such as 1m, 5m or 1h, or else 1d")
	}
	for i, line := range timing.Open {
		if _, err := worktime.ParseHours([]string{line}, timing.InDays()); err != nil {
			c.rejectAt([]string{"time", "open"}, strconv.Itoa(i), "%v", err)
		}
	}
	zone := palette.Zone(*c.job)
	from, hasFrom := worktime.Beginning(sidecar.ValueOf(timing.From), zone)
	to, hasTo := worktime.Ending(sidecar.ValueOf(timing.To), zone)
	for key, bad := range map[string]bool{"time.from": timing.From != "" && !hasFrom, "time.to": timing.To != "" && !hasTo} {
		if bad {
			c.reject(key, "expected a date, or a date with a time, such as 2027-03-29 or 2027-03-29T06:00")
		}
	}
	if hasFrom && hasTo && !from.Before(to) {
		c.reject("time.to", "the end is not after time.from: correct one of them")
	}
}

func (c *jobChecker) checkEntryInTime(entry sidecar.Entry) {
	if entry.Of != "" {
		return
	}
	section, name, _ := strings.Cut(entry.Key, ".")
	path := []string{section, name}
	for key, set := range map[string]bool{"modulo": entry.Modulo > 0, "by_distance": entry.ByDistance} {
		if set {
			c.rejectAt(path, key, "%s counts colors, and with time those are moments: remove it, and use a rule with a gap", key)
		}
	}
	if _, err := entry.Time.Steps(sidecar.ValueOf(int64(entry.Window))); err != nil {
		c.rejectAt(path, "window", "the window is %d, %v", entry.Window, err)
	}
	for _, amount := range entry.Amounts() {
		name, named := amount.Setting.Text()
		_, err := entry.Time.Steps(amount.Setting)
		if amount.Distance && !amount.Setting.IsNull() && err != nil && (!named || looksLikeLength.MatchString(name)) {
			c.rejectAt(path, amount.Key, "this is %.40s, %v", amount.Setting, err)
		}
	}
	least, _ := entry.Time.Steps(entry.Gap)
	if most, err := entry.Time.StepsWithin(entry.MaxGap); err == nil && most < least && entry.Rule == coloring.Before {
		c.rejectAt(path, "max_gap", "max_gap is below gap in whole steps, so no pair could keep both: raise it to at least %s",
			sidecar.Length(time.Duration(least)*entry.Time.StepLength()))
	}
}

// looksLikeLength matches what is more likely a mistaken length than the name of a property.
var looksLikeLength = regexp.MustCompile(`^(-?\d|P-?\d|PT\d)`)

// checkChangeoverTimes refuses the time of a changeover that the job could not read.
func (c *jobChecker) checkChangeoverTimes() {
	for key, changeover := range c.job.Changeovers() {
		_, isText := changeover.Time.Text()
		if timing := c.job.Time; timing == nil && isText {
			c.reject(key+".time", "expected a number of colors without quotes: a length such as 20m needs time in the job")
		} else if timing != nil && !changeover.Time.IsNull() {
			if _, err := timing.Steps(changeover.Time); err != nil {
				c.reject(key+".time", "this is %.40s, %v", changeover.Time, err)
			}
		}
	}
}
