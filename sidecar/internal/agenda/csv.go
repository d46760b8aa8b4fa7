package agenda

import (
	"encoding/csv"
	"io"
	"slices"
	"time"

	"github.com/ssld/ssld/adapters/files/formula"
)

// WriteCSV writes a row for each item, with times in the job's zone. No cell is a formula to a spreadsheet.
func (a *Agenda) WriteCSV(w io.Writer) error {
	rows := [][]string{slices.Concat([]string{"key", "color", "start", "end"}, a.Job.AssignNames(), []string{"changed_at", "change"})}
	for _, item := range a.Items {
		var color, changedAt string
		if !item.Color.IsNull() {
			color = item.Color.Plain()
		}
		if item.Change != "" {
			changedAt = item.ChangedAt.UTC().Format(time.RFC3339)
		}
		start, end := item.Times()
		rows = append(rows, slices.Concat([]string{item.Key.Plain(), color, start, end}, item.Resources, []string{changedAt, item.Change}))
	}
	for _, row := range rows {
		for i, cell := range row {
			row[i] = formula.Escape(cell)
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// Times returns the start and the end in ISO 8601, or "" for both. Of whole days, the end is the last one.
func (item Item) Times() (start, end string) {
	switch {
	case item.Start.IsZero():
		return "", ""
	case item.WholeDays && item.End.After(item.Start):
		return item.Start.Format(time.DateOnly), item.End.Add(-time.Nanosecond).Format(time.DateOnly)
	case item.WholeDays:
		return item.Start.Format(time.DateOnly), item.Start.Format(time.DateOnly)
	}
	return item.Start.Format(time.RFC3339), item.End.Format(time.RFC3339)
}
