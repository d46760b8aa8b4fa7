package main

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/ssld/ssld/adapters/files/instances"
)

func TestSessionScoresPlansAndRefusesBrokenOnes(t *testing.T) {
	read := instances.ExamSession{
		Exams: [][]int{{1, 2}, {1}, {3}, {4}, {5, 6}}, Seats: 3, Exclusions: [][2]int{{1, 4}}, Coincidences: [][2]int{{2, 3}, {0, 1}},
		TwoInARow: 90, TwoInADay: 50, PeriodSpread: 2, FrontLoad: instances.FrontLoad{Exams: 1, Periods: 1, Cost: 1000},
	}
	for _, hour := range []int{8, 12, 16, 32, 36, 40} {
		read.Periods = append(read.Periods, instances.Period{Start: time.Time{}.Add(time.Duration(hour) * time.Hour)})
	}
	read.Periods[4].Penalty = 10_000
	for _, test := range []struct {
		periods plan
		want    string
	}{
		{plan{0, 3, 1, 1, 5}, "0"},
		{plan{0, 1, 2, 2, 3}, "91"},
		{plan{0, 2, 1, 1, 3}, "51"},
		{plan{2, 3, 1, 1, 0}, "1"},
		{plan{5, 0, 4, 4, 1}, "21000"},
		{plan{0, 0, 1, 1, 2}, "share a student"},
		{plan{0, 3, 0, 0, 2}, "more students than seats"},
		{plan{0, 3, 1, 1, 3}, "different periods"},
		{plan{0, 3, 1, 2, 5}, "one period"},
		{plan{0, 3, 1, 1, 6}, "does not exist"},
		{plan{0, 3, 1, 1}, "has 4 exams"},
	} {
		requireCost(t, newSession(read), test.periods, test.want)
	}
}

func TestPublishedSessionCostsWhatWasPublished(t *testing.T) {
	folder := instances.ForTest(t)
	read, err := folder.ITC2007(itcName)
	sample, sampleErr := folder.ITC2007Timetable(itcName)
	if err := errors.Join(err, sampleErr); err != nil {
		t.Fatal(err)
	}
	requireCost(t, newSession(read), sample, fmt.Sprint(itcPublished))
}
