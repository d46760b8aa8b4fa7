package memory

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/ssld/ssld/sidecar"
)

var errCypher = fmt.Errorf("%w: the in-memory store runs no Cypher, so it takes no where, query, match, compute or fits", sidecar.ErrBadJob)

// Verify implements sidecar.Reader.
func (s *Store) Verify(_ context.Context, job sidecar.Job) (warnings []string, err error) {
	defer s.lock()()
	if job.HasOwnCypher() {
		return nil, errCypher
	}
	check := func(key, kind, name string, known map[string]bool) {
		if name == "" || known[name] || err != nil {
			return
		}
		if unknown := (&sidecar.UnknownNameError{Key: key, Kind: kind, Name: name, Known: slices.Collect(maps.Keys(known))}); !job.AllowEmpty {
			err = unknown
		} else if unknown.IsPattern() {
			warnings = append(warnings, unknown.Error())
		}
	}
	check("nodes.label", "label", job.Nodes.Label, s.labels)
	check("colors.nodes.label", "label", cmp.Or(job.Colors.Nodes, &sidecar.ColorNodes{}).Label, s.labels)
	for _, name := range job.AssignNames() {
		check(sidecar.AssignKey(name)+".nodes.label", "label", job.Assign[name].Nodes.Label, s.labels)
		check(sidecar.AssignKey(name)+".options", "relationship type", job.Assign[name].Options, s.types)
	}
	for _, scan := range job.Scans() {
		check(scan.Key, "relationship type", scan.Relationship+scan.Shared, s.types)
	}
	return warnings, err
}

// Read implements sidecar.Reader.
func (s *Store) Read(_ context.Context, job sidecar.Job) (*sidecar.Snapshot, error) {
	return s.read(job, job.Scans())
}

// read returns the job's nodes, and the pairs of the scans. Without any, it refuses no gap.
func (s *Store) read(job sidecar.Job, scans []sidecar.Scan) (*sidecar.Snapshot, error) {
	defer s.lock()()
	collector := sidecar.Collector{NameHub: func(id string) (string, error) { return s.nameHub(id), nil }}
	extraProperties, links := job.ExtraProperties(), s.colorLinks(job)
	for _, n := range s.nodes {
		if n.is(job.Nodes.Label) {
			collector.AddNode(n.read(job, extraProperties, links[n.id]))
		}
	}
	for _, scan := range scans {
		if scan.Shared != "" {
			s.collectHubs(&collector, scan)
		} else {
			s.collectPairs(&collector, scan)
		}
	}
	snapshot, err := collector.Snapshot()
	if err == nil {
		snapshot.Colors, snapshot.Resources = s.colorSet(job), s.resourceSets(job, snapshot.Nodes)
		if job.NeedsNow() {
			snapshot.Now = time.Now()
		}
	}
	return snapshot, err
}

func (n *node) read(job sidecar.Job, extraProperties []string, links []sidecar.ColorLink) sidecar.Node {
	read := sidecar.Node{
		ID: n.id, Key: n.properties[job.Nodes.Key], Stored: n.properties[job.Write.Property],
		Pinned: n.properties[job.Nodes.Pinned], Allowed: n.properties[job.Nodes.Allowed], Weight: n.properties[job.Nodes.Weight],
		Extras: pick(n.properties, extraProperties), Links: links,
	}
	for _, label := range n.labels {
		if prefix := job.Write.LabelPrefix; prefix != "" && strings.HasPrefix(label, prefix) && label != job.Nodes.Label {
			read.Labels = append(read.Labels, label)
		}
	}
	return read
}

func (s *Store) nameHub(id string) string {
	return fmt.Sprintf("(:%s) with ID %s", strings.Join(s.node(id).labels, ":"), id)
}

func pick(properties Properties, names []string) (values []sidecar.Value) {
	for _, name := range names {
		values = append(values, properties[name])
	}
	return values
}

func (s *Store) collectPairs(collector *sidecar.Collector, scan sidecar.Scan) {
	found := collector.Begin(scan)
	for _, l := range s.links {
		if l.kind == scan.Relationship {
			found.AddPair(collector.Ref(l.from), sidecar.Link{Node: collector.Ref(l.to), Values: pick(l.properties, scan.Properties)})
		}
	}
}

func (s *Store) collectHubs(collector *sidecar.Collector, scan sidecar.Scan) {
	members, others := map[string][]sidecar.Link{}, map[string]int{}
	for _, l := range s.links {
		if l.kind != scan.Shared || l.from == l.to {
			continue
		}
		for hub, end := range map[string]string{l.from: l.to, l.to: l.from} {
			if member := collector.Ref(end); collector.Has(member) {
				members[hub] = append(members[hub], sidecar.Link{Node: member, Values: pick(l.properties, scan.Properties)})
			} else {
				others[hub]++
			}
		}
	}
	found := collector.Begin(scan)
	for _, hub := range slices.Sorted(maps.Keys(members)) {
		found.AddHub(sidecar.SharedNode{ID: hub, Name: s.nameHub(hub), Values: pick(s.node(hub).properties, scan.HubProperties)}, members[hub])
		if scan.Constrains() {
			collector.Outside += others[hub]
		}
	}
}
