package memory

import "github.com/ssld/ssld/sidecar"

// resourceSets returns nil for a job without assign.
func (s *Store) resourceSets(job sidecar.Job, nodes []sidecar.Node) (sets map[string]*sidecar.ResourceSet) {
	for name, kind := range job.Assign {
		view := job.ResourceJob(name)
		set := &sidecar.ResourceSet{ColorSet: sidecar.ColorSet{Nodes: s.colorSet(view).Nodes}, Holdings: make([]sidecar.Holding, len(nodes))}
		if record := s.jobs[job.Name]; record != nil {
			for _, written := range record.writtenAssign {
				set.WroteProperty = set.WroteProperty || written.Property == kind.Write.Property
				set.WroteRelationship = set.WroteRelationship || written.Relationship != "" && written.Relationship == kind.Write.Relationship
			}
		}
		var load string
		if kind.Split > 0 {
			load = sidecar.LoadProperty
		}
		links, options := s.resourceLinks(kind, kind.Write.Relationship, load), s.resourceLinks(kind, kind.Options, kind.Duration)
		for i, node := range nodes {
			n := s.node(node.ID)
			own := n.read(view, nil, nil)
			set.Holdings[i] = sidecar.Holding{Stored: own.Stored, Loads: n.properties[kind.Write.Loads], Labels: own.Labels, Links: links[n.id], Options: options[n.id]}
		}
		if sets == nil {
			sets = map[string]*sidecar.ResourceSet{}
		}
		sets[name] = set
	}
	return sets
}

// resourceLinks returns the relationships of a type that lead to a kind's resources, by the ID of their node.
func (s *Store) resourceLinks(kind sidecar.Assign, relationship, property string) map[string][]sidecar.ResourceLink {
	links := map[string][]sidecar.ResourceLink{}
	for _, l := range s.links {
		if l.kind == relationship && s.node(l.to).is(kind.Nodes.Label) {
			links[l.from] = append(links[l.from], sidecar.ResourceLink{ID: l.id, ResourceID: l.to, Amount: l.properties[property]})
		}
	}
	return links
}
