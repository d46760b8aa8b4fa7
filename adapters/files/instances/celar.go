package instances

import (
	"fmt"
	"os"
	"strings"
)

// A RadioPlan is one of CELAR's frequency assignment problems.
type RadioPlan struct {
	// Links lists the frequencies that each link may have, by the link's number.
	Links map[int][]int
	// Pairs holds two links and the least distance between their frequencies.
	// "Exactly d" is relaxed to a gap of d there, and every class counts as hard.
	Pairs [][3]int
	// Constraints holds the same pairs as the file states them.
	Constraints []RadioConstraint
	// Present holds the frequencies that some links have already, by the link's number.
	Present map[int]PresentFrequency
}

// A RadioConstraint keeps the frequencies of two links at least, or exactly, Gap apart.
type RadioConstraint struct {
	Link, Other, Gap int
	Exact            bool
	// Class is 0 if the constraint is hard, and otherwise picks the cost of breaking it.
	Class int
}

// A PresentFrequency is pinned if its Class is 0. Any other class picks the cost of leaving it.
type PresentFrequency struct{ Frequency, Class int }

// CELAR reads a radio plan. A constraint "more than d" becomes a gap of d+1.
func (f Folder) CELAR(name string) (RadioPlan, error) {
	plan, domains := RadioPlan{Links: map[int][]int{}, Present: map[int]PresentFrequency{}}, map[int][]int{}
	lines, err := f.Numbers("celar/" + name + "/dom.txt")
	if err != nil {
		return plan, err
	}
	for _, numbers := range lines {
		domains[numbers[0]] = numbers[2:]
	}
	if lines, err = f.Numbers("celar/" + name + "/var.txt"); err != nil {
		return plan, err
	}
	for _, numbers := range lines {
		plan.Links[numbers[0]] = domains[numbers[1]]
		if len(numbers) == 4 {
			plan.Present[numbers[0]] = PresentFrequency{numbers[2], numbers[3]}
		}
	}
	text, err := os.ReadFile(f.Path("celar/" + name + "/ctr.txt"))
	if err != nil {
		return plan, err
	}
	for line := range strings.Lines(strings.TrimRight(string(text), "\x00 \r\n")) {
		constraint, err := parseRadioConstraint(line)
		if err != nil {
			return plan, fmt.Errorf("%s: %q: %w", name, line, err)
		}
		plan.Constraints = append(plan.Constraints, constraint)
		plan.Pairs = append(plan.Pairs, [3]int{constraint.Link, constraint.Other, constraint.Gap})
	}
	return plan, nil
}

func parseRadioConstraint(line string) (RadioConstraint, error) {
	var (
		c              RadioConstraint
		kind, relation string
	)
	fields := []any{&c.Link, &c.Other, &kind, &relation, &c.Gap}
	if len(strings.Fields(line)) > len(fields) {
		fields = append(fields, &c.Class)
	}
	if _, err := fmt.Sscan(line, fields...); err != nil {
		return c, err
	}
	switch relation {
	case "=":
		c.Exact = true
	case ">":
		c.Gap++
	default:
		return c, fmt.Errorf("the relation must be = or >, not %q", relation)
	}
	return c, nil
}
