package sidecar

import (
	"cmp"
	"math"
	"time"

	"github.com/ssld/ssld/coloring"
)

// Timing makes a job's colors moments in its time zone. schemas/job.schema.json documents each field.
type Timing struct {
	Step Length `json:"step"`
	Unit Length `json:"unit"`
	// From and To are dates or times as ParseTime reads them, or "".
	From string   `json:"from"`
	To   string   `json:"to"`
	Open []string `json:"open"`
	// Hours names a list property of the resources and the shared nodes.
	Hours string `json:"hours"`
	// Closed is a query with the columns start and end, and perhaps resource.
	Closed string `json:"closed"`
	// Pause is true, or names a property of the nodes.
	Pause  Value  `json:"pause"`
	Freeze Length `json:"freeze"`
	Grace  Length `json:"grace"`
}

// ClosedKey is the key of Timing.Closed in a job.
const ClosedKey = "time.closed"

// EndName is the Move.Of of a change to Write.End, which is written and recorded as a kind of resource is.
const EndName = "end"

// StepLength returns Step or its default.
func (t *Timing) StepLength() time.Duration { return cmp.Or(time.Duration(t.Step), time.Minute) }

// InDays reports whether the colors are dates.
func (t *Timing) InDays() bool { return t.StepLength() == Day }

// UnitLength returns Unit or its default.
func (t *Timing) UnitLength() time.Duration {
	if t.InDays() {
		return cmp.Or(time.Duration(t.Unit), Day)
	}
	return cmp.Or(time.Duration(t.Unit), time.Minute)
}

// GraceLength returns Grace or its default.
func (t *Timing) GraceLength() time.Duration { return cmp.Or(time.Duration(t.Grace), 15*time.Minute) }

// Steps returns a value that Value.Length takes, rounded up to whole steps.
func (t *Timing) Steps(value Value) (int, error) { return t.steps(value, math.Ceil) }

// StepsWithin is Steps for a length that must not be exceeded, which it rounds down.
func (t *Timing) StepsWithin(value Value) (int, error) { return t.steps(value, math.Floor) }

func (t *Timing) steps(value Value, round func(float64) float64) (int, error) {
	length, err := value.Length(t.UnitLength())
	steps := round(float64(length) / float64(t.StepLength()))
	if steps > float64(coloring.MaxColor)/4 {
		return 0, errTooLong
	}
	return int(steps), err
}

// NeedsNow reports whether what the job may plan depends on the time.
func (j Job) NeedsNow() bool {
	return j.Time != nil || j.Colors.Nodes != nil && j.Colors.Nodes.Start != ""
}

// timingProperties lists those that windows, facts and pauses read from the job's nodes.
func (j Job) timingProperties() []string {
	names := []string{j.Nodes.Earliest, j.Nodes.Latest, j.Nodes.Started, j.Nodes.Finished}
	if j.Time != nil {
		pause, _ := j.Time.Pause.Text()
		names = append(names, pause)
	}
	return names
}

// inTime gives an entry the job's timing. Text that spells a length is then that length, and not the name of a property.
func (j Job) inTime(entry Entry) Entry {
	if j.Time == nil || entry.Of != "" {
		return entry
	}
	entry.Time = j.Time
	for _, setting := range []*Value{&entry.Gap, &entry.MaxGap} {
		if text, isText := setting.Text(); isText {
			if length, err := ParseLength(text); err == nil {
				*setting = ValueOf(Length(length))
			}
		}
	}
	return entry
}

// A ClosedRow is one of Timing.Closed. Without a Resource it is for all.
type ClosedRow struct {
	Start, End Value
	Resource   Reference
}

// A Workplace is a shared node of a hard entry in a job with time, which may have hours and closed times of its own.
type Workplace struct {
	ID, Name string
	Hours    Value
	// Members lists the nodes on it, in increasing order.
	Members []int
}
