package style

import (
	"encoding/json"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

// An Order has, by the property that holds them, the keys of a job's colors' nodes and resources as they were first seen. A key's fill
// goes by its place there, so it stays when others come, go or move.
type Order map[string][]sidecar.Value

// ParseOrder reads sidecar.JobState.Fills. What it cannot read is an empty order.
func ParseOrder(text string) Order {
	var order Order
	if json.Unmarshal([]byte(text), &order) != nil || order == nil {
		return Order{}
	}
	return order
}

func (o Order) String() string {
	text, _ := json.Marshal(map[string][]sidecar.Value(o)) // every value has a JSON form
	return string(text)
}

// Extend adds the new keys of a job that palette.Listed has returned, as far as there are fills that were chosen for the eye. It
// reports whether there were any.
func (o Order) Extend(job sidecar.Job) bool {
	known := o[job.Write.Property]
	for _, key := range job.Colors.Values {
		if len(o[job.Write.Property]) < spreadFills && !slices.ContainsFunc(known, key.Equal) {
			o[job.Write.Property] = append(o[job.Write.Property], key)
		}
	}
	return len(o[job.Write.Property]) > len(known)
}

// Of returns a job with its part of the order.
func (o Order) Of(job sidecar.Job) sidecar.Job {
	if job.Colors.Nodes != nil {
		job.Colors.FillOrder = o[job.Write.Property]
	}
	return job
}

// FillOf returns that of a job's color. One that is not in the job's order comes after all that are.
func FillOf(job sidecar.Job, colors palette.Palette, color coloring.Color) RGB {
	if color == coloring.None || job.Colors.FillOrder == nil {
		return Fill(int(max(color-1, 0)))
	}
	if i := slices.IndexFunc(job.Colors.FillOrder, colors.Value(color).Equal); i >= 0 {
		return Fill(i)
	}
	return Fill(len(job.Colors.FillOrder) + int(color) - 1)
}
