package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A failure says why a solver has no cost to show.
type failure string

const (
	noPlan  failure = "no plan"
	overrun failure = "overran"
	crashed failure = "failed"
	refused failure = "refused"
	invalid failure = "invalid"
	skipped failure = "not run"
	unknown failure = "unknown"
)

// A score is the verified cost of a plan, unless there is a failure.
type score struct {
	cost    int
	failure failure
}

// compare puts lower costs first, and failures last.
func (s score) compare(other score) int {
	return cmp.Or(cmp.Compare(s.failure, other.failure), cmp.Compare(s.cost, other.cost))
}

func (s score) String() string { return notation(strconv.Itoa).score(s) }

// A shortfall says by how many percent a cost misses a record.
type shortfall func(cost int) float64

func above(record int) shortfall {
	return func(cost int) float64 { return 100 * float64(cost-record) / float64(record) }
}

// against shows the score with its shortfall.
func (s score) against(record shortfall) string { return notation(strconv.Itoa).against(s, record) }

// A notation writes a cost in the problem's own unit.
type notation func(cost int) string

func (n notation) score(s score) string { return cmp.Or(string(s.failure), n(s.cost)) }

func (n notation) against(s score, record shortfall) string {
	if s.failure != "" {
		return s.String()
	}
	return fmt.Sprintf("%s (%.2f%%)", n(s.cost), record(s.cost))
}

func (n notation) scores(all scores) string {
	texts := make([]string, len(all))
	for i, each := range all {
		texts[i] = n.score(each)
	}
	return strings.Join(texts, ", ")
}

// scores holds a score for each seed.
type scores []score

// median is the worse of the middle two, if their number is even.
func (s scores) median() score {
	return slices.SortedFunc(slices.Values(s), score.compare)[len(s)/2]
}

// sum fails if any of the scores does.
func (s scores) sum() (total score) {
	for _, each := range s {
		total = score{total.cost + each.cost, cmp.Or(total.failure, each.failure)}
	}
	return total
}

func (s scores) String() string { return notation(strconv.Itoa).scores(s) }

// An average is that of the shortfalls in one column of a table.
type average struct {
	sum          float64
	plans, tries int
}

func (a *average) add(s score, record shortfall) {
	if a.tries++; s.failure == "" {
		a.sum += record(s.cost)
		a.plans++
	}
}

func (a average) String() string {
	if a.plans == 0 {
		return ""
	}
	text := fmt.Sprintf("%.2f%%", a.sum/float64(a.plans))
	if a.plans < a.tries {
		text += fmt.Sprintf(" on %d of %d", a.plans, a.tries)
	}
	return text
}
