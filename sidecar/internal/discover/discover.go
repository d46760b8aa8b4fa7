// Package discover proposes jobs for a database that has none, from counts and bounded samples of its graph.
//
// It goes by shape: which nodes are joined, how many to how many, and whether they form chains. Where two shapes are
// alike, as those of a gap and a weight are, the words in a name decide, and a doubtful setting is only suggested.
package discover

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/ssld/ssld/sidecar"
)

// A Sampler looks at a database without changing it. It must be safe for concurrent use.
type Sampler interface {
	Catalog(ctx context.Context) (sidecar.Catalog, error)
	SampleLabel(ctx context.Context, label string) (sidecar.LabelSample, error)
	SampleType(ctx context.Context, kind string) (labels []string, err error)
	SampleLinks(ctx context.Context, label, kind string) (sidecar.LinkSample, error)
	SampleSpacing(ctx context.Context, label, property string, neighbors int) (float64, error)
	ProfileProperty(ctx context.Context, label, property string, nodes int) (sidecar.PropertyProfile, error)
}

// A Database is a Sampler that also words the Cypher that a job needs.
type Database interface {
	Sampler
	Pattern(start string, steps ...sidecar.PathStep) string
	CountOf(pattern, variable string) string
	NearQuery(label, property, parameter string) string
	ReverseQuery(label, kind, gap string) string
}

// A Survey is what has been seen of a database.
type Survey struct {
	Labels []*Label

	database Database
	catalog  sidecar.Catalog
	// colorLabels are those whose nodes could be colors, the likeliest first, even if Labels leaves them out.
	colorLabels []*Label
}

// A Label is a kind of node that could be colored.
type Label struct {
	Name string
	sidecar.LabelSample
	// Sources lists every way in which its nodes could conflict, the likeliest first.
	Sources []Source
	// Options lists the shared nodes that its nodes choose among, which make no conflicts.
	Options []Source

	parents []parent
}

// Look surveys the user's labels, or only the given one, which is then taken even if it looks like a color's.
func Look(ctx context.Context, database Database, only string) (*Survey, error) {
	catalog, err := database.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	s := &Survey{database: database, catalog: catalog}
	if only != "" {
		s.Labels = []*Label{{Name: only}}
	}
	for _, name := range s.LabelNames() {
		// A plan may have thousands of numbered labels, so those are left out before they cost a statement each.
		if name != only && !isNumber(s.colorOf(name)) {
			s.Labels = append(s.Labels, &Label{Name: name})
		}
	}
	err = forEach(s.Labels, func(_ int, label *Label) (err error) {
		label.LabelSample, err = database.SampleLabel(ctx, label.Name)
		return err
	})
	if err != nil {
		return nil, err
	}
	s.Labels = slices.DeleteFunc(s.Labels, func(label *Label) bool { return label.Name != only && s.isColorLabel(label) })
	s.colorLabels = slices.DeleteFunc(slices.Clone(s.Labels), func(label *Label) bool { return !label.looksLikeColors() })
	slices.SortStableFunc(s.colorLabels, func(a, b *Label) int { return cmp.Compare(a.colorRank(), b.colorRank()) })
	if err := s.findTypes(ctx); err != nil {
		return nil, err
	}
	if err := s.findAllSources(ctx, only != ""); err != nil {
		return nil, err
	}
	s.separateOptions()
	for _, label := range s.Labels {
		s.demoteColorLinks(label)
	}
	for _, label := range s.Labels {
		s.findPaths(label)
	}
	for _, label := range s.Labels {
		for i, source := range label.Sources {
			if source.isPassedOn {
				label.Sources[i].rank = possible
			}
		}
		slices.SortStableFunc(label.Sources, func(a, b Source) int { return cmp.Or(cmp.Compare(b.rank, a.rank), cmp.Compare(b.Links, a.Links)) })
	}
	if only != "" {
		s.Labels = s.Labels[:1]
	}
	return s, nil
}

// LabelNames lists every label in use but those of ssld's records, whether it was surveyed or not.
func (s *Survey) LabelNames() []string {
	return slices.DeleteFunc(slices.Clone(s.catalog.Labels), func(name string) bool { return slices.Contains(sidecar.RecordLabels(), name) })
}

// colorOf returns what follows a prefix that some run has given its color labels, or "".
func (s *Survey) colorOf(label string) string {
	for _, write := range s.catalog.Writes {
		if color, found := strings.CutPrefix(label, write.LabelPrefix); found && write.LabelPrefix != "" {
			return color
		}
	}
	return ""
}

const numberCharacters = "0123456789.-"

func isNumber(text string) bool { return text != "" && strings.Trim(text, numberCharacters) == "" }

// isColorLabel reports whether a label only marks nodes of another, and has either a run's prefix or numbered siblings.
func (s *Survey) isColorLabel(label *Label) bool {
	if len(label.Within) == 0 {
		return false
	}
	if s.colorOf(label.Name) != "" {
		return true
	}
	prefix := strings.TrimRight(label.Name, numberCharacters)
	return prefix != label.Name && slices.ContainsFunc(s.catalog.Labels, func(other string) bool {
		color, found := strings.CutPrefix(other, prefix)
		return found && other != label.Name && isNumber(color)
	})
}

// findTypes adds the types that a label's first nodes do not have, and takes out those that ssld itself writes.
func (s *Survey) findTypes(ctx context.Context) error {
	ends := make([][]string, len(s.catalog.Types))
	err := forEach(s.catalog.Types, func(i int, kind string) (err error) {
		ends[i], err = s.database.SampleType(ctx, kind)
		return err
	})
	for _, label := range s.Labels {
		seen := label.Types
		label.Types = nil
		for i, kind := range s.catalog.Types {
			written := slices.ContainsFunc(s.catalog.Writes, func(write sidecar.Write) bool { return write.Relationship == kind })
			if !written && (slices.Contains(seen, kind) || slices.Contains(ends[i], label.Name)) {
				label.Types = append(label.Types, kind)
			}
		}
	}
	return err
}

func (s *Survey) findSources(ctx context.Context, label *Label) error {
	if label.Nodes < 2 {
		return nil
	}
	for _, kind := range label.Types {
		sample, err := s.database.SampleLinks(ctx, label.Name, kind)
		if err != nil {
			return err
		}
		for _, source := range label.sourcesIn(kind, sample) {
			if source.Kind == Shared && source.Hub != "" {
				source.toShared = s.database.Pattern(sidecar.MemberVariable, source.lastStep(""))
			}
			label.Sources = append(label.Sources, source)
		}
		if found, isParent := label.parentIn(kind, sample); isParent {
			label.parents = append(label.parents, found)
		}
	}
	for _, property := range label.Properties {
		if property.Points < property.Present {
			continue
		}
		spacing, err := s.database.SampleSpacing(ctx, label.Name, property.Name, nearNeighbors)
		if err != nil {
			return err
		}
		if spacing > 0 {
			label.Sources = append(label.Sources, label.nearSource(property.Name, spacing))
		}
	}
	return nil
}

// forEach calls work for a few items at a time, since the server spends longer planning these statements than running
// them. A worker stops at its first error.
func forEach[T any](items []T, work func(int, T) error) error {
	const workers = 4
	var group sync.WaitGroup
	failures := make([]error, workers)
	for worker := range workers {
		group.Go(func() {
			for i := worker; i < len(items) && failures[worker] == nil; i += workers {
				failures[worker] = work(i, items[i])
			}
		})
	}
	group.Wait()
	return cmp.Or(failures...)
}
