package coloring

import (
	"errors"
	"slices"

	"github.com/ssld/ssld/coloring/internal/csr"
	"github.com/ssld/ssld/coloring/internal/matching"
)

// Rename returns a valid plan brought as close to stored as it can be without getting worse. Stored may be broken or
// incomplete.
//
// The classes get the colors, among the lowest that the constraints permit, with which the most nodes keep theirs;
// under gaps, where classes cannot trade colors, the plan may be mirrored. Then, unless the plan is balanced, each
// node that is free to take its stored color does.
//
// Its time grows in step with the conflicts and the allowed lists. For that, the choice of colors is bounded in counted
// work, and with many hundreds of classes that compete for the same colors it may fall short of the best.
func Rename(problem Problem, plan, stored Coloring) (Coloring, error) {
	if err := problem.validate(plan, stored); err != nil {
		return nil, err
	}
	if !Valid(problem, plan) {
		return nil, errors.New("only a valid plan can be renamed")
	}
	if stored == nil {
		stored = make(Coloring, len(plan))
	}
	// Each step can open the way for the other, and a few rounds find nearly all there is.
	const maxRounds = 5
	for range maxRounds {
		if problem.gapsBind() {
			plan = problem.mirrorIfCloser(plan, stored)
		} else {
			plan = problem.matchClasses(plan, stored)
		}
		if problem.Balance || stored.Highest() == None || !problem.returnToStored(plan, stored) {
			break
		}
	}
	return plan, verify(problem, plan)
}

func agreements(a, b Coloring) int {
	count := 0
	for node := range a {
		if a[node] == b[node] {
			count++
		}
	}
	return count
}

func (p Problem) mirrorIfCloser(plan, stored Coloring) Coloring {
	mirrored, axis := make(Coloring, len(plan)), slices.Min(plan)+plan.Highest()
	for node, color := range plan {
		mirrored[node] = axis - color
	}
	if agreements(mirrored, stored) > agreements(plan, stored) && Valid(p, mirrored) {
		return mirrored
	}
	return slices.Clone(plan)
}

// matchClasses solves the assignment of classes to colors.
func (p Problem) matchClasses(plan, stored Coloring) Coloring {
	own := plan.inUse()
	classOf := plan.ranks(own)
	members, starts := csr.Group(classOf, len(own)+1)
	colors := p.renamingColors(plan, stored, len(own))
	choice := newColorChoice(p, colors, len(own))
	rows := make([]matching.Row, len(own))
	for class, color := range own {
		rows[class] = choice.row(members[starts[class+1]:starts[class+2]], color, stored)
	}
	chosen := matching.Assign(rows, len(colors))
	renamed := make(Coloring, len(plan))
	for node, class := range classOf {
		renamed[node] = colors[chosen[class-1]]
	}
	return renamed
}

// A colorChoice states which colors each class may get, and how many of its nodes would keep theirs.
type colorChoice struct {
	Problem
	classes int
	// number gives each color one more than its column.
	number numbering
	// By number, for one class: how many nodes have the color stored, and how many restricted ones permit it.
	keeps, permits []int32
}

func newColorChoice(p Problem, colors []Color, classes int) *colorChoice {
	return &colorChoice{p, classes, newNumbering(colors), make([]int32, len(colors)+1), make([]int32, len(colors)+1)}
}

// row returns the row of the class that has the members and the color now.
func (c *colorChoice) row(members []int32, color Color, stored Coloring) matching.Row {
	var restricted int32
	var wished, listed []int32 // the numbers whose keeps, and whose permits, are not 0
	for _, node := range members {
		wish := c.number.of(stored[node])
		if c.keeps[wish]++; c.keeps[wish] == 1 {
			wished = append(wished, wish)
		}
		choices := c.choices(int(node))
		if choices == nil {
			continue
		}
		for _, choice := range choices {
			if number := c.number.of(choice); number > 0 && c.permits[number] == restricted {
				if c.permits[number]++; restricted == 0 {
					listed = append(listed, number)
				}
			}
		}
		restricted++
	}
	row, candidates := matching.Row{}, wished
	if restricted > 0 {
		row, candidates = matching.Row{Restricted: true, Fallback: c.number.of(color) - 1}, listed
	}
	row.Edges = make([]matching.Edge, 0, len(candidates))
	for _, number := range candidates {
		if number > 0 && c.permits[number] == restricted && (row.Restricted || int(number) <= c.classes) {
			row.Edges = append(row.Edges, matching.Edge{Column: number - 1, Gain: c.keeps[number]})
		}
		c.permits[number] = 0
	}
	for _, number := range wished {
		c.keeps[number] = 0
	}
	return row
}

// renamingColors lists the colors that classes may get. First comes one for each class: those of the classes
// with a restricted node, and otherwise the lowest. The rest are stored colors, which are worth a hole only to a
// class that cannot take just any.
func (p Problem) renamingColors(plan, stored Coloring, classes int) []Color {
	var held, wished Coloring
	for node, color := range plan {
		if choices := p.choices(node); choices != nil {
			if held = append(held, color); slices.Contains(choices, stored[node]) {
				wished = append(wished, stored[node])
			}
		}
	}
	held = held.inUse()
	colors := slices.Clone(held)
	for color := Color(1); len(colors) < classes; color++ {
		if _, taken := slices.BinarySearch(held, color); !taken {
			colors = append(colors, color)
		}
	}
	slices.Sort(colors)
	highest := p.lastColor()
	if p.Objective() == Span {
		highest = plan.Highest()
	}
	for _, color := range wished.inUse() {
		if _, listed := slices.BinarySearch(colors[:classes], color); !listed && color <= highest {
			colors = append(colors, color)
		}
	}
	return colors
}

// returnToStored moves nodes of the plan to their stored colors where that breaks no rule and neither opens nor
// empties a class. It reports whether any moved.
func (p Problem) returnToStored(plan, stored Coloring) bool {
	t := p.translate(plan.inUse())
	assignment, moved := t.NewAssignment(t.encode(plan)), false
	for node, wish := range t.encode(stored) {
		if v, color := int32(node), assignment.Color[node]; wish != 0 && wish != color && len(assignment.Members[color]) > 1 && assignment.Fits(v, wish) {
			assignment.Set(v, wish)
			plan[node], moved = stored[node], true
		}
	}
	return moved
}
