package discover

import (
	"context"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// A parent is a kind of node of which each of a label's nodes has one or a few, as an exam has its module and a transceiver its
// cell. The conflicts of the parents may be meant for those nodes.
type parent struct {
	label, kind string
	outgoing    bool
}

// parentIn returns the parent that the relationships of one type lead to, if they look like that.
func (l *Label) parentIn(kind string, sample sidecar.LinkSample) (parent, bool) {
	const mostParents = 3
	links := sample.Links
	if len(links) == 0 || len(links[0].Far.Labels) == 0 || 2*(sample.Outgoing+sample.Incoming) < l.Nodes {
		return parent{}, false
	}
	p := parent{links[0].Far.Labels[0], kind, links[0].Outgoing}
	return p, !slices.ContainsFunc(links, func(link sidecar.SampledLink) bool {
		return link.Outgoing != p.outgoing || degree(link.Near) > mostParents || !slices.Contains(link.Far.Labels, p.label) || slices.Contains(link.Far.Labels, l.Name)
	})
}

// parentsOf returns those of all labels that are parents of one.
func parentsOf(label *Label, all []*Label) []*Label {
	return slices.DeleteFunc(slices.Clone(all), func(other *Label) bool {
		return !slices.ContainsFunc(label.parents, func(p parent) bool { return p.label == other.Name })
	})
}

// findAllSources looks at every label, or else at the first and its parents.
func (s *Survey) findAllSources(ctx context.Context, onlyFirst bool) error {
	find := func(labels []*Label) error {
		return forEach(labels, func(_ int, label *Label) error { return s.findSources(ctx, label) })
	}
	if !onlyFirst {
		return find(s.Labels)
	}
	if err := find(s.Labels[:1]); err != nil {
		return err
	}
	return find(parentsOf(s.Labels[0], s.Labels))
}

// findPaths gives a label without likely conflicts of its own those of its parents. The data cannot tell which of the two is to
// be colored, so its name has to.
func (s *Survey) findPaths(label *Label) {
	if slices.ContainsFunc(label.Sources, func(source Source) bool { return source.rank == likely && source.Kind != Path }) {
		return
	}
	isPlanned := slices.Contains(plannedWords, label.lastWord())
	for _, middle := range parentsOf(label, s.Labels) {
		first := label.parents[slices.IndexFunc(label.parents, func(p parent) bool { return p.label == middle.Name })]
		isFirstStep := func(source Source) bool { return source.Kind == Shared && source.Name == first.kind }
		hasOthers := slices.ContainsFunc(label.Sources, func(source Source) bool { return source.rank > unlikely && source.Kind != Path && !isFirstStep(source) })
		for i, second := range middle.Sources {
			path, found := s.pathBy(label, first, second)
			if !found || slices.Contains(s.colorLabels, middle) {
				continue
			}
			if isPlanned {
				path.rank, middle.Sources[i].isPassedOn = likely, true
			} else if hasOthers {
				path.rank = unlikely
			}
			// A pattern for pairs leaves out those with the same parent.
			if own := slices.IndexFunc(label.Sources, isFirstStep); own >= 0 && second.Kind == Direct && isPlanned {
				label.Sources[own].rank = likely
			}
			label.Sources = append(label.Sources, path)
		}
	}
}

// pathBy returns the source that takes a label's nodes to their parents, and on by one of those's.
func (s *Survey) pathBy(label *Label, first parent, second Source) (path Source, found bool) {
	if second.rank != likely || second.Before || second.Name == first.kind ||
		second.Kind != Direct && (second.Kind != Shared || second.Hub == "" || second.Hub == label.Name) {
		return Source{}, false
	}
	path = second
	path.Kind, path.rank, path.resource, path.Through, path.Step = Path, possible, false, first.label, second.Name
	up := sidecar.PathStep{Type: first.kind, Outgoing: first.outgoing, Label: first.label}
	if second.Kind == Shared {
		path.Name = s.database.Pattern(sidecar.MemberVariable, up, second.lastStep(sidecar.LinkVariable))
		path.toShared = path.Name
		return path, true
	}
	across := sidecar.PathStep{Link: sidecar.LinkVariable, Type: second.Name, Outgoing: true, Label: first.label}
	down := sidecar.PathStep{Type: first.kind, Outgoing: !first.outgoing, Node: sidecar.TargetVariable}
	path.Name = s.database.Pattern(sidecar.SourceVariable, up, across, down)
	return path, true
}

// lastStep leads from a node to a shared node of the source.
func (s Source) lastStep(link string) sidecar.PathStep {
	return sidecar.PathStep{Link: link, Type: s.Name, Outgoing: !s.incoming, Node: sidecar.SharedVariable, Label: s.Hub}
}

// lastWord is the last word of the label's name, in lower case and without the s of a plural.
func (l *Label) lastWord() string {
	words := word.FindAllString(l.Name, -1)
	if len(words) == 0 {
		return ""
	}
	return strings.TrimSuffix(strings.ToLower(words[len(words)-1]), "s")
}

// noteStatuses tells of relationships that may not all count.
func (p *Proposal) noteStatuses() {
	for _, source := range p.Sources {
		if source.status != "" {
			p.note("the relationships %q have the property %q, and the job counts them whatever it says: if only some count, "+
				"give their entry a where, in which they are r", source.linkType(), source.status)
		}
	}
}

// linkType is the type of the relationships that a source of the kind Direct, Shared or Path reads from.
func (s Source) linkType() string {
	if s.Kind == Path {
		return s.Step
	}
	return s.Name
}

// suggestHeadCount proposes a weight, if there is a capacity and each node has many shared nodes, as an exam has students.
func (s *Survey) suggestHeadCount(p *Proposal) {
	i := slices.IndexFunc(p.Sources, func(source Source) bool { return source.toShared != "" && source.rank == likely && source.several })
	if i < 0 || p.Job.Nodes.Weight != "" || p.Job.Colors.Capacity == 0 && !p.HasCapacities() && (p.ColorNodes == nil || p.ColorNodes.Capacity == "") {
		return
	}
	p.HeadCount = &HeadCount{Expression: s.database.CountOf(p.Sources[i].toShared, sidecar.SharedVariable), Of: p.Sources[i].Hub}
	for n := 1; p.HeadCount.Name == "" || p.uses(p.HeadCount.Name) || slices.Contains(s.catalog.PropertyKeys, p.HeadCount.Name); n++ {
		p.HeadCount.Name = numbered("headCount", n)
	}
}

// A HeadCount is a weight that counts a node's shared nodes, whose label it is Of.
type HeadCount struct{ Name, Expression, Of string }
