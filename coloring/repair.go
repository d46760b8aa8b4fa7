package coloring

import (
	"context"
	"slices"

	"github.com/ssld/ssld/coloring/internal/repair"
	"github.com/ssld/ssld/coloring/internal/sched"
)

// Repair makes a stored coloring valid by changing as few nodes as it can. A node without a color that fits one in use
// moves no other, and a clash that one move can settle costs one move. It opens a new color only when it finds no way
// within those in use that moves at most ten nodes per fault. Colors keep their numbers, so there may be holes.
//
// Its work is bounded apart from the budget, and is well under a second on graphs of a few thousand nodes. With no
// stored color at all it is Solve. Under constraints so tight that no local change is found, it solves afresh within
// the budget, and renames the result.
func Repair(ctx context.Context, problem Problem, stored Coloring, options Options) (Result, error) {
	s, err := begin(ctx, problem, options, stored)
	if err != nil {
		return Result{}, err
	}
	if s.cliqueTooLarge() {
		return s.finish(ctx, nil, s.exhausted())
	}
	if stored.Count() == 0 {
		return Solve(ctx, problem, options)
	}
	repaired := slices.Clone(stored)
	if faults := countFaults(problem, stored); faults > 0 {
		if obstacle := problem.findObstacle(); obstacle != nil {
			return s.finish(ctx, nil, obstacle)
		}
		repaired = s.repair(s.limit, stored, faults)
	}
	if repaired == nil {
		s.options.Start = nil
		if repaired, err = s.search(); err == nil {
			repaired, err = Rename(problem, repaired, stored)
		}
		return s.finish(ctx, repaired, err)
	}
	s.boundByConstraints()
	s.lowerCost(problem.Cost(repaired), "repair")
	_ = s.boundByClique() // a valid coloring rules out an obstacle
	return s.finish(ctx, repaired, nil)
}

func countFaults(problem Problem, coloring Coloring) int {
	faults := 0
	for range Check(problem, coloring) {
		faults++
	}
	return faults
}

// repair returns nil if it finds no valid coloring near the stored one.
func (s *solve) repair(limit sched.Limit, stored Coloring, faults int) Coloring {
	p, storedColors := s.problem, stored.inUse()
	colors, _ := p.candidates(storedColors)
	t := p.translate(slices.Concat(colors, storedColors))
	task := repair.Task{
		Model: t.Model, Stored: t.encode(stored), Faults: faults, MinColors: len(s.result.Clique), Balance: p.Balance, Seed: s.options.Seed,
	}
	assignment := t.NewAssignment(task.Stored)
	if task.Open = assignment.InUse(); len(task.Open) > p.colorLimit() {
		task.Open = assignment.Keep(p.colorLimit(), nil)
		for node, color := range task.Stored {
			if _, kept := slices.BinarySearch(task.Open, color); !kept {
				task.Stored[node] = 0
				task.Faults++
			}
		}
	}
	// Where only the highest color costs, those below it are as good as in use, unless their number is limited too.
	var free int32
	if p.Objective() == Span && p.colorLimit() >= int(p.lastColor()) {
		for _, color := range task.Open {
			free = max(free, t.Heights[color])
		}
	}
	inUse := task.Open // in increasing order, which what is appended below need not keep
	for _, color := range t.ByHeight() {
		if _, open := slices.BinarySearch(inUse, color); !open && t.Heights[color] < free {
			task.Open = append(task.Open, color)
		} else if !open {
			task.Spare = append(task.Spare, color)
		}
	}
	task.MaxSpare = p.colorLimit() - len(task.Open)
	if repaired := repair.Run(limit, task); repaired != nil {
		return t.decode(repaired)
	}
	return nil
}
