package discover

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/ssld/ssld/sidecar"
)

// A Kind says how a Source makes two nodes conflict.
type Kind int

// The kinds.
const (
	Direct Kind = iota // a relationship joins them
	Shared             // both have a relationship with the same third node
	Near               // their points lie close together
	Query              // the user's Cypher returns them
	Path               // a pattern finds them
)

// A rank says how strongly the shape of the data speaks for a source or a job.
type rank int

const (
	unlikely rank = iota // such as the students who share an exam, or a term that all exams are in
	possible             // it can be colored, but alone it is no puzzle, or rests on a guess
	crossing             // each node is on one shared node of each of several kinds, as a lesson has a teacher and a class
	likely
)

// A Source is one way in which the nodes of a label could conflict.
type Source struct {
	Kind Kind
	// Name is the relationship's type, the property with the points, the query or the pattern.
	Name string
	// Links counts the relationships, and Pairs estimates the conflicts.
	Links, Pairs int
	// Hub is the label of the shared nodes, if they have one in common.
	Hub string
	// Through is the label in the middle of a Path that the data suggests, and Step the type by which that label's nodes conflict.
	Through, Step string
	// Before says that the relationships look like an order, and Reversed that they point to what comes first.
	Before, Reversed bool
	// Gap names a property of the relationships that holds a gap, and MaybeGap one that could.
	Gap, MaybeGap string
	// Reach is the distance below which two points conflict.
	Reach float64

	rank rank
	// resource says that the shared nodes could be what the steps of a schedule compete for.
	resource bool
	// several says that some node is on more than one shared node.
	several bool
	// timed names a property of the relationships that looks like a duration.
	timed string
	// chains says that the relationships put the nodes in rows, without a fork or a join.
	chains bool
	// duration names the property that looks like the length of a step in the order.
	duration string
	// incoming says that most relationships point from the shared nodes, and toShared is the pattern that leads to those.
	incoming bool
	toShared string
	// status names a property of the relationships that may say whether each counts.
	status string
	// isPassedOn says that the source is likelier meant for the nodes that have these as their parents.
	isPassedOn bool
	// colors is enough for any one sampled node to differ from all its neighbors.
	colors int
}

const (
	// nearNeighbors is how many others a typical node conflicts with under the proposed reach.
	nearNeighbors = 4
	// largestHub is the most nodes on a shared node that are taken for a conflict, since each needs a color of its own.
	largestHub = 2000
)

// sourcesIn judges the relationships of one type.
func (l *Label) sourcesIn(kind string, sample sidecar.LinkSample) []Source {
	var direct, shared []sidecar.SampledLink
	for _, link := range sample.Links {
		if slices.Contains(link.Far.Labels, l.Name) {
			direct = append(direct, link)
		} else if !slices.ContainsFunc(link.Far.Labels, func(label string) bool { return slices.Contains(sidecar.RecordLabels(), label) }) {
			shared = append(shared, link)
		}
	}
	share := func(links []sidecar.SampledLink) int {
		return (sample.Outgoing + sample.Incoming) * len(links) / len(sample.Links)
	}
	var sources []Source
	if len(direct) > 0 {
		sources = append(sources, l.directSource(kind, direct, max(1, share(direct)/2)))
	}
	if slices.ContainsFunc(shared, func(link sidecar.SampledLink) bool { return link.Members > 1 }) {
		sources = append(sources, l.sharedSource(kind, shared, share(shared)))
	}
	return sources
}

func (l *Label) directSource(kind string, links []sidecar.SampledLink, count int) Source {
	source := Source{Kind: Direct, Name: kind, Links: count, Pairs: count, rank: likely}
	for _, link := range links {
		source.colors = max(source.colors, degree(link.Near)+1)
	}
	source.findGap(links)
	source.findStatus(links)
	steps := stepsOf(links)
	source.Before, source.duration = l.judgeOrder(kind, steps)
	source.chains = steps.formChains()
	source.Reversed = source.Before && hasWord(kind, backwardWords)
	switch {
	case steps.joinTwoKinds():
		source.Before, source.Reversed, source.duration, source.rank = false, false, "", unlikely
	case !source.Before && source.Gap == "" && steps.formTrees():
		source.rank = possible // two colors do for any hierarchy
	}
	return source
}

