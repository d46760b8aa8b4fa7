package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
)

// A Row is one option, or a stretch of options that say the same, as plain text for people.
type Row struct {
	Colors, Verdict string
	// Penalty is "" for a job without penalties.
	Penalty           string
	Reasons           []string
	Current, Possible bool
	// Options are those that the row stands for, which have the same blockers.
	Options []Option
}

// Rows returns a row for each option. In a long list, neighboring colors with the same reasons share a row if they are
// blocked, or if the penalty changes evenly across them.
func (x NodeExplanation) Rows() (rows []Row) {
	const longList = 60
	for rest := x.Options; len(rest) > 0; {
		length := 1
		for len(x.Options) > longList && length < len(rest) && continues(rest[:length], rest[length]) {
			length++
		}
		rows, rest = append(rows, newRow(rest[:length])), rest[length:]
	}
	return rows
}

func continues(stretch []Option, next Option) bool {
	last := stretch[len(stretch)-1]
	if next.place != last.place+1 || next.Current || last.Current || next.ReasonCount != last.ReasonCount ||
		next.Possible && DescribeResources(next.Resources) != DescribeResources(last.Resources) ||
		!slices.EqualFunc(next.Reasons, last.Reasons, func(a, b Reason) bool { return a.Message == b.Message }) ||
		!slices.EqualFunc(next.BlockedBy, last.BlockedBy, sidecar.Value.Equal) {
		return false
	}
	if !next.Possible || len(stretch) == 1 {
		return true
	}
	step := stretch[1].PenaltyChange - stretch[0].PenaltyChange
	return math.Abs(next.PenaltyChange-last.PenaltyChange-step) <= 1e-9*math.Abs(step)
}

func newRow(stretch []Option) Row {
	first, last := stretch[0], stretch[len(stretch)-1]
	row := Row{Colors: first.Color.String(), Verdict: "no", Penalty: first.describeChange(), Current: first.Current, Possible: first.Possible, Options: stretch}
	if len(stretch) > 1 {
		row.Colors += " to " + last.Color.String()
	}
	if slices.ContainsFunc(stretch, func(o Option) bool { return o.PenaltyChange != first.PenaltyChange }) {
		if !first.Possible { // and so not even
			byChange := func(a, b Option) int { return cmp.Compare(a.PenaltyChange, b.PenaltyChange) }
			first, last = slices.MinFunc(stretch, byChange), slices.MaxFunc(stretch, byChange)
		}
		row.Penalty = signed(first.PenaltyChange) + " to " + signed(last.PenaltyChange)
	}
	if first = stretch[0]; first.Possible {
		row.Verdict = "yes"
	}
	if first.Current {
		row.Verdict += ", its own"
	} else if !slices.ContainsFunc(stretch, func(o Option) bool { return !o.Unused }) {
		row.Verdict += ", unused"
	}
	if first.Possible && len(first.Resources) > 0 {
		row.Verdict += ", with " + DescribeResources(first.Resources)
	}
	row.Reasons = first.describeReasons()
	return row
}

// describeReasons gives the first few in full, and then names the nodes behind the rest.
func (o Option) describeReasons() (lines []string) {
	const maxLines, maxKeys = 4, 10
	shown, others := o.Reasons, slices.Clone(o.BlockedBy)
	if o.ReasonCount > maxLines {
		shown = shown[:maxLines-1]
	}
	for _, reason := range shown {
		lines = append(lines, reason.Message)
		others = slices.DeleteFunc(others, func(key sidecar.Value) bool { return slices.ContainsFunc(reason.Nodes, key.Equal) })
	}
	if len(shown) == o.ReasonCount {
		return lines
	}
	more := fmt.Sprintf("and %d more reasons", o.ReasonCount-len(shown))
	if len(others) > 0 {
		count := len(others) + o.BlockedByCount - len(o.BlockedBy)
		more += ", with " + List(", ", min(len(others), maxKeys), count, func(i int) string { return others[i].String() })
	}
	return append(lines, more)
}

// describeChange gives the total, and where the job has several penalties, those that change.
func (o Option) describeChange() string {
	if o.PenaltyChanges == nil {
		return ""
	}
	var parts []string
	for _, name := range o.PenaltyChanges.Names() {
		if change := o.PenaltyChanges[name]; change != 0 && len(o.PenaltyChanges) > 1 {
			parts = append(parts, name+" "+signed(change))
		}
	}
	if len(parts) == 0 {
		return signed(o.PenaltyChange)
	}
	return fmt.Sprintf("%s (%s)", signed(o.PenaltyChange), strings.Join(parts, ", "))
}

func signed(change float64) string {
	if change > 0 {
		return "+" + amount.Format(change)
	}
	return amount.Format(change)
}
