package memory

import (
	"context"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// ReadColors implements sidecar.ColorReader.
func (s *Store) ReadColors(_ context.Context, job sidecar.Job) ([]sidecar.ColorNode, error) {
	defer s.lock()()
	return s.colorSet(job).Nodes, nil
}

// colorSet returns nil for a job without colors.nodes.
func (s *Store) colorSet(job sidecar.Job) *sidecar.ColorSet {
	if job.Colors.Nodes == nil {
		return nil
	}
	set, names := &sidecar.ColorSet{}, job.ColorProperties()
	for _, n := range s.nodes {
		if n.is(job.Colors.Nodes.Label) {
			set.Nodes = append(set.Nodes, sidecar.ColorNode{ID: n.id, Key: n.properties[job.Colors.Nodes.Key], Values: pick(n.properties, names)})
		}
	}
	if record := s.jobs[job.Name]; record != nil {
		set.WroteProperty = record.written.Property == job.Write.Property
		set.WroteRelationship = job.Write.Relationship != "" && record.written.Relationship == job.Write.Relationship
	}
	return set
}

// colorLinks returns the relationships that the job writes, by the ID of their node.
func (s *Store) colorLinks(job sidecar.Job) map[string][]sidecar.ColorLink {
	links := map[string][]sidecar.ColorLink{}
	for _, l := range s.links {
		if l.kind == job.Write.Relationship && job.Colors.Nodes != nil && s.node(l.to).is(job.Colors.Nodes.Label) {
			links[l.from] = append(links[l.from], sidecar.ColorLink{ID: l.id, ColorID: l.to})
		}
	}
	return links
}

func (s *Store) writeLinks(job sidecar.Job, updates []sidecar.Update) {
	removed := map[string]bool{}
	for _, update := range updates {
		for _, id := range update.RemoveLinks {
			removed[id] = true
		}
		for i, color := range update.AddLinks {
			var properties Properties
			if i < len(update.LinkLoads) {
				properties = Properties{sidecar.LoadProperty: update.LinkLoads[i]}
			}
			s.relate(update.ID, job.WriteOf(update.Of).Relationship, color, properties)
		}
	}
	s.links = slices.DeleteFunc(s.links, func(l link) bool { return removed[l.id] })
}
