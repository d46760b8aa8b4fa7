package sidecar

import (
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
)

// A Link is the far end of one relationship or row.
type Link struct {
	Node Ref
	// Values holds the Properties of the Scan, in their order. Those beyond its end are null.
	Values []Value
}

// A SharedNode is the near end of the links that a Scan finds on shared nodes.
type SharedNode struct {
	ID string
	// Name is what a message calls it. It is needed only if the scan HasLimits.
	Name string
	// Values holds the HubProperties of the Scan, in their order.
	Values []Value
}

// A ScanCollector takes what one Scan finds, and hands it to each of the scan's entries.
type ScanCollector struct {
	collector *Collector
	shared    string
	entries   []*collectedEntry
	tracker   *missingTracker
	// findsWorkplaces says that the shared nodes are those, whose hours are at an index of their Values, or -1.
	findsWorkplaces bool
	hoursIndex      int
}

// A collectedEntry numbers its nodes by Ref. One that is InGraph keeps no pairs of its own.
type collectedEntry struct {
	Entry
	listed  []coloring.Pair
	hubs    []collectedHub
	inGraph bool
	// countsOutside is set on at most one entry of a scan, so that a link that leads outside the job counts once.
	countsOutside bool

	// gap is the one of the amounts that the graph can hold.
	amounts    []collectedAmount
	gap        collectedAmount
	limitIndex int // into SharedNode.Values, or -1
	// scratch holds the pairs that Amount.in is called on, each of which would otherwise be moved to the heap.
	scratch [2]coloring.Pair
}

// A collectedHub has a name and a limit only in an entry that HasLimit.
type collectedHub struct {
	members []coloring.Member
	name    string
	limit   int
}

// Begin starts on a scan. It must be called once for each, even for one that finds nothing.
func (c *Collector) Begin(scan Scan) *ScanCollector {
	tracker := &missingTracker{key: scan.Key, unseen: slices.Clone(scan.Properties), unseenOnHubs: slices.Clone(scan.HubProperties)}
	s := &ScanCollector{collector: c, shared: scan.Shared, tracker: tracker}
	c.trackers = append(c.trackers, s.tracker)
	for i, entry := range scan.Entries {
		if entry.findsWorkplaces() {
			s.findsWorkplaces, s.hoursIndex = true, slices.Index(scan.HubProperties, entry.Time.Hours)
		}
		if entry.Time != nil && entry.InGraph() {
			c.graphGap = new(entry.gapAmount())
		}
		collected := &collectedEntry{
			Entry: entry, inGraph: entry.InGraph(), countsOutside: i == 0 && !slices.ContainsFunc(scan.Entries, Entry.InGraph),
			gap: collectAmount(entry.gapAmount(), scan),
		}
		for _, amount := range entry.Amounts() {
			collected.amounts = append(collected.amounts, collectAmount(amount, scan))
		}
		limitProperty, _ := entry.AtMost.Text()
		collected.limitIndex = slices.Index(scan.HubProperties, limitProperty)
		if s.entries = append(s.entries, collected); !collected.inGraph {
			c.entries = append(c.entries, collected)
		}
	}
	return s
}

func (e *collectedEntry) gapOf(link Link) Gap { return Gap{e.gap.of(link), e.gap.source()} }

// AddPair records one relationship or row. It does not keep the link's values.
func (s *ScanCollector) AddPair(source Ref, target Link) {
	s.tracker.addPair(s.collector, source, target)
	for _, entry := range s.entries {
		if entry.inGraph {
			s.collector.AddConflict(source, target.Node, entry.gapOf(target))
			continue
		}
		entry.listed = append(entry.listed, s.collector.pair(entry, source, target))
		s.collector.listed++
	}
}

// AddHub records the links from a shared node to nodes of the job. It does not keep the links.
func (s *ScanCollector) AddHub(hub SharedNode, links []Link) {
	if s.tracker.addHub(s.collector, hub, links); s.findsWorkplaces {
		s.addWorkplace(hub, links)
	}
	for _, entry := range s.entries {
		if entry.inGraph {
			members, gaps := make([]Ref, len(links)), make([]Gap, len(links))
			for i, link := range links {
				members[i], gaps[i] = link.Node, entry.gapOf(link)
			}
			s.collector.AddHub(HubLink{ID: hub.ID, Type: s.shared}, members, gaps)
		} else if len(links) > 1 || entry.HasLimit() {
			members := make([]coloring.Member, 0, len(links))
			for _, link := range links {
				own := s.collector.pair(entry, link.Node, link)
				member := coloring.Member{Node: own.Node, Gap: own.Gap, Weight: own.Weight}
				if !entry.Load.IsNull() {
					if member.Load = int(*load.In(&own)); member.Load == 0 {
						continue
					}
				}
				members = append(members, member)
			}
			entry.hubs = append(entry.hubs, collectedHub{members, hub.Name, s.collector.limit(entry, hub)})
		}
	}
}

// addWorkplace numbers the members by Ref.
func (s *ScanCollector) addWorkplace(hub SharedNode, links []Link) {
	added := Workplace{ID: hub.ID, Name: hub.Name}
	if s.hoursIndex >= 0 && s.hoursIndex < len(hub.Values) {
		added.Hours = hub.Values[s.hoursIndex]
	}
	for _, link := range links {
		added.Members = append(added.Members, int(link.Node))
	}
	s.collector.workplaces = append(s.collector.workplaces, added)
}

// sortedWorkplaces has each once, given the index among the snapshot's nodes of each Ref, or -1.
func (c *Collector) sortedWorkplaces(index []int) (all []Workplace) {
	for _, found := range slices.SortedFunc(slices.Values(c.workplaces), func(a, b Workplace) int { return strings.Compare(a.ID, b.ID) }) {
		if len(all) == 0 || all[len(all)-1].ID != found.ID {
			all = append(all, Workplace{ID: found.ID, Name: found.Name, Hours: found.Hours})
		}
		members := &all[len(all)-1].Members
		for _, ref := range found.Members {
			if index[ref] >= 0 {
				*members = append(*members, index[ref])
			}
		}
		slices.Sort(*members)
		*members = slices.Compact(*members)
	}
	return all
}
