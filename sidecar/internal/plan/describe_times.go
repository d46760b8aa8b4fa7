package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
	"github.com/ssld/ssld/sidecar/internal/worktime"
)

// length words a number of colors in the job's unit.
func (w wording) length(places float64) string {
	if timing := w.Job.Time; timing != nil {
		return sidecar.Length(time.Duration(places) * timing.StepLength()).String()
	}
	return amount.Format(places * cmp.Or(w.Colors.ruler().Step, 1))
}

// gap words one of an entry as the job gave it.
func (w wording) gap(entry sidecar.Entry, gap float64) string {
	switch {
	case entry.Time == nil:
		return amount.Format(gap)
	case entry.Rule == coloring.Exactly:
		return w.length(gap)
	}
	return w.length(gap - 1)
}

// own returns a node's value of a property that the job reads, which is null if it names none.
func (w wording) own(node int, property string) sidecar.Value {
	if i := slices.Index(w.Job.ExtraProperties(), property); i >= 0 {
		return w.Nodes[node].Extras[i]
	}
	return sidecar.Value{}
}

// whyNotThen returns the setting behind a fault of a node's time, and a clause that goes with its start. Both are "" for any other fault.
func (w wording) whyNotThen(fault coloring.Fault) (key, clause string) {
	names, node := w.Job.Nodes, fault.Node
	switch limit := coloring.Color(fault.Amount); {
	case fault.Kind == coloring.OffPin && w.IsFact(node) && w.Job.Time != nil:
		return cmp.Or(keyIf(names.Started != "", "nodes.started"), "time"), "would be moved, though it has started at " + w.StoredPlan().startOf(node).String()
	case fault.Kind == coloring.OffPin && w.IsFact(node):
		return "colors.nodes.start", fmt.Sprintf("would leave %s, which has begun", w.Nodes[node].Stored)
	case fault.Kind == coloring.TooEarly && w.Job.Time != nil && w.isFrom(limit):
		return "time.from", "starts before " + w.Job.Time.From
	case fault.Kind == coloring.TooEarly:
		return "nodes.earliest", fmt.Sprintf("starts before its %s, %s", names.Earliest, w.own(node, names.Earliest))
	case fault.Kind == coloring.TooLate && limit == w.lastOfPlan:
		return "time.to", "ends after " + w.Job.Time.To
	case fault.Kind == coloring.TooLate:
		return "nodes.latest", fmt.Sprintf("ends after its %s, %s", names.Latest, w.own(node, names.Latest))
	case fault.Kind == coloring.InThePast && fault.Color == w.Stored[node]:
		return "time.grace", fmt.Sprintf("is overdue: it has no %s, and it is now %s", names.Started, w.now())
	case fault.Kind == coloring.InThePast:
		return "time.grace", "starts in the past: it is now " + w.now()
	case fault.Kind == coloring.Closed && (limit == coloring.None || limit > w.horizon):
		return w.calendarKeys(), "needs more open time than there is up to " + w.Colors.Value(w.horizon).String() + ", which is as far as ssld looks ahead"
	case fault.Kind == coloring.Closed && limit == fault.Color:
		return w.calendarKeys(), "starts in closed time"
	case fault.Kind == coloring.Closed:
		return w.calendarKeys(), fmt.Sprintf("runs into closed time at %s, and may not pause", w.Colors.Value(limit))
	}
	return "", ""
}

func keyIf(set bool, key string) string {
	if set {
		return key
	}
	return ""
}

func (w wording) isFrom(color coloring.Color) bool {
	from, given := worktime.Beginning(sidecar.ValueOf(w.Job.Time.From), w.zone)
	return given && w.Colors.Axis().Ceil(from) == color
}

func (w wording) now() string {
	return sidecar.NewTime(sidecar.ZonedDateTime, w.Now.Truncate(time.Second).In(w.zone)).String()
}

// calendarKeys names the settings that may close a time.
func (w wording) calendarKeys() string {
	timing := w.Job.Time
	return joinKeys(keyIf(timing.Open != nil, "time.open"), keyIf(timing.Hours != "", "time.hours"), keyIf(timing.Closed != "", sidecar.ClosedKey))
}

func joinKeys(keys ...string) string {
	return strings.Join(slices.DeleteFunc(keys, func(key string) bool { return key == "" }), ", ")
}

// closedKey names the settings that may close a resource.
func (w wording) closedKey(k Kind) string {
	if timing := w.Job.Time; timing != nil {
		return joinKeys(keyIf(timing.Hours != "", "time.hours"), keyIf(timing.Closed != "", sidecar.ClosedKey))
	}
	return k.key() + ".closed"
}

// describeRecord tells of a node that is mistimed.
func (w wording) describeRecord(node int) string {
	stored, write := w.StoredPlan(), w.Job.Write
	if value := w.Nodes[node].Stored; !value.Equal(stored.startOf(node)) {
		return fmt.Sprintf("%s has %s = %.80s, and the start that goes with time.step is the %s %s", w.Nodes.Name(node), write.Property, value, w.typeOfTimes(), stored.startOf(node))
	}
	return fmt.Sprintf("%s has %s = %.80s, and from its %s it ends at the %s %s (write.end)", w.Nodes.Name(node), write.End, w.storedEnd(node), write.Property, w.typeOfTimes(), stored.endOf(node))
}

func (w wording) typeOfTimes() string {
	if w.Job.Time.InDays() {
		return "date"
	}
	return "datetime"
}

// describeNoTime words a proof that no start suits a node. It is "" for any other.
func (w wording) describeNoTime(proof *coloring.NoPlanError) string {
	if len(proof.Nodes) == 0 || w.Problem.Latest == nil {
		return ""
	}
	node, names := proof.Nodes[0], w.Job.Nodes
	windowed := w.Problem.Latest[node] != coloring.None || !w.own(node, names.Earliest).IsNull()
	if proof.Obstacle != coloring.NoTimeFits && (!windowed || proof.Obstacle != coloring.EmptyList && proof.Obstacle != coloring.PinNotAllowed) {
		return ""
	}
	keys := joinKeys(keyIf(!w.own(node, names.Earliest).IsNull(), "nodes.earliest"), keyIf(!w.own(node, names.Latest).IsNull(), "nodes.latest"),
		keyIf(!w.Nodes[node].Pinned.IsNull(), "nodes.pinned"), keyIf(!w.Nodes[node].Allowed.IsNull(), "nodes.allowed"), keyIf(w.lastOfPlan != coloring.None, "time.to"))
	if w.Job.Time != nil {
		keys = joinKeys(keys, w.calendarKeys())
	}
	if proof.Obstacle == coloring.NoTimeFits && proof.Color != coloring.None {
		return fmt.Sprintf("no plan exists: %s cannot start before %s, which is too late for it (%s): give it more time, or shorten what comes before it",
			w.Nodes.Name(node), w.colorOrBeyond(proof.Color), keys)
	}
	return fmt.Sprintf("no plan exists: no start is left for %s under %s: give it more time, or shorten it", w.Nodes.Name(node), keys)
}
