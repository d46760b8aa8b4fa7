package solver

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/repair"
	"github.com/ssld/ssld/coloring/internal/sched"
	"github.com/ssld/ssld/coloring/internal/spec"
)

// repair returns nil if it finds no valid coloring near the stored one.
func (s *run) repair(limit sched.Limit, stored []int32, faults int) []int32 {
	p, storedColors := s.problem, spec.InUse(stored)
	colors, _ := p.Candidates(storedColors)
	t := p.Encoding(slices.Concat(colors, storedColors))
	task := repair.Task{
		Model: t.Model, Stored: t.Encode(stored), Faults: faults, MinColors: len(s.Clique), Balance: p.Balance, Seed: s.options.Seed,
	}
	assignment := t.NewAssignment(task.Stored)
	if task.Open = assignment.InUse(); len(task.Open) > p.ColorLimit() {
		task.Open = assignment.Keep(p.ColorLimit(), nil)
		for node, color := range task.Stored {
			if _, kept := slices.BinarySearch(task.Open, color); !kept {
				task.Stored[node] = 0
				task.Faults++
			}
		}
	}
	// Where only the highest color costs, those below it are as good as in use, unless their number is limited too.
	var free int32
	if p.Objective == spec.Span && p.ColorLimit() >= int(p.LastColor()) {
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
	task.MaxSpare = p.ColorLimit() - len(task.Open)
	if repaired := repair.Run(limit, task); repaired != nil {
		return t.Decode(repaired)
	}
	return nil
}
