package plan

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// NoAudit returns a sidecar.ErrNoAudit with a clause that says why.
func NoAudit(reason string) error { return fmt.Errorf("%w, since %s", sidecar.ErrNoAudit, reason) }

// A Sample is a model with one node for each group of an audit's summary, and no conflicts. The checker judges that node
// for its whole group.
type Sample struct {
	*Model
	groups []sidecar.NodeGroup
}

// NewSample interprets a summary. An audit for faults only may pass over allowed and forbidden values that are no color.
func NewSample(ctx context.Context, job sidecar.Job, summary *sidecar.NodeSummary, faultsOnly bool) (Sample, error) {
	graph, err := coloring.NewBuilder(len(summary.Groups)).Build()
	if err != nil {
		return Sample{}, err
	}
	snapshot := &sidecar.Snapshot{Graph: graph, Pairs: map[string]sidecar.Pairs{}, Colors: summary.Colors}
	for _, entry := range job.Entries() {
		snapshot.Pairs[entry.Key] = sidecar.Pairs{}
	}
	for _, group := range summary.Groups {
		if number, _ := group.Stored.Number(); math.Abs(number) > 1<<53 {
			return Sample{}, NoAudit("a stored number is so large that it is not the same as an integer and as a float")
		}
		snapshot.Nodes = append(snapshot.Nodes, group.Node)
	}
	if len(snapshot.Nodes) == 0 {
		return Sample{}, NoAudit("the job has no nodes")
	}
	m, err := New(ctx, job, snapshot)
	if err != nil {
		return Sample{}, err
	}
	for _, value := range summary.AllowedValues {
		if _, known := m.Colors.Color(value); !known && (!faultsOnly || !m.Colors.CouldHold(value)) {
			return Sample{}, NoAudit("an allowed list has a value that is no color")
		}
	}
	if m.forbidsNoColor && !faultsOnly { // whose warning names each node
		return Sample{}, NoAudit("a forbidden list has a value that is no color")
	}
	return Sample{m, summary.Groups}, nil
}

// Filter says what to look for, in up to limit suspects.
func (s Sample) Filter(limit int) (sidecar.SuspectFilter, error) {
	filter := sidecar.SuspectFilter{Scales: map[string][]sidecar.Mark{}, Limit: limit}
	if most := s.Problem.MaxColors; s.Colors.Len() > 0 && most > 0 && s.Stored.Count() > most {
		return filter, NoAudit("too many colors are in use")
	}
	nodes := 0
	for _, i := range s.NodesAtFault() {
		filter.Groups, nodes = append(filter.Groups, s.groups[i]), nodes+s.groups[i].Size
	}
	if nodes > limit {
		return filter, NoAudit(fmt.Sprintf("%d nodes are at fault", nodes))
	}
	for _, entry := range s.Job.Entries() {
		if !entry.Soft {
			filter.Scales[entry.Key] = s.scale(entry)
		}
	}
	return filter, nil
}

// scale returns where a hard entry measures each stored color, or nil if that is at the stored number.
func (s Sample) scale(entry sidecar.Entry) (marks []sidecar.Mark) {
	positions := s.Problem.Palette
	if entry.Rule == coloring.Before && !s.Colors.ordersByValues(entry) {
		positions = nil
	}
	if entry.By != "" {
		positions = s.Problem.Rules[s.rules.index(entry)].By
	}
	needed := false
	for _, color := range slices.Compact(slices.Sorted(slices.Values(s.Stored))) {
		if color == coloring.None || positions != nil && int(color) > len(positions) {
			continue
		}
		mark := sidecar.Mark{Value: s.Colors.Value(color), Position: float64(color)}
		if positions != nil {
			mark.Position = positions[color-1]
		}
		number, isNumber := mark.Value.Number()
		marks, needed = append(marks, mark), needed || !isNumber || number != mark.Position
	}
	if !needed {
		return nil
	}
	return marks
}

// Suspects interprets what the filter has found. The model is Partial.
func (s Sample) Suspects(ctx context.Context, snapshot *sidecar.Snapshot) (*Model, error) {
	m, err := New(ctx, s.Job, snapshot)
	if err != nil {
		return nil, err
	}
	if !m.Colors.Equal(s.Colors.Palette) {
		return nil, NoAudit("the colors changed during the audit")
	}
	m.Census = &Census{sizes: map[coloring.Color]int{}}
	for i, group := range s.groups {
		m.Census.sizes[s.Stored[i]] += group.Size
		m.Census.TextKeys = m.Census.TextKeys || group.TextKeys
	}
	return m, nil
}
