package discover

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// A Proposal is a complete job, with what else the data suggests for it.
type Proposal struct {
	Candidate
	// Job has one conflict for each of the candidate's sources, in the same order.
	Job sidecar.Job
	// Unused lists the label's other sources, of the kinds Direct and Shared.
	Unused []Source
	// Pinned and Allowed name properties that could serve as those settings, and LabelPrefix is one that
	// no label has. Palette, if set, holds the colors that Allowed needs.
	Pinned, Allowed, LabelPrefix string
	Palette                      []sidecar.Value
	// Due names a property with due dates, for a job with time.
	Due string
	// FromZero says that Pinned needs a color 0.
	FromZero bool
	// HighestNamed is the highest color that Pinned and Allowed name.
	HighestNamed int
	// ColorNodes, if set, could be the colors.
	ColorNodes *ColorNodes
	// Resources lists the kinds that Job.Assign has, or could have.
	Resources []Resource
	// HeadCount, if set, could be the weight.
	HeadCount *HeadCount
	// Notes are those of the Warnings that say what the job leaves out, and so belong in its file too.
	Warnings, Notes []string
}

// ReachParameter names the distance below which two points conflict.
const ReachParameter = "reach"

const (
	// checkedNodes bounds the look at a key, a duration or the property to write, for which a sample would prove too little.
	checkedNodes = 1_000_000
	// Comparing every pair of points takes seconds up to maxUnindexedPoints.
	maxUnindexedPoints = 2000
)

// Propose fills in what the given job leaves open.
func (s *Survey) Propose(ctx context.Context, candidate Candidate, given sidecar.Job) (*Proposal, error) {
	label := candidate.Label
	p := &Proposal{Candidate: candidate, Job: given}
	p.Job.Nodes.Label, p.Job.Conflicts = label.Name, nil
	if p.Job.Name == "" {
		for n := 1; p.Job.Name == "" || slices.Contains(s.catalog.Jobs, p.Job.Name); n++ {
			p.Job.Name = numbered(jobName(label.Name), n)
		}
	} else if slices.Contains(s.catalog.Jobs, p.Job.Name) {
		p.warn("the database has records of a job named %q, whose history and lease this one will share", p.Job.Name)
	}
	for _, source := range candidate.Sources {
		s.addConflict(p, source)
	}
	for _, source := range label.Sources {
		if source.Kind != Near && source.Kind != Path && !source.Reversed && !slices.Contains(candidate.Sources, source) && (source.rank > unlikely || source.resource) {
			p.Unused = append(p.Unused, source)
		}
	}
	for _, choose := range []func(context.Context, *Proposal) error{s.chooseDuration, s.chooseKey, s.chooseProperty} {
		if err := choose(ctx, p); err != nil {
			return nil, err
		}
	}
	s.proposeResources(p)
	p.noteOptions()
	p.noteStatuses()
	if p.Job.Time != nil {
		return p, s.chooseUnused(ctx, p, "end", &p.Job.Write.End)
	}
	s.suggest(p)
	s.suggestColorNodes(p)
	s.suggestHeadCount(p)
	return p, nil
}

// TakesConstraints reports whether the job's algorithm could honor pins, lists, gaps, penalties and resources.
func (p *Proposal) TakesConstraints() bool {
	return p.Job.Algorithm == "" || p.Job.Algorithm == coloring.SSLDPlus
}

func (p *Proposal) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}

func (p *Proposal) note(format string, args ...any) {
	p.warn(format, args...)
	p.Notes = append(p.Notes, p.Warnings[len(p.Warnings)-1])
}

func (s *Survey) addConflict(p *Proposal, source Source) {
	var conflict sidecar.Conflict
	if source.Gap != "" {
		conflict.Gap = sidecar.ValueOf(source.Gap)
	}
	if source.Before {
		conflict.Rule = coloring.Before
	}
	switch {
	case source.Reversed:
		conflict.Query, conflict.Gap = s.database.ReverseQuery(p.Label.Name, source.Name, source.Gap), sidecar.Value{}
	case source.Kind == Direct:
		conflict.Relationship = source.Name
	case source.Kind == Shared:
		conflict.Shared = source.Name
	case source.Kind == Path:
		conflict.Match = source.Name
	case source.Kind == Query:
		conflict.Query = source.Name
	case source.Kind == Near:
		conflict.Query = s.database.NearQuery(p.Label.Name, source.Name, ReachParameter)
		params := map[string]sidecar.Value{ReachParameter: sidecar.ValueOf(source.Reach)}
		if whole, ok := params[ReachParameter].Whole(); ok {
			params[ReachParameter] = sidecar.ValueOf(whole)
		}
		if _, given := p.Job.Params[ReachParameter]; !given {
			p.warn("the distance below which two nodes conflict is a guess: set params.%s, which is %v, to yours", ReachParameter, params[ReachParameter])
		}
		maps.Copy(params, p.Job.Params)
		p.Job.Params = params
		if p.Label.Nodes > maxUnindexedPoints {
			p.warn("the job compares every pair of nodes unless %q has a point index: see CREATE POINT INDEX", source.Name)
		}
	}
	p.Job.Conflicts = append(p.Job.Conflicts, conflict)
}

// profile describes a property on all nodes of a label, or on checkedNodes of them.
func (s *Survey) profile(ctx context.Context, label *Label, name string) (sidecar.PropertyProfile, error) {
	if label.Nodes > label.Sampled && slices.Contains(s.catalog.PropertyKeys, name) {
		return s.database.ProfileProperty(ctx, label.Name, name, checkedNodes)
	}
	if i := slices.IndexFunc(label.Properties, func(property sidecar.PropertyProfile) bool { return property.Name == name }); i >= 0 {
		return label.Properties[i], nil
	}
	return sidecar.PropertyProfile{Name: name}, nil
}

