package discover

import (
	"cmp"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// ColorNodes are nodes that could be a job's colors.
type ColorNodes struct {
	Label, Key, Order, Capacity string
	Count                       int
}

// colorRank is the place among colorWords of the label's last word, since a TimeSlot is a slot and a SlotRequest is not.
// Any other label comes after those.
func (l *Label) colorRank() int {
	if i := slices.Index(colorWords, l.lastWord()); i >= 0 {
		return i
	}
	return len(colorWords)
}

// looksLikeColors reports whether the nodes are named like slots, or else are little more than a time each.
func (l *Label) looksLikeColors() bool {
	if l.Nodes < 2 {
		return false
	}
	hasText := slices.ContainsFunc(l.Properties, func(property sidecar.PropertyProfile) bool { return property.Texts > 0 })
	duration, _ := l.namedDuration()
	return l.colorRank() < len(colorWords) || l.ownTime() != "" && !hasText && duration == ""
}

// identifying returns the properties that tell the sampled nodes apart, and whose values all count under kind.
func (l *Label) identifying(kind func(sidecar.PropertyProfile) int) []sidecar.PropertyProfile {
	return slices.DeleteFunc(slices.Clone(l.Properties), func(property sidecar.PropertyProfile) bool {
		return property.Distinct < l.Sampled || kind(property) < l.Sampled || hasWord(property.Name, historyWords)
	})
}

// ownTime returns a property in which each node has a date or a time of its own, or "". An end is the last choice.
func (l *Label) ownTime() string {
	times := l.identifying(func(property sidecar.PropertyProfile) int { return property.Times })
	if len(times) == 0 {
		return ""
	}
	return times[max(0, slices.IndexFunc(times, func(property sidecar.PropertyProfile) bool { return !hasWord(property.Name, endWords) }))].Name
}

// demoteColorLinks ranks last what only arranges the colors: the order of the slots, and an earlier plan's links to them.
// Such links may still be a label's only conflict, as they are for lectures in fixed slots that need rooms.
func (s *Survey) demoteColorLinks(label *Label) {
	isAssignment := func(source Source) bool {
		return source.Kind == Shared && source.rank == possible &&
			slices.ContainsFunc(s.colorLabels, func(colors *Label) bool { return colors.Name == source.Hub })
	}
	hasOthers := slices.ContainsFunc(label.Sources, func(source Source) bool { return source.rank > unlikely && !isAssignment(source) })
	for i, source := range label.Sources {
		if hasOthers && isAssignment(source) || source.chains && slices.Contains(s.colorLabels, label) {
			label.Sources[i].rank, label.Sources[i].resource = unlikely, false
		}
	}
}

// suggestColorNodes takes the first label that looks like colors, has a key, and has no other part in the job.
func (s *Survey) suggestColorNodes(p *Proposal) {
	if p.IsSchedule() && p.Pinned != "" { // whose numbers are times
		return
	}
	for _, label := range s.colorLabels {
		if label == p.Label || slices.Contains(label.Within, p.Label.Name) || slices.Contains(p.Label.Within, label.Name) ||
			slices.ContainsFunc(p.Sources, func(source Source) bool { return source.Hub == label.Name || source.Through == label.Name }) {
			continue
		}
		if p.ColorNodes = p.colorNodesOf(label); p.ColorNodes != nil {
			return
		}
	}
}

// colorNodesOf returns nil if the label has no key. Otherwise it withdraws the suggestions that name colors by other values.
func (p *Proposal) colorNodesOf(label *Label) *ColorNodes {
	byName := func(a, b sidecar.PropertyProfile) int { return cmp.Compare(keyRank(a.Name), keyRank(b.Name)) }
	wholes := label.identifying(func(property sidecar.PropertyProfile) int { return property.Wholes })
	texts := label.identifying(func(property sidecar.PropertyProfile) int { return property.Texts })
	slices.SortStableFunc(wholes, byName)
	keys := slices.Concat(texts, wholes)
	slices.SortStableFunc(keys, byName)
	hasNumbers := func(name string) bool {
		return slices.ContainsFunc(p.Label.Properties, func(property sidecar.PropertyProfile) bool {
			if len(property.Elements) > 0 {
				_, isNumber := property.Elements[0].Number()
				return property.Name == name && isNumber
			}
			return property.Name == name && property.Wholes > 0
		})
	}
	if slices.ContainsFunc([]string{p.Pinned, p.Allowed, p.Job.Nodes.Pinned, p.Job.Nodes.Allowed}, hasNumbers) {
		keys = slices.Concat(wholes, keys)
	}
	key, order := sidecar.PropertyProfile{Name: label.ownTime()}, ""
	if len(keys) > 0 {
		if key, order = keys[0], label.ownTime(); order == "" && key.Texts > 0 && len(wholes) > 0 {
			order = wholes[0].Name
		}
	}
	if key.Name == "" {
		return nil
	}
	if key.Wholes == 0 || p.Palette != nil || float64(p.HighestNamed) > key.Greatest || key.Least > 1 {
		p.Pinned, p.Allowed, p.Palette = "", "", nil
	}
	return &ColorNodes{Label: label.Name, Key: key.Name, Order: order, Capacity: label.capacity(key.Name).Name, Count: label.Nodes}
}

// capacity returns the first property beside the key that looks like one, if any does.
func (l *Label) capacity(key string) sidecar.PropertyProfile {
	for _, property := range l.Properties {
		if hasWord(property.Name, capacityWords) && property.Numbers == property.Present && property.Least >= 0 && property.Name != key {
			return property
		}
	}
	return sidecar.PropertyProfile{}
}
