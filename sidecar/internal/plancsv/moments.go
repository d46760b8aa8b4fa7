package plancsv

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// moments returns the times that a cell may stand for in a job with time. One without an offset is by the job's clocks, which
// show it twice if they go back then, and never if they skip it.
func (r *colorReader) moments(text string) (all []time.Time) {
	text = norm.NFKC.String(strings.TrimPrefix(tidy(text), "'"))
	readings, zone := r.file.order.Read(text), r.palette.Axis().Zone
	if t, ok := sidecar.ParseTime(text); ok {
		readings = []sidecar.Time{t}
	}
	for _, t := range readings {
		switch {
		case !t.Kind().HasDate():
		case t.Kind().HasZone(), r.palette.Axis().Timing.InDays():
			all = append(all, t.In(zone).Instant())
		default:
			for _, shift := range []time.Duration{0, 30 * time.Minute, time.Hour} {
				if at := t.In(zone).Instant().Add(shift); sidecar.NewTime(sidecar.ZonedDateTime, at).Clock().Equal(t.Clock()) {
					all = append(all, at)
				}
			}
		}
	}
	return all
}

// momentOf is colors for a row in a job with time. A cell that could be two times is the one that the node has stored, if it is either.
// A start that lies between two steps, as that of work that has begun, may only stay as it was.
func (r *colorReader) momentOf(e entry, stored sidecar.Value) (color coloring.Color, unedited bool) {
	if !stored.IsNull() && r.names(e.color, stored) {
		color, _ = r.palette.Rounding().Color(stored)
		_, onStep := r.palette.Color(stored)
		return color, !onStep
	}
	if times := r.moments(e.color); len(times) == 1 && slices.ContainsFunc(r.moments(e.planned), times[0].Equal) {
		return r.palette.Axis().Floor(times[0]), true
	}
	return coloring.None, false
}

func (r *colorReader) momentProblem(text string) string {
	if first, second := r.colors(text); second != coloring.None {
		return fmt.Sprintf("the color %.80q may be %s or %s: write the one that is meant in that way", text, r.palette.Value(min(first, second)), r.palette.Value(max(first, second)))
	}
	return fmt.Sprintf("the color %.80q is not %s: correct it, or empty the cell and give --repair to have one chosen", text, r.palette.WhatMomentsAre())
}
