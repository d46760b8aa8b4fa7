package memory

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

var errCypher = fmt.Errorf("%w: the in-memory store runs no Cypher, so it takes neither where nor query", sidecar.ErrBadJob)

// Verify implements sidecar.Reader.
func (s *Store) Verify(_ context.Context, job sidecar.Job) (warnings []string, err error) {
	defer s.lock()()
	if job.Nodes.Where != "" || slices.ContainsFunc(job.Conflicts, func(c sidecar.Conflict) bool { return c.Query != "" }) {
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
	for i, conflict := range job.Conflicts {
		check(fmt.Sprintf("conflicts.%d.relationship", i), "relationship type", conflict.Relationship, s.types)
		check(fmt.Sprintf("conflicts.%d.shared", i), "relationship type", conflict.Shared, s.types)
	}
	return warnings, err
}

// Read implements sidecar.Reader.
func (s *Store) Read(_ context.Context, job sidecar.Job) (*sidecar.Snapshot, error) {
	defer s.lock()()
	collector := sidecar.Collector{NameHub: func(id string) (string, error) {
		return fmt.Sprintf("(:%s) with ID %s", strings.Join(s.node(id).labels, ":"), id), nil
	}}
	for _, n := range s.nodes {
		if !n.is(job.Nodes.Label) {
			continue
		}
		read := sidecar.Node{
			ID: n.id, Key: n.properties[job.Nodes.Key], Stored: n.properties[job.Write.Property],
			Pinned: n.properties[job.Nodes.Pinned], Allowed: n.properties[job.Nodes.Allowed], Weight: n.properties[job.Nodes.Weight],
		}
		for _, label := range n.labels {
			if prefix := job.Write.LabelPrefix; prefix != "" && strings.HasPrefix(label, prefix) && label != job.Nodes.Label {
				read.Labels = append(read.Labels, label)
			}
		}
		collector.AddNode(read)
	}
	for _, conflict := range job.Conflicts {
		for _, l := range s.links {
			if l.kind == conflict.Relationship {
				collector.AddConflict(collector.Ref(l.from), collector.Ref(l.to), l.gap(conflict))
			}
		}
		s.collectHubs(&collector, conflict)
	}
	return collector.Snapshot()
}

func (l link) gap(conflict sidecar.Conflict) sidecar.Gap {
	if name, named := conflict.Gap.Text(); named {
		return sidecar.Gap{Value: l.properties[name], Source: name}
	}
	return sidecar.Gap{Value: conflict.Gap, Source: "gap"}
}

func (s *Store) collectHubs(collector *sidecar.Collector, conflict sidecar.Conflict) {
	members, gaps, others := map[string][]sidecar.Ref{}, map[string][]sidecar.Gap{}, map[string]int{}
	for _, l := range s.links {
		if l.kind != conflict.Shared || l.from == l.to {
			continue
		}
		for hub, end := range map[string]string{l.from: l.to, l.to: l.from} {
			if member := collector.Ref(end); collector.Has(member) {
				members[hub], gaps[hub] = append(members[hub], member), append(gaps[hub], l.gap(conflict))
			} else {
				others[hub]++
			}
		}
	}
	for _, hub := range slices.Sorted(maps.Keys(members)) {
		collector.AddHub(sidecar.HubLink{ID: hub, Type: conflict.Shared}, members[hub], gaps[hub])
		collector.Outside += others[hub]
	}
}
