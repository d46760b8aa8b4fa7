package discover

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// A Resource is a kind that the job could choose from, under a Name.
type Resource struct {
	Name string
	sidecar.Assign
	// Suggested says that the job does without it.
	Suggested bool
}

// proposeResources gives a schedule a kind for each list of options. It suggests those of any other job, and nodes that are named
// like rooms, since it cannot tell whether the plan is to choose among them.
func (s *Survey) proposeResources(p *Proposal) {
	for _, source := range p.Label.Options {
		if label := s.surveyed(source.Hub); label != nil && !source.incoming && !slices.Contains(p.Sources, source) {
			s.addResource(p, label, source)
		}
	}
	for _, label := range s.Labels {
		isUsed := func(source Source) bool { return source.Hub == label.Name || source.Through == label.Name }
		if slices.Contains(roomWords, label.lastWord()) && label != p.Label && !p.IsSchedule() && !slices.ContainsFunc(slices.Concat(p.Label.Sources, p.Label.Options), isUsed) {
			s.addResource(p, label, Source{})
		}
	}
}

func (s *Survey) surveyed(name string) *Label {
	if i := slices.IndexFunc(s.Labels, func(label *Label) bool { return label.Name == name }); i >= 0 {
		return s.Labels[i]
	}
	return nil
}

// addResource passes over a label without a key, and a job whose algorithm could not choose.
func (s *Survey) addResource(p *Proposal, label *Label, options Source) {
	keys := label.identifying(func(property sidecar.PropertyProfile) int { return max(property.Texts, property.Wholes) })
	keys = slices.DeleteFunc(keys, func(property sidecar.PropertyProfile) bool { return hasWord(property.Name, capacityWords) })
	if len(keys) == 0 || !p.TakesConstraints() || slices.ContainsFunc(p.Resources, func(r Resource) bool { return r.Nodes.Label == label.Name }) {
		return
	}
	key := slices.MinFunc(keys, func(a, b sidecar.PropertyProfile) int { return cmp.Compare(keyRank(a.Name), keyRank(b.Name)) }).Name
	r := Resource{Name: jobName(label.Name), Suggested: !p.IsSchedule()}
	r.Nodes, r.Options = sidecar.ResourceNodes{Label: label.Name, Key: key}, options.Name
	if capacity := label.capacity(key); capacity.Present == label.Sampled && r.Suggested {
		r.Nodes.Capacity = capacity.Name
	}
	if p.IsSchedule() && !slices.ContainsFunc(p.Resources, func(other Resource) bool { return other.Duration != "" }) {
		r.Duration = options.timed
	}
	isTaken := func(name string) bool {
		return p.uses(name) || slices.ContainsFunc(p.Label.Properties, func(property sidecar.PropertyProfile) bool { return property.Name == name }) ||
			p.Label.Nodes > p.Label.Sampled && slices.Contains(s.catalog.PropertyKeys, name)
	}
	for n := 1; r.Write.Property == "" || isTaken(r.Write.Property); n++ {
		r.Write.Property = numbered(r.Name, n)
	}
	if p.Resources = append(p.Resources, r); r.Suggested {
		return
	}
	if p.Job.Assign == nil {
		p.Job.Assign = map[string]sidecar.Assign{}
	}
	p.Job.Assign[r.Name] = r.Assign
}

// HasCapacities reports whether some of the Resources hold nodes by their weights.
func (p *Proposal) HasCapacities() bool {
	return slices.ContainsFunc(p.Resources, func(r Resource) bool { return r.Nodes.Capacity != "" })
}
