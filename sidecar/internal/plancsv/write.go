// Package plancsv writes a plan as CSV for people to review, and reads it back after a spreadsheet has had it.
package plancsv

import (
	"encoding/csv"
	"io"
	"iter"

	"github.com/ssld/ssld/adapters/files/formula"
	"github.com/ssld/ssld/sidecar"
)

// The names of the columns.
const (
	keyColumn      = "key"
	colorColumn    = "color"
	previousColumn = "previous"
	plannedColumn  = "planned"
)

// A Row is one node of a plan. Previous is the value that is stored. Color and Previous may be null.
type Row struct {
	Key, Color, Previous sidecar.Value
	// End is set in every row of a job with time. It is for people, and is not read back.
	End *sidecar.Value
	// Resources has the same kinds in every row.
	Resources []ResourceCell
}

// Write writes the header and then each row as it comes. The column planned is a copy of color, by which an edit can be
// told later.
func Write(output io.Writer, rows iter.Seq[Row]) error {
	records := csv.NewWriter(output)
	header := []string{keyColumn, colorColumn, previousColumn, plannedColumn}
	var record []string
	for row := range rows {
		color := cell(row.Color)
		record = append(record[:0], cell(row.Key), color, cell(row.Previous), color)
		if row.End != nil {
			if record = append(record, cell(*row.End)); header != nil {
				header = append(header, sidecar.EndName)
			}
		}
		for _, resource := range row.Resources {
			record = append(record, resource.cells()...)
			if header != nil {
				header = append(header, resource.columns()...)
			}
		}
		if header != nil {
			_ = records.Write(header) // an error stays with the writer
		}
		if header = nil; records.Write(record) != nil {
			break
		}
	}
	if header != nil {
		_ = records.Write(header)
	}
	records.Flush()
	return records.Error()
}

// cell is how a value is written. Null is an empty cell.
func cell(value sidecar.Value) string {
	if value.IsNull() {
		return ""
	}
	return formula.Escape(value.Plain())
}