// chooseKey prefers a property with a constraint, then one that is named like a key, then short text.
func (s *Survey) chooseKey(ctx context.Context, p *Proposal) error {
	if p.Job.Nodes.Key != "" {
		return nil
	}
	const longestKey, maxTried = 200, 3
	label := p.Label
	isKey := func(property sidecar.PropertyProfile, nodes int) bool {
		return property.Distinct == nodes && (property.Texts == nodes && property.Longest <= longestKey || property.Wholes == nodes)
	}
	preference := func(property sidecar.PropertyProfile) int {
		for _, name := range append([]string{label.Name}, label.Within...) {
			if slices.Contains(s.catalog.Unique[name], property.Name) {
				return -1
			}
		}
		return keyRank(property.Name)
	}
	keys := slices.DeleteFunc(slices.Clone(label.Properties), func(property sidecar.PropertyProfile) bool {
		return !isKey(property, label.Sampled) || p.uses(property.Name) || s.wasWritten(property.Name)
	})
	slices.SortStableFunc(keys, func(a, b sidecar.PropertyProfile) int {
		return cmp.Or(cmp.Compare(preference(a), preference(b)), cmp.Compare(b.Texts, a.Texts), cmp.Compare(a.Longest, b.Longest))
	})
	for _, key := range keys[:min(len(keys), maxTried)] {
		property, err := s.profile(ctx, label, key.Name)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err != nil { // a small server may lack the memory for this, and a run checks the key anyway
			p.Job.Nodes.Key = key.Name
			p.warn("the key %q was checked on the first %d nodes only: %v", key.Name, label.Sampled, err)
			return nil
		}
		if isKey(property, min(label.Nodes, checkedNodes)) {
			if p.Job.Nodes.Key = key.Name; label.Nodes > checkedNodes && preference(key) >= 0 {
				p.warn("the key %q has no constraint, and was checked on the first %d nodes only", key.Name, checkedNodes)
			}
			return nil
		}
	}
	if label.Nodes > 0 {
		p.warn("no property is present and unique on all the nodes, so the job has no key, and names them by element ID")
	}
	return nil
}

// chooseProperty finds a name under which no node of the label has a value.
func (s *Survey) chooseProperty(ctx context.Context, p *Proposal) error {
	if name := p.Job.Write.Property; name != "" {
		property, err := s.profile(ctx, p.Label, name)
		if property.Present > 0 {
			p.warn("the property %q is in use (nodes with a value: %d): a run takes its values for the stored plan, and may change them", name, property.Present)
		}
		return err
	}
	stem := "color"
	if p.IsSchedule() {
		stem = "start"
	}
	return s.chooseUnused(ctx, p, stem, &p.Job.Write.Property)
}

func (s *Survey) chooseUnused(ctx context.Context, p *Proposal, stem string, setting *string) error {
	for n := 1; ; n++ {
		name := numbered(stem, n)
		if p.uses(name) || p.Label.Nodes > checkedNodes && slices.Contains(s.catalog.PropertyKeys, name) {
			continue
		}
		if property, err := s.profile(ctx, p.Label, name); err != nil || property.Present == 0 {
			*setting = name
			return err
		}
	}
}

func (p *Proposal) uses(property string) bool {
	nodes := p.Job.Nodes
	return slices.Contains([]string{nodes.Key, nodes.Pinned, nodes.Allowed, nodes.Forbidden, nodes.Weight, nodes.Duration, p.Job.Write.Property}, property)
}

func (s *Survey) wasWritten(property string) bool {
	return slices.ContainsFunc(s.catalog.Writes, func(write sidecar.Write) bool { return write.Property == property })
}

// IsSmall reports whether the whole job can be read and colored in a moment.
func (p *Proposal) IsSmall() bool {
	const maxNodes, maxLinks, maxPairs = 50_000, 250_000, 2_000_000
	pairs := 0
	for _, source := range p.Sources {
		unmeasured := source.Kind == Query || source.Kind != Near && source.Links == 0
		if pairs += source.Pairs; (unmeasured || source.Kind == Near) && p.Label.Nodes > maxUnindexedPoints {
			return false
		}
	}
	return p.Label.Nodes <= maxNodes && p.Links() <= maxLinks && pairs <= maxPairs
}

// AmpleColors returns a number of colors that, going by the samples, leaves every node one that its neighbors lack. For
// a schedule it lets the nodes run one after another.
func (p *Proposal) AmpleColors() (colors int) {
	if p.IsSchedule() {
		longest := 1.0
		if i := slices.IndexFunc(p.Label.Properties, func(property sidecar.PropertyProfile) bool { return property.Name == p.Job.Nodes.Duration }); i >= 0 {
			longest = p.Label.Properties[i].Greatest
		}
		return int(min(float64(p.Label.Nodes)*longest, float64(coloring.MaxColor)))
	}
	for _, source := range p.Sources {
		colors += cmp.Or(source.colors, 100)
	}
	return min(colors, int(coloring.MaxColor))
}

// jobName makes a label easy to type as an argument.
func jobName(label string) string {
	words := strings.FieldsFunc(strings.ToLower(label), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return cmp.Or(strings.Join(words, "_"), "job")
}

func numbered(name string, n int) string {
	if n == 1 {
		return name
	}
	return name + "_" + strconv.Itoa(n)
}
