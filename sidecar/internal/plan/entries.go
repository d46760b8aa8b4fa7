package plan

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"iter"
	"slices"
	"strconv"
	"sync"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// These turn a plan into entries that outlast its read, and back.

// entries yields each node's color and resources. Without details, they have no loads and no ends.
func (p Plan) entries(details bool) iter.Seq[sidecar.PlanEntry] {
	return func(yield func(sidecar.PlanEntry) bool) {
		var own []sidecar.PlanEntry
		for i, node := range p.Nodes {
			name := node.Name()
			if own = append(own[:0], sidecar.PlanEntry{Node: name, Previous: node.Stored}); p.Coloring[i] != coloring.None {
				own[0].Value = p.startOf(i)
			}
			for _, cell := range p.resourceCells(i) {
				entry := sidecar.PlanEntry{Node: name, Of: cell.Name, Value: cell.Value, Previous: cell.Previous}
				if details && cell.Split {
					entry.Loads = cell.Loads
				}
				own = append(own, entry)
			}
			if details && p.Job.Time != nil {
				own = append(own, sidecar.PlanEntry{Node: name, Of: sidecar.EndName, Value: sidecar.ValueOf(p.endOf(i))})
			}
			for _, entry := range own {
				if !yield(entry) {
					return
				}
			}
		}
	}
}

// Whole returns a valid plan as a draft holds it.
func (p Plan) Whole() *sidecar.WholePlan {
	whole := &sidecar.WholePlan{Entries: slices.AppendSeq(make([]sidecar.PlanEntry, 0, len(p.Nodes)*(1+len(p.Kinds))), p.entries(true))}
	slots := p.Job.Colors.Nodes
	if slots == nil {
		return whole
	}
	used := map[coloring.Color]bool{}
	for node, first := range p.Coloring {
		for color := first; color <= max(p.Problem.Last(node, first), first); color++ {
			used[color] = true
		}
	}
	for _, name := range p.Job.ColorProperties() {
		values, _ := p.Colors.Property(name) // which is none if no slot has it
		for i, value := range values {
			if _, isTime := value.Time(); used[coloring.Color(i+1)] && (isTime || name == slots.Start || name == slots.End) {
				whole.SlotTimes = append(whole.SlotTimes, sidecar.PlanEntry{Node: p.Colors.Value(coloring.Color(i + 1)), Of: name, Value: value})
			}
		}
	}
	return whole
}

// Digest stands for the values of some entries, in any order. Null ones do not count.
func Digest(entries iter.Seq[sidecar.PlanEntry]) string {
	var (
		sum  uint64
		text []byte
	)
	add := func(value sidecar.Value) {
		if whole, ok := value.Whole(); ok { // 3 is 3.0
			text = strconv.AppendInt(append(text, 1), whole, 10)
		} else {
			text = append(append(text, 2), value.Plain()...)
		}
	}
	hash := fnv.New64a()
	for entry := range entries {
		if !entry.Value.IsNull() {
			text = append(text[:0], entry.Of...)
			add(entry.Node)
			add(entry.Value)
			hash.Reset()
			hash.Write(text)
			mixed := hash.Sum64() // whose last bytes would otherwise add up, so that a swap of two values could go unseen
			mixed = (mixed ^ mixed>>32) * 0x9e3779b97f4a7c15
			sum += mixed ^ mixed>>29
		}
	}
	return fmt.Sprintf("%016x", sum)
}

// StoredEntries yields the values of the colors and the resources as they are stored, whether or not they are the job's.
func (m *Model) StoredEntries() iter.Seq[sidecar.PlanEntry] {
	return func(yield func(sidecar.PlanEntry) bool) {
		for entry := range m.StoredPlan().entries(false) {
			if entry.Value = entry.Previous; !yield(entry) {
				return
			}
		}
	}
}

// A finder looks up names among some nodes. It needs no index as long as it is asked for them in their order.
type finder struct {
	count, at int
	name      func(int) sidecar.Value
	index     func() map[sidecar.Identity]int
}

func newFinder(count int, name func(int) sidecar.Value) *finder {
	return &finder{count: count, name: name, index: sync.OnceValue(func() map[sidecar.Identity]int {
		index := make(map[sidecar.Identity]int, count)
		for i := range count {
			index[name(i).Identity()] = i
		}
		return index
	})}
}

func (f *finder) find(name sidecar.Value) (node int, found bool) {
	for node = f.at; node < min(f.at+2, f.count); node++ {
		if f.name(node).Equal(name) {
			f.at = node
			return node, true
		}
	}
	if node, found = f.index()[name.Identity()]; found {
		f.at = node
	}
	return node, found
}

// A Match is a plan that was made for another read, with what has happened to it since.
type Match struct {
	Plan
	// Gone names the nodes that have left the job.
	Gone []sidecar.Value
	// Edited tells of the first stored values that differ from both ends of their entries, of which there are EditedCount.
	Edited      []string
	EditedCount int
	// Lost says, for each node whose color is no longer one of the job's, why not.
	Lost map[int]string
}

const maxEditsTold = 20

