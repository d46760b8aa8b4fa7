package run

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// A region may hold so many relationships, and its shared nodes may make so many pairs. That keeps it within 100 MB.
const maxRegionRelationships, maxRegionPairs = 50_000, 1_000_000

var errRegionTooLarge = notLocal(fmt.Sprintf("the repair needs more of the graph than a local one reads, which is %d relationships, or %d pairs on shared nodes",
	maxRegionRelationships, maxRegionPairs))

// A region is the part of a job's graph that one transaction has read so far. It has all constraints of its expanded
// nodes, and the nodes at the other ends of those.
type region struct {
	reader sidecar.LocalReader
	job    sidecar.Job
	scans  []regionScan
	// nodes has nil for an ID that is no node of the job.
	nodes    map[string]*sidecar.Node
	expanded map[string]bool
	// relationships counts those that were read.
	relationships int
}

// A regionScan is what a region has of one of the job's scans.
type regionScan struct {
	sidecar.Scan
	findsSharedNodes bool
	// pairs holds the relationships of a scan without shared nodes, by their IDs.
	pairs map[string]sidecar.Relationship
	hubs  map[string]*regionHub
}

// A regionHub is a shared node with all its relationships, each turned to lead away from it.
type regionHub struct {
	sidecar.SharedNode
	links map[string]sidecar.Relationship
}

func newRegion(reader sidecar.LocalReader, job sidecar.Job) *region {
	r := &region{reader: reader, job: job, nodes: map[string]*sidecar.Node{}, expanded: map[string]bool{}}
	for _, scan := range job.Scans() {
		r.scans = append(r.scans, regionScan{scan, scan.Finder().FindsSharedNodes(), map[string]sidecar.Relationship{}, map[string]*regionHub{}})
	}
	return r
}

// add reads those of the nodes that the region lacks, without their constraints.
func (r *region) add(ids []string) error {
	var unread []string
	for _, id := range ids {
		if _, read := r.nodes[id]; !read {
			unread, r.nodes[id] = append(unread, id), nil
		}
	}
	if len(unread) == 0 {
		return nil
	}
	nodes, err := r.reader.Nodes(unread)
	for i, node := range nodes {
		r.nodes[node.ID] = &nodes[i]
	}
	return err
}

// expand reads some nodes, as far as the region lacks them, and all their constraints.
func (r *region) expand(ids []string) error {
	if err := r.add(ids); err != nil {
		return err
	}
	fresh := map[string]bool{}
	for _, id := range ids {
		if r.nodes[id] != nil && !r.expanded[id] {
			fresh[id], r.expanded[id] = true, true
		}
	}
	var ends []string
	for _, scan := range r.scans {
		found, err := r.read(scan, fresh)
		if err == nil && scan.findsSharedNodes {
			found, err = r.readHubs(scan, fresh, found)
		}
		if err != nil {
			return err
		}
		for _, link := range found {
			if ends = append(ends, link.From, link.To); !scan.findsSharedNodes {
				scan.pairs[link.ID] = link
			}
		}
	}
	return r.add(ends)
}

func (r *region) read(scan regionScan, ids map[string]bool) ([]sidecar.Relationship, error) {
	if len(ids) == 0 || scan.Query != "" { // which only a trial has
		return nil, nil
	}
	found, err := r.reader.Relationships(scan.Scan, slices.Sorted(maps.Keys(ids)), maxRegionRelationships-r.relationships+1)
	if r.relationships += len(found); err == nil && r.relationships > maxRegionRelationships {
		err = errRegionTooLarge
	}
	return found, err
}

// readHubs reads the shared nodes to which links lead from the members, and returns the relationships of the new ones.
func (r *region) readHubs(scan regionScan, members map[string]bool, links []sidecar.Relationship) ([]sidecar.Relationship, error) {
	fresh := map[string]bool{}
	for _, link := range links {
		for _, link := range scan.fromHub(link) {
			if members[link.To] && scan.hubs[link.From] == nil {
				fresh[link.From] = true
			}
		}
	}
	found, err := r.read(scan, fresh)
	if err != nil || len(found) == 0 {
		return nil, err
	}
	hubs, err := r.reader.SharedNodes(scan.Scan, slices.Sorted(maps.Keys(fresh)))
	for _, hub := range hubs {
		scan.hubs[hub.ID] = &regionHub{hub, map[string]sidecar.Relationship{}}
	}
	for _, link := range found {
		for _, link := range scan.fromHub(link) {
			if hub := scan.hubs[link.From]; hub != nil {
				hub.links[link.ID] = link
			}
		}
	}
	return found, err
}

// fromHub returns a relationship in each direction in which it could lead from a shared node to a node on it.
func (s regionScan) fromHub(link sidecar.Relationship) []sidecar.Relationship {
	turned := sidecar.Relationship{ID: link.ID, From: link.To, To: link.From, Values: link.Values}
	switch {
	case s.Finder().PlainType() == "":
		return []sidecar.Relationship{turned}
	case link.From == link.To:
		return nil
	}
	return []sidecar.Relationship{link, turned}
}

// snapshotWith returns all that the region has read, and some more nodes, as if that were the whole graph.
func (r *region) snapshotWith(nodes []sidecar.Node) (*sidecar.Snapshot, error) {
	for _, node := range r.nodes {
		if node != nil {
			nodes = append(nodes, *node)
		}
	}
	snapshot, err := r.snapshot(nodes)
	if err == nil {
		snapshot.Colors, err = r.reader.Colors()
	}
	return snapshot, err
}

// snapshot returns the graph of the given nodes, with the constraints that the region knows among them.
func (r *region) snapshot(nodes []sidecar.Node) (*sidecar.Snapshot, error) {
	var collector sidecar.Collector
	for _, node := range nodes {
		collector.AddNode(node)
	}
	names, pairs := map[string]string{}, 0
	collector.NameHub = func(id string) (string, error) { return names[id], nil }
	for _, scan := range r.scans {
		found := collector.Begin(scan.Scan)
		for _, link := range scan.pairs {
			found.AddPair(collector.Ref(link.From), sidecar.Link{Node: collector.Ref(link.To), Values: link.Values})
		}
		makesPairs := slices.ContainsFunc(scan.Entries, func(entry sidecar.Entry) bool { return !entry.HasLimit() })
		for _, id := range slices.Sorted(maps.Keys(scan.hubs)) {
			var members []sidecar.Link
			for _, link := range scan.hubs[id].links {
				if member := collector.Ref(link.To); collector.Has(member) {
					members = append(members, sidecar.Link{Node: member, Values: link.Values})
				}
			}
			if makesPairs {
				pairs += len(members) * (len(members) - 1) / 2
			}
			if names[id] = scan.hubs[id].Name; len(members) > 0 {
				found.AddHub(scan.hubs[id].SharedNode, members)
			}
		}
	}
	if pairs > maxRegionPairs {
		return nil, errRegionTooLarge
	}
	return collector.Snapshot()
}

// placeholder returns a node without constraints, which only marks a color as in use.
func placeholder(job sidecar.Job, number int, color sidecar.Value) sidecar.Node {
	id := fmt.Sprintf("color in use %d", number)
	return sidecar.Node{ID: id, Key: sidecar.ValueOf(map[string]any{"opaque": id}), Stored: color, Extras: make([]sidecar.Value, len(job.ExtraProperties()))}
}
