package main

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/ssld/ssld/adapters/files/instances"
)

// A session judges timetables by the rules of ITC2007. A plan holds each exam's period, counted from 0.
type session struct {
	instances.ExamSession
	// students lists each student's exams.
	students [][]int
	// largest lists the exams that should not be late.
	largest []int
}

// newSession drops the coincidences that a shared student makes void.
func newSession(read instances.ExamSession) *session {
	s, sits := &session{ExamSession: read}, map[int][]int{}
	for exam, students := range s.Exams {
		s.largest = append(s.largest, exam)
		for _, student := range students {
			sits[student] = append(sits[student], exam)
		}
	}
	for _, student := range slices.Sorted(maps.Keys(sits)) {
		s.students = append(s.students, sits[student])
	}
	slices.SortStableFunc(s.largest, func(a, b int) int { return len(s.Exams[b]) - len(s.Exams[a]) })
	s.largest = s.largest[:min(s.FrontLoad.Exams, len(s.largest))]
	s.Coincidences = slices.DeleteFunc(slices.Clone(s.Coincidences), func(exams [2]int) bool {
		return slices.ContainsFunc(s.Exams[exams[0]], func(student int) bool { return slices.Contains(s.Exams[exams[1]], student) })
	})
	return s
}

func (s *session) day(period int) string { return s.Periods[period].Start.Format(time.DateOnly) }

func (s *session) isLate(period int) bool { return period >= len(s.Periods)-s.FrontLoad.Periods }

func (s *session) confirm(r report, cost int) error { return r.requirePenalty(cost) }

func (s *session) cost(periods plan) (int, error) {
	if err := s.checkPeriods(periods); err != nil {
		return 0, err
	}
	cost := 0
	for exam, period := range periods {
		if cost += s.Periods[period].Penalty; s.isLate(period) && slices.Contains(s.largest, exam) {
			cost += s.FrontLoad.Cost
		}
	}
	for _, exams := range s.students {
		for i, a := range exams {
			for _, b := range exams[:i] {
				distance, sameDay := periods.distance(a, b), s.day(periods[a]) == s.day(periods[b])
				switch {
				case distance == 0:
					return 0, fmt.Errorf("exams %d and %d share a student and period %d", b, a, periods[a])
				case sameDay && distance == 1:
					cost += s.TwoInARow
				case sameDay:
					cost += s.TwoInADay
				}
				if distance <= s.PeriodSpread {
					cost++
				}
			}
		}
	}
	return cost, nil
}

// checkPeriods checks the hard rules that are not about a student.
func (s *session) checkPeriods(periods plan) error {
	if len(periods) != len(s.Exams) {
		return fmt.Errorf("the plan has %d exams, not %d", len(periods), len(s.Exams))
	}
	seated := make([]int, len(s.Periods))
	for exam, period := range periods {
		if period < 0 || period >= len(s.Periods) {
			return fmt.Errorf("exam %d is in period %d, which does not exist", exam, period)
		}
		if seated[period] += len(s.Exams[exam]); seated[period] > s.Seats {
			return fmt.Errorf("period %d has more students than seats", period)
		}
	}
	for _, exams := range s.Exclusions {
		if periods[exams[0]] == periods[exams[1]] {
			return fmt.Errorf("exams %v must be in different periods", exams)
		}
	}
	for _, exams := range s.Coincidences {
		if periods[exams[0]] != periods[exams[1]] {
			return fmt.Errorf("exams %v must be in one period", exams)
		}
	}
	return nil
}