// WithEntries returns the stored plan with the values of some entries. Nodes that have started since stay as they are.
func (m *Model) WithEntries(entries []sidecar.PlanEntry) (Match, error) {
	match, colors, assignment := Match{Lost: map[int]string{}}, slices.Clone(m.Stored), m.copyAssignment(m.Assigned)
	nodes := newFinder(len(m.Nodes), func(i int) sidecar.Value { return m.Nodes[i].Name() })
	for _, entry := range entries {
		node, found := nodes.find(entry.Node)
		if !found && entry.Of == "" {
			match.Gone = append(match.Gone, entry.Node)
		}
		if !found || entry.Of == sidecar.EndName && m.Job.Time != nil || m.IsFact(node) {
			continue
		}
		stored, property := m.Nodes[node].Stored, m.Job.Write.Property
		if kind := slices.IndexFunc(m.Kinds, func(k Kind) bool { return k.Name == entry.Of }); kind >= 0 {
			k := m.Kinds[kind]
			if stored, property = k.Stored(node), k.Write.Property; !stored.Equal(entry.Value) || !entry.Loads.IsNull() {
				assignment[kind][node] = k.partsOf(entry.Value, entry.Loads)
			}
		} else if entry.Of != "" {
			return match, fmt.Errorf("the plan has %s, which the job no longer has", sidecar.AssignKey(entry.Of))
		} else if colors[node], found = m.Colors.Color(entry.Value); !found {
			match.Lost[node] = fmt.Sprintf("%s would have %s = %.80s, which is no color of the job any more", m.Nodes.Name(node), property, entry.Value)
		}
		if !stored.Equal(entry.Previous) && !stored.Equal(entry.Value) {
			if match.EditedCount++; match.EditedCount <= maxEditsTold {
				match.Edited = append(match.Edited, fmt.Sprintf("%s had %s = %.80s, and now has %.80s", m.Nodes.Name(node), property, entry.Previous, stored))
			}
		}
	}
	p := m.WithPlan(coloring.Plan{Coloring: colors, Assignment: assignment})
	p.divideLoads(colors, assignment)
	match.Plan = p.Aged()
	return match, nil
}

// CheckSlotTimes refuses a plan of which a slot has been given another time.
func (m *Model) CheckSlotTimes(times []sidecar.PlanEntry) error {
	for _, entry := range times {
		color, open := m.Colors.Color(entry.Node)
		if !open || m.Job.Colors.Nodes == nil || !slices.Contains(m.Job.ColorProperties(), entry.Of) {
			continue
		}
		var now sidecar.Value
		if values, _ := m.Colors.Property(entry.Of); values != nil {
			now = values[color-1]
		}
		if !now.Equal(entry.Value) {
			return fmt.Errorf("the %s %.80s had %s = %s, and now has %s", m.Job.Colors.Nodes.Label, entry.Node, entry.Of, entry.Value, now)
		}
	}
	return nil
}

// ViewJob returns a job as it reads a draft in place of the stored plan. A draft has no labels and no relationships.
func ViewJob(job sidecar.Job) sidecar.Job {
	job.Write.LabelPrefix, job.Write.Relationship = "", ""
	kinds := job.Assign
	job.Assign = nil
	for name, kind := range kinds {
		if kind.Write.LabelPrefix, kind.Write.Relationship = "", ""; kind.Split > 0 {
			kind.Write.Loads = cmp.Or(kind.Write.Loads, sidecar.LoadProperty)
		}
		if job.Assign == nil {
			job.Assign = map[string]sidecar.Assign{}
		}
		job.Assign[name] = kind
	}
	return job
}

// Overlay puts the values of some entries in place of those that a snapshot of a ViewJob has.
func Overlay(job sidecar.Job, snapshot *sidecar.Snapshot, entries []sidecar.PlanEntry) {
	nodes := newFinder(len(snapshot.Nodes), func(i int) sidecar.Value { return snapshot.Nodes[i].Name() })
	for _, entry := range entries {
		switch node, found := nodes.find(entry.Node); {
		case !found:
		case entry.Of == "":
			snapshot.Nodes[node].Stored = asStored(entry.Value)
		case snapshot.Resources[entry.Of] != nil:
			holding := &snapshot.Resources[entry.Of].Holdings[node]
			holding.Stored, holding.Loads = asStored(entry.Value), entry.Loads
		case entry.Of == sidecar.EndName && job.Write.End != "":
			extras := snapshot.Nodes[node].Extras
			extras[len(extras)-1] = asStored(entry.Value)
		}
	}
}

// OverlayColumns is Overlay for a stored plan.
func OverlayColumns(job sidecar.Job, stored *sidecar.StoredPlan, entries []sidecar.PlanEntry) {
	nodes, kinds := newFinder(len(stored.Names), func(i int) sidecar.Value { return stored.Names[i] }), job.AssignNames()
	for _, entry := range entries {
		node, found := nodes.find(entry.Node)
		switch kind := slices.Index(kinds, entry.Of); {
		case !found:
		case entry.Of == "":
			stored.Stored[node] = asStored(entry.Value)
		case kind >= 0:
			if stored.Resources[kind][node] = asStored(entry.Value); stored.Loads[kind] != nil {
				stored.Loads[kind][node] = entry.Loads
			}
		case entry.Of == sidecar.EndName && stored.Ends != nil:
			stored.Ends[node] = asStored(entry.Value)
		}
	}
}

// asStored takes a time out of its JSON form.
func asStored(value sidecar.Value) sidecar.Value {
	if t, isTime := value.Time(); isTime {
		return sidecar.ValueOf(t)
	}
	return value
}
