package plan

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

// These are for a job whose slots have times: those that have begun, and those that overlap.

func (m *Model) hasBegun(color coloring.Color) bool {
	return color != coloring.None && int(color) <= len(m.slots) && m.slots[color-1].HasDate() && !m.slots[color-1].Start.After(m.Now)
}

// readBegunSlots makes facts of the nodes in them.
func (b builder) readBegunSlots() (err error) {
	if b.slots, err = b.Colors.Slots(b.zone); err != nil || b.slots == nil {
		return err
	}
	b.facts = make([]fact, len(b.Nodes))
	for node, color := range b.Stored {
		b.facts[node].is = b.hasBegun(color)
	}
	return nil
}

// readSlotTimes follows readResources.
func (b builder) readSlotTimes() error {
	if b.slots == nil {
		return nil
	}
	if err := b.readOverlaps(); err != nil {
		return err
	}
	return b.closeBegunSlots()
}

// readOverlaps keeps each pair that must be apart out of slots that overlap, by one more rule for each of their layers.
func (b builder) readOverlaps() error {
	p, extents := &b.Problem, b.slots.Extents()
	switch {
	case extents == nil:
		return nil
	case b.slots.Repeat():
		b.warn("colors.nodes.start: some slots have the same times of day and no dates, so none counts as overlapping another: give each a date too")
		return nil
	case b.Job.HasDurations() || len(b.Job.Changeovers()) > 0:
		return errors.New("colors.nodes.end: some slots overlap, so a duration or a changeover cannot count consecutive ones: leave out one of each two, or plan with time")
	case len(p.Assign) > 0 && len(extents) > coloring.MaxExtents:
		return fmt.Errorf("colors.nodes.end: some slots overlap, and a job with assign may then have at most %d: leave some out, or plan with time", coloring.MaxExtents)
	case len(p.Assign) > 0:
		p.Extents = extents
	}
	apart := rules{{Entry: sidecar.Entry{Key: overlapKey}}}
	for node := range b.Nodes {
		for other := range p.Graph.Neighbors(node) {
			if node < other {
				apart[0].Listed = append(apart[0].Listed, coloring.Pair{Node: node, Other: other})
			}
		}
	}
	for _, rule := range b.rules {
		if rule.HasLimit() && rule.By == "" && rule.Modulo == 0 && rule.Window <= 1 || rule.Directed && rule.By == "" {
			apart = append(apart, rule)
		}
	}
	for _, layer := range palette.Layers(extents) {
		for _, rule := range apart {
			added := coloring.Rule{By: layer, Pairs: slices.Clone(rule.Listed), Groups: rule.Groups, AtMost: rule.Limits}
			if rule.Directed {
				added.Pairs, added.Groups = allPairs(coloring.Rule{Pairs: rule.Listed, Groups: rule.Groups}), nil
			}
			for i := range added.Pairs {
				added.Pairs[i].Gap = 0
			}
			rule.overlaps = true
			p.Rules, b.rules = append(p.Rules, added), append(b.rules, rule)
		}
	}
	for _, entry := range b.Job.Entries() {
		if entry.Soft && entry.Of == "" && entry.By == "" && !entry.ByDistance && (entry.Rule == "" || entry.Rule == coloring.Apart) {
			b.warn("%s: a penalty does not count two slots that overlap as one: give them a common property, and name that under by", entry.Key)
		}
	}
	return nil
}

const overlapKey = "colors.nodes.end"

// Repeats reports whether a fault of a rule for overlapping slots is one that the plain rule has reported already.
func (p Plan) Repeats(fault coloring.Fault) bool {
	return fault.Of == 0 && fault.Kind == coloring.NotApart && p.rules[fault.Rule].overlaps && p.Coloring[fault.Node] == p.Coloring[fault.Other]
}

// closeBegunSlots pins the facts, keeps all other nodes out of their slots, and drops what the facts break among themselves.
func (b builder) closeBegunSlots() (err error) {
	p := &b.Problem
	var begun []coloring.Color
	for color := range coloring.Color(len(b.slots)) {
		if b.hasBegun(color + 1) {
			begun = append(begun, color+1)
		}
	}
	if begun == nil {
		return nil
	}
	p.Pinned, p.Forbidden = filled(p.Pinned, len(b.Nodes)), filled(p.Forbidden, len(b.Nodes))
	var unpinned []int
	for node, color := range b.Stored {
		if b.IsFact(node) {
			if p.Pinned[node], p.Forbidden[node] = color, nil; p.Allowed != nil {
				p.Allowed[node] = nil
			}
			if p.Latest != nil {
				p.Earliest[node], p.Latest[node] = coloring.None, coloring.None
			}
			continue
		}
		if p.Forbidden[node] = append(p.Forbidden[node], begun...); b.hasBegun(p.Pinned[node]) {
			unpinned, p.Pinned[node] = append(unpinned, node), coloring.None
		}
		if p.Latest != nil && p.Latest[node] != coloring.None && int(p.Latest[node]) <= len(begun) && begun[p.Latest[node]-1] == p.Latest[node] {
			unpinned, p.Latest[node] = append(unpinned, node), coloring.None
		}
	}
	if unpinned != nil {
		b.warn("the pin or the latest slot of %s has begun, so the plan does without it", b.Nodes.names(slices.Compact(unpinned)))
	}
	return b.spareBegun()
}

// spareBegun makes the facts keep all rules among themselves.
func (b builder) spareBegun() (err error) {
	p, facts := &b.Problem, make(coloring.Coloring, len(b.Nodes))
	for node, color := range b.Stored {
		if b.IsFact(node) {
			facts[node] = color
		}
	}
	stored := p.With(b.Assigned)
	stored.MaxChanges = nil
	count, example, ofResources := 0, "", map[int]bool{}
	for fault := range coloring.Check(stored, facts) {
		if fault.Kind == coloring.Uncolored || fault.Kind == coloring.Unassigned {
			continue
		}
		if count++; count == 1 {
			model := *b.Model
			model.Problem = stored
			example = model.words().describe(fault, facts)
		}
		switch {
		case fault.Of > 0:
			ofResources[NodesOf(fault)[len(NodesOf(fault))-1]] = true
		case fault.Kind == coloring.OverLimit:
			rule := &p.Rules[fault.Rule]
			rule.Groups = slices.Clone(rule.Groups)
			rule.Groups[fault.Group] = slices.DeleteFunc(slices.Clone(rule.Groups[fault.Group]), func(m coloring.Member) bool { return facts[m.Node] == fault.Color })
		case fault.Kind == coloring.OverCapacity:
			if p.Weights == nil {
				p.Weights = slices.Repeat([]float64{1}, len(b.Nodes))
			}
			for node, color := range facts {
				if color != coloring.None && color <= fault.Color && fault.Color <= stored.Last(node, color) {
					p.Weights[node] = 0
				}
			}
		}
	}
	b.holdResources(func(node int) bool { return !ofResources[node] })
	if count > 0 {
		b.warn("nodes in slots that have begun break rules, and stay as they are (faults: %d): %s", count, example)
	}
	*p, err = WithoutOthersFaults(*p, facts, func(node int) bool { return !b.IsFact(node) })
	return err
}