func (l *Label) sharedSource(kind string, links []sidecar.SampledLink, count int) Source {
	source := Source{Kind: Shared, Name: kind, Links: count}
	var members, largest, incoming int
	var hubs float64 // a shared node turns up in the sample as often as it has members
	degrees, hubLabels := map[string]int{}, slices.Clone(links[0].Far.Labels)
	for _, link := range links {
		members, largest, hubs = members+link.Members, max(largest, link.Members), hubs+1/float64(link.Members)
		degrees[link.Near.ID] = degree(link.Near)
		hubLabels = slices.DeleteFunc(hubLabels, func(label string) bool { return !slices.Contains(link.Far.Labels, label) })
		source.colors = max(source.colors, degree(link.Near)*(link.Members-1)+1)
		if !link.Outgoing {
			incoming++
		}
		source.several = source.several || degree(link.Near) > 1
		for name := range link.Numbers {
			if hasWord(name, durationWords) && !hasWord(name, momentWords) {
				source.timed = min(cmp.Or(source.timed, name), name)
			}
		}
	}
	if hubLabels = slices.DeleteFunc(hubLabels, func(label string) bool { return slices.Contains(l.Within, label) }); len(hubLabels) > 0 {
		source.Hub = hubLabels[0]
	}
	perNode, perHub := 0.0, float64(len(links))/hubs
	for _, own := range degrees {
		perNode += float64(own) / float64(len(degrees))
	}
	source.Pairs = int(min(float64(count)*(float64(members)/float64(len(links))-1), float64(l.Nodes)*float64(l.Nodes-1)) / 2)
	source.findGap(links)
	source.findStatus(links)
	source.MaybeGap = "" // a number on an enrollment is far more often a grade or a year
	source.incoming = 2*incoming > len(links)
	source.resource = largest <= largestHub && perHub < 0.9*float64(l.Nodes)
	switch {
	case !source.resource:
	case perNode < 1.2:
		source.rank = possible
	// Many are joined to many, so either side could be colored. It is usually the side whose shared nodes have few
	// members, which is also the side that is pointed at: a student sits a few exams.
	case perHub <= perNode || source.incoming:
		source.rank = likely
	}
	return source
}

func (l *Label) nearSource(property string, spacing float64) Source {
	// The nodes that were not sampled lie between those that were.
	reach := spacing * math.Sqrt(float64(l.Sampled)/float64(l.Nodes))
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(reach*1.05, 'g', 2, 64), 64) // never below the reach
	return Source{Kind: Near, Name: property, Reach: rounded, Pairs: l.Nodes * nearNeighbors / 2, rank: possible, colors: 8 * nearNeighbors}
}

// findGap looks for a property that is above 0 on every relationship that has it.
func (s *Source) findGap(links []sidecar.SampledLink) {
	least, greatest := map[string]float64{}, map[string]float64{}
	for _, link := range links {
		for name, number := range link.Numbers {
			if _, seen := least[name]; !seen {
				least[name] = number
			}
			least[name], greatest[name] = min(least[name], number), max(greatest[name], number)
		}
	}
	const widest, widestUnnamed = 1000, 10 // above these, a number is more likely a year, an ID or a count
	for _, name := range slices.Sorted(maps.Keys(least)) {
		switch {
		case !(least[name] > 0 && greatest[name] <= widest):
		case isGapName(name):
			s.Gap, s.MaybeGap, s.colors = name, "", s.colors*2*int(math.Ceil(greatest[name]))
			return
		case s.MaybeGap == "" && greatest[name] <= widestUnnamed:
			s.MaybeGap = name
		}
	}
}

func (s *Source) findStatus(links []sidecar.SampledLink) {
	for _, link := range links {
		for _, name := range link.Texts {
			if hasWord(name, statusWords) && (s.status == "" || name < s.status) {
				s.status = name
			}
		}
	}
}

func degree(end sidecar.SampledEnd) int { return end.Outgoing + end.Incoming }
