package sidecar

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/ssld/ssld/coloring"
)

// An Entry is one of a job's conflicts, or one of its penalties on pairs.
type Entry struct {
	// Key is the entry's path in the job, such as conflicts.0 or penalties.spread.
	Key string
	Conflict
	// Soft marks a penalty, and Weight is then its weight.
	Soft   bool
	Weight Value
	// IgnoresGap marks an entry to which a gap means nothing, even if its query returns one.
	IgnoresGap bool
	// ByDistance marks a penalty that has costs by distance in place of a rule.
	ByDistance bool
	// Time is the job's, if the entry measures in it.
	Time *Timing
}

// ConflictEntry returns the entry for one of Conflicts.
func (j Job) ConflictEntry(index int) Entry {
	conflict := j.Conflicts[index]
	return j.inTime(Entry{Key: "conflicts." + strconv.Itoa(index), Conflict: conflict, IgnoresGap: conflict.Rule == coloring.Together})
}

// PenaltyEntry returns the entry for one of Penalties.
func (j Job) PenaltyEntry(name string) Entry {
	penalty := j.Penalties[name]
	return j.inTime(Entry{
		Key: "penalties." + name, Conflict: penalty.Conflict, Soft: true, Weight: penalty.Weight,
		IgnoresGap: penalty.Rule == coloring.Together || penalty.ByDistance != nil, ByDistance: penalty.ByDistance != nil,
	})
}

// changesKey is the Key of the entry for ChangesPer.
const changesKey = "changes_per"

// ChangesEntry returns the entry by which the shared nodes of ChangesPer are read, if the job has that. It is no rule, and so
// not among Entries. It has a limit of 0, under which a snapshot keeps every shared node and makes no pairs.
func (j Job) ChangesEntry() (entry Entry, has bool) {
	return Entry{Key: changesKey, Conflict: Conflict{Shared: j.ChangesPer, AtMost: ValueOf(int64(0))}}, j.ChangesPer != ""
}

// Entries lists the job's conflicts, and then its penalties on pairs in the order of their names.
func (j Job) Entries() []Entry {
	var entries []Entry
	for i := range j.Conflicts {
		entries = append(entries, j.ConflictEntry(i))
	}
	for _, name := range j.PenaltyNames() {
		if j.Penalties[name].OnPairs() {
			entries = append(entries, j.PenaltyEntry(name))
		}
	}
	return entries
}

// InGraph reports whether the entry only keeps colors apart. Its pairs then belong in Snapshot.Graph, and otherwise in
// Snapshot.Pairs.
func (e Entry) InGraph() bool {
	return !e.Soft && cmp.Or(e.Rule, coloring.Apart) == coloring.Apart && e.By == "" && e.Modulo == 0 && !e.Directed && !e.HasLimit() &&
		e.Of == "" && e.Changeover == nil
}

// SourceKey is the path of the setting that names the entry's pairs, such as conflicts.0.shared.
func (e Entry) SourceKey() string {
	switch {
	case e.Key == changesKey:
		return e.Key
	case e.Relationship != "":
		return e.Key + ".relationship"
	case e.Shared != "":
		return e.Key + ".shared"
	case e.Match != "":
		return e.Key + ".match"
	}
	return e.Key + ".query"
}

// A Scan is one pass over a pattern or a query, which serves all the entries that name it. A store reads each
// of Job.Scans, and hands what it finds to Collector.Begin.
type Scan struct {
	// Key is the SourceKey of the first entry.
	Key string
	// These are its Finder.
	Relationship, Shared, Match, Where, Query string
	// Properties lists what to read from each relationship or row. A column that a query lacks counts as null.
	Properties []string
	// HubProperties lists what to read from each shared node.
	HubProperties []string
	Entries       []Entry
}

// HasLimits reports whether an entry has a limit, or makes its shared nodes workplaces. A store then names each shared node, and
// passes over none for having a single link.
func (s Scan) HasLimits() bool {
	return slices.ContainsFunc(s.Entries, func(e Entry) bool { return e.HasLimit() || e.findsWorkplaces() })
}

// findsWorkplaces reports whether the entry's shared nodes may have hours or closed times.
func (e Entry) findsWorkplaces() bool {
	return e.Time != nil && !e.Soft && e.Time.Hours+e.Time.Closed != "" && e.Finder().FindsSharedNodes()
}

// Constrains reports whether the scan serves a conflict or a penalty. Only then do its links to other nodes than the
// job's count toward Snapshot.Outside.
func (s Scan) Constrains() bool { return s.Key != changesKey }

// Scans lists what a store has to read for the job's pairs, and for ChangesPer.
func (j Job) Scans() []Scan {
	var scans []Scan
	entries := j.Entries()
	if entry, has := j.ChangesEntry(); has {
		entries = append(entries, entry)
	}
	for _, entry := range entries {
		i := slices.IndexFunc(scans, func(scan Scan) bool { return scan.Finder() == entry.Finder() })
		if i < 0 {
			i, scans = len(scans), append(scans, Scan{
				Key: entry.SourceKey(), Relationship: entry.Relationship, Shared: entry.Shared, Match: entry.Match, Where: entry.Where, Query: entry.Query,
			})
		}
		scan := &scans[i]
		scan.Entries = append(scan.Entries, entry)
		for _, amount := range entry.Amounts() {
			if name := amount.Property; name != "" && !slices.Contains(scan.Properties, name) {
				scan.Properties = append(scan.Properties, name)
			}
		}
		if name, named := entry.AtMost.Text(); named && !slices.Contains(scan.HubProperties, name) {
			scan.HubProperties = append(scan.HubProperties, name)
		}
		if entry.findsWorkplaces() && j.Time.Hours != "" && !slices.Contains(scan.HubProperties, j.Time.Hours) {
			scan.HubProperties = append(scan.HubProperties, j.Time.Hours)
		}
	}
	return scans
}
