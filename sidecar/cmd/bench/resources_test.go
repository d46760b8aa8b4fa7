package main

import (
	"testing"
	"time"

	"github.com/ssld/ssld/adapters/files/instances"
)

func TestRoomsAreScoredAndOverfullOnesRefused(t *testing.T) {
	day := time.Date(2027, 6, 7, 9, 0, 0, 0, time.UTC)
	s := newRoomedSession(instances.ExamSession{
		Exams: [][]int{{1, 2}, {3}, {4}}, Minutes: []int{60, 90, 60}, Exclusive: []int{2}, Seats: 5, MixedLengths: 10,
		Periods: []instances.Period{{Start: day, Minutes: 90}, {Start: day.AddDate(0, 0, 1), Minutes: 60}}, Rooms: []instances.Room{{Seats: 3}, {Seats: 2, Penalty: 7}},
	})
	requireCost(t, s, plan{1, 1, 1, 0, 0, 1}, "17")
	requireCost(t, s, plan{2, 1, 1, 0, 1, 0}, "7")
	requireCost(t, s, plan{1, 1, 2, 1, 1, 0}, "too few seats")
	requireCost(t, s, plan{2, 1, 2, 0, 0, 0}, "alone")
	requireCost(t, s, plan{1, 2, 1, 0, 0, 1}, "longer than its period")
}

func TestAWorkshopIsScoredAndBrokenPlansRefused(t *testing.T) {
	w := &workshop{Machines: 2, operators: 2, changeover: 3, Tasks: []task{
		{Modes: []mode{{0, 2}, {1, 5}}, operators: []int{0}}, {Modes: []mode{{0, 2}}, family: 1, operators: []int{0, 1}},
	}}
	requireCost(t, w, plan{1, 6, 0, 0, 0, 0}, "7")
	requireCost(t, w, plan{1, 1, 1, 0, 0, 1}, "5")
	requireCost(t, w, plan{1, 5, 0, 0, 0, 1}, "machine 0 has task 1 too soon")
	requireCost(t, w, plan{1, 1, 1, 0, 0, 0}, "operator 0")
	requireCost(t, w, plan{1, 6, 0, 1, 0, 0}, "a machine that cannot")

	project := &workshop{Units: []int{3}, Tasks: []task{{Modes: []mode{{0, 2}}, Demands: []int{2}}, {Modes: []mode{{0, 1}}, Demands: []int{2}}}}
	requireCost(t, project, plan{1, 3}, "3")
	requireCost(t, project, plan{1, 2}, "too few units")
	for _, each := range []*workshop{w, project} {
		if _, err := each.cost(each.poorPlan()); err != nil {
			t.Error(err)
		}
	}
}
