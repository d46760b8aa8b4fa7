// Package roster lists a stored plan's nodes by name and by color. It needs none of the conflicts, so it takes a fraction of
// the time and the memory of a full read.
package roster

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// A Roster is a job's nodes as one transaction read them. It never changes, so any number of goroutines may use it.
type Roster struct {
	Job     sidecar.Job
	Palette palette.Palette
	// Classes has the colors in use, in their order, and the unused ones of a short palette.
	Classes []Class
	// Uncolored counts the nodes whose value is absent, or is no color of the job.
	Uncolored int
	// Unreadable counts the nodes with a weight or a duration that a run refuses. Such a value counts as 1.
	Unreadable int
	// MixedNames reports whether some names are numbers and others are text.
	MixedNames bool

	plan  *sidecar.StoredPlan
	ruler palette.Ruler
	// byName lists the nodes in the order of their names. A node is its index in the plan's columns, and in colors.
	byName []int32
	colors coloring.Coloring
}

// A Node is one line of a roster.
type Node struct {
	Name, Stored, Pinned sidecar.Value
	// End is the value of write.end.
	End sidecar.Value
	// Color is None unless Stored is a color of the job.
	Color  coloring.Color
	Weight float64
	// Duration is in the job's measure, or in its time.unit.
	Duration float64
	// Resources has the stored value and the loads for each of the job's kinds.
	Resources []sidecar.Holding
}

// Read reads the stored plan, whether or not it is valid.
func Read(ctx context.Context, reader sidecar.PlanReader, job sidecar.Job) (*Roster, error) {
	plan, err := reader.ReadPlan(ctx, job)
	if err != nil {
		return nil, err
	}
	count := len(plan.Names)
	r := &Roster{Job: job, Palette: palette.New(job.Colors), plan: plan, byName: make([]int32, count), colors: make(coloring.Coloring, count)}
	if job.Time != nil {
		r.Palette = palette.InTime(job, time.Now(), plan.Stored).Rounding()
	} else if job.Colors.Nodes != nil {
		if r.Palette, err = palette.FromNodes(job, plan.Colors); err != nil {
			return nil, err
		}
	}
	if err := r.Palette.CheckMeasure(job); err != nil {
		return nil, fmt.Errorf("colors.measure: %w", err)
	}
	r.ruler = r.Palette.Ruler(job.Colors.Measure)
	for i, stored := range plan.Stored {
		r.byName[i] = int32(i)
		if r.colors[i], _ = r.Palette.Color(stored); r.colors[i] == coloring.None {
			r.Uncolored++
		}
		_, weightOK := r.weight(int32(i))
		if _, durationOK := r.duration(int32(i)); !weightOK || !durationOK {
			r.Unreadable++
		}
	}
	slices.SortFunc(r.byName, func(a, b int32) int { return plan.Names[a].Compare(plan.Names[b]) })
	r.MixedNames = Mixed(plan.Names)
	return r, r.addClasses()
}

// Mixed reports whether some of the values are numbers and others are text.
func Mixed(values []sidecar.Value) bool {
	numbers, texts := false, false
	for _, value := range values {
		_, isNumber := value.Number()
		_, isText := value.Text()
		numbers, texts = numbers || isNumber, texts || isText
	}
	return numbers && texts
}

// Len returns the number of nodes.
func (r *Roster) Len() int { return len(r.byName) }

// All yields the nodes in the order of their names.
func (r *Roster) All() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for _, node := range r.byName {
			if !yield(r.node(node)) {
				return
			}
		}
	}
}

func (r *Roster) node(i int32) Node {
	node := Node{Name: r.plan.Names[i], Stored: r.plan.Stored[i], Color: r.colors[i], Duration: r.ruler.Step}
	if r.plan.Pinned != nil {
		node.Pinned = r.plan.Pinned[i]
	}
	for kind, column := range r.plan.Resources {
		if node.Resources = append(node.Resources, sidecar.Holding{Stored: column[i]}); r.plan.Loads[kind] != nil {
			node.Resources[kind].Loads = r.plan.Loads[kind][i]
		}
	}
	node.Weight, _ = r.weight(i)
	if r.plan.Ends != nil {
		node.End = r.plan.Ends[i]
	}
	if r.plan.Durations == nil || r.plan.Durations[i].IsNull() {
		return node
	}
	if places, ok := r.ruler.Places(r.plan.Durations[i]); ok && r.Job.Time != nil {
		node.Duration *= float64(places)
	} else if ok {
		node.Duration, _ = r.plan.Durations[i].Number()
	}
	return node
}

func (r *Roster) weight(node int32) (weight float64, ok bool) {
	if r.plan.Weights == nil || r.plan.Weights[node].IsNull() {
		return 1, true
	}
	if weight, ok = r.plan.Weights[node].Number(); !ok || weight < 0 {
		return 1, false
	}
	return weight, true
}

// duration returns how many colors a node occupies.
func (r *Roster) duration(node int32) (places int, ok bool) {
	if axis := r.Palette.Axis(); r.plan.Ends != nil && r.colors[node] != coloring.None { // which has its pauses in it
		if end, isTime := worktime.Ending(r.plan.Ends[node], axis.Zone); isTime {
			return int(max(axis.Ceil(end)-r.colors[node], 0)), true
		}
	}
	if r.plan.Durations == nil {
		return 1, true
	}
	return r.ruler.Places(r.plan.Durations[node])
}

// Highest returns the last color that any node occupies, which may lie beyond the palette.
func (r *Roster) Highest() (highest int) {
	for node, color := range r.colors {
		if color != coloring.None {
			places, _ := r.duration(int32(node))
			highest = max(highest, int(color)+places-1, 1)
		}
	}
	return highest
}

// End returns when the last node of a job with time ends. Without write.end, that leaves out its pauses.
func (r *Roster) End() sidecar.Value {
	if ends := slices.DeleteFunc(slices.Clone(r.plan.Ends), func(end sidecar.Value) bool { return !r.Palette.CouldHold(end) }); len(ends) > 0 {
		return slices.MaxFunc(ends, sidecar.Value.Compare)
	}
	axis := r.Palette.Axis()
	return sidecar.ValueOf(axis.EndValue(axis.Start(coloring.Color(r.Highest() + 1))))
}

// end returns the place after the last one under which a node is listed: those that it occupies, or else its own.
func (r *Roster) end(node int32) int {
	duration, _ := r.duration(node)
	return int(r.colors[node]) + max(duration, 1)
}
