package gantt

import (
	"math"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
)

// A tick marks where a color begins, in percent of the axis.
type tick struct {
	Label string
	Left  float64
}

func (p *Plan) exists(place int) bool { return p.palette.Len() == 0 || place <= p.palette.Len() }

// valueAt returns what is stored for a place. In a broken plan, a task can run past the palette.
func (p *Plan) valueAt(place int) string {
	if !p.exists(place) {
		return "beyond the last color"
	}
	if axis := p.palette.Axis(); axis != nil && axis.Timing.InDays() {
		return axis.Start(coloring.Color(place)).Format("Mon 2 Jan")
	} else if axis != nil {
		return axis.Start(coloring.Color(place)).Format("Mon 2 Jan 15:04")
	}
	return layout.Clip(p.palette.Value(coloring.Color(place)).Plain())
}

// endAt returns what stands for the end of a task or a span, which is its last color, or in real time the moment after that.
func (p *Plan) endAt(end int) string {
	if axis := p.palette.Axis(); axis != nil && !axis.Timing.InDays() {
		return p.valueAt(end)
	}
	return p.valueAt(end - 1)
}

// timeTicks is ticks for real time. They fall on round hours, on midnights or on Mondays by the wall clock.
func (p *Plan) timeTicks(shown span, width int) (ticks []tick) {
	const tickWidth = 130 // pixels
	axis := p.palette.Axis()
	from, to := axis.Start(coloring.Color(shown.first)), axis.Start(coloring.Color(shown.end))
	least, every := max(to.Sub(from)/time.Duration(max(width/tickWidth, 1)), axis.Timing.StepLength()), 7*sidecar.Day
	rounds := []time.Duration{time.Minute, 5 * time.Minute, 15 * time.Minute, 30 * time.Minute, time.Hour, 2 * time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour, sidecar.Day, 2 * sidecar.Day}
	if i := slices.IndexFunc(rounds, func(round time.Duration) bool { return round >= least }); i >= 0 {
		every = rounds[i]
	} else {
		every += least.Truncate(every)
	}
	for clock := sidecar.NewTime(sidecar.LocalDateTime, from).Instant().Truncate(every); ; clock = clock.Add(every) {
		switch at := sidecar.NewTime(sidecar.LocalDateTime, clock).In(axis.Zone).Instant(); {
		case !at.Before(to) && ticks == nil:
			return []tick{{Label: p.valueAt(shown.first)}}
		case !at.Before(to):
			return ticks
		case !at.Before(from):
			place := int(axis.Ceil(at))
			if ticks = append(ticks, tick{p.valueAt(place), shown.percent(place)}); len(ticks) > 1 && (100-shown.percent(place))*float64(width) < 100*tickWidth {
				ticks[len(ticks)-1].Label = ""
			}
		}
	}
}

// ticks returns the closest ticks, 1, 2 or 5 times a power of ten places apart, whose labels have room on an axis of a width.
func (p *Plan) ticks(shown span, width int) []tick {
	if p.palette.Axis() != nil {
		return p.timeTicks(shown, width)
	}
	const letterWidth, minTickWidth = 7.5, 64 // pixels
	placeWidth, zero := float64(width)/float64(shown.end-shown.first), p.placeOfZero()
	for power := 1; ; power *= 10 {
		for _, step := range []int{power, 2 * power, 5 * power} {
			room := float64(step) * placeWidth
			if room < minTickWidth {
				continue
			}
			var ticks []tick
			letters := 0
			for place := shown.first + ((zero-shown.first)%step+step)%step; place < shown.end && p.exists(place); place += step {
				label := p.valueAt(place)
				length := utf8.RuneCountInString(label)
				if len(ticks) > 0 && float64(length+1)*letterWidth > float64(shown.end-place)*placeWidth {
					label = "" // cut off by the end of the axis, it would read as another number
				}
				ticks, letters = append(ticks, tick{label, shown.percent(place)}), max(letters, length)
			}
			if len(ticks) == 0 {
				return []tick{{Label: p.valueAt(shown.first)}}
			}
			if len(ticks) == 1 || float64(letters+2)*letterWidth <= room {
				return ticks
			}
		}
	}
}

// placeOfZero returns where the value 0 would be if the palette went on as it begins, so that ticks fall on round numbers.
// If there is no such place, ticks count from the first.
func (p *Plan) placeOfZero() int {
	if p.palette.Len() == 1 {
		return 1
	}
	first, isNumber := p.palette.Value(1).Number()
	second, _ := p.palette.Value(2).Number()
	if steps := first / (second - first); isNumber && math.Abs(steps-math.Round(steps)) < 1e-6 && math.Abs(steps) < math.MaxInt32 {
		return 1 - int(math.Round(steps))
	}
	return 1
}
