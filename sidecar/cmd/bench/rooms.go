package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/ssld/ssld/adapters/files/instances"
)

// A roomedSession judges timetables by all the rules of ITC2007. Its periods count from 1, and its rooms from 0.
type roomedSession struct {
	*session
	// Students and Largest repeat the session's for the peer.
	Students [][]int
	Largest  []int
	// split is the most rooms that an exam may have, if that is more than one.
	split int
}

func newRoomedSession(read instances.ExamSession) *roomedSession {
	s := newSession(read)
	s.Exclusions = slices.DeleteFunc(slices.Clone(s.Exclusions), func(exams [2]int) bool { return exams[0] == exams[1] })
	s.Coincidences = slices.DeleteFunc(s.Coincidences, func(exams [2]int) bool { return exams[0] == exams[1] })
	return &roomedSession{session: s, Students: s.students, Largest: s.largest}
}

func (s *roomedSession) columns() (columns []string) {
	if s.split == 0 {
		return []string{"room"}
	}
	for part := range s.split {
		columns = append(columns, fmt.Sprintf("room[%d]", part), fmt.Sprintf("seated[%d]", part))
	}
	return columns
}

func (s *roomedSession) last(p plan, exam int) int { return p[exam] }

func (s *roomedSession) due(int) (int, bool) { return 0, false }

func (s *roomedSession) related(a, b int) bool {
	return slices.ContainsFunc(s.Exams[a], func(student int) bool { return slices.Contains(s.Exams[b], student) }) ||
		slices.ContainsFunc(slices.Concat(s.Exclusions, s.Coincidences, s.Afters), func(exams [2]int) bool { return ordered(exams[0], exams[1]) == ordered(a, b) })
}

// mostStudents returns how many sit an exam in the fullest period.
func (s *roomedSession) mostStudents(p plan) int {
	students := make([]int, len(s.Periods)+1)
	for exam, own := range s.Exams {
		students[p[exam]] += len(own)
	}
	return slices.Max(students)
}

// A seating is some students of an exam in a room.
type seating struct{ exam, room, students int }

func (s *roomedSession) seatings(p plan, exam int) (all []seating) {
	exams := len(s.Exams)
	if s.split == 0 {
		return []seating{{exam, p[exams+exam], len(s.Exams[exam])}}
	}
	for part := range s.split {
		if room := p[(1+2*part)*exams+exam]; room != absent {
			all = append(all, seating{exam, room, p[(2+2*part)*exams+exam]})
		}
	}
	return all
}

func (s *roomedSession) cost(p plan) (int, error) {
	if want := len(s.Exams) * (1 + len(s.columns())); len(p) != want {
		return 0, fmt.Errorf("the plan has %d numbers, not %d", len(p), want)
	}
	periods := make(plan, len(s.Exams))
	for exam := range periods {
		periods[exam] = p[exam] - 1
	}
	cost, err := s.session.cost(periods)
	if err != nil {
		return 0, err
	}
	for _, exams := range s.Afters {
		if periods[exams[0]] <= periods[exams[1]] {
			return 0, fmt.Errorf("exam %d must be after exam %d", exams[0], exams[1])
		}
	}
	sittings := map[[2]int][]seating{}
	for exam, period := range periods {
		if s.Minutes[exam] > s.Periods[period].Minutes {
			return 0, fmt.Errorf("exam %d is longer than its period", exam)
		}
		unseated := len(s.Exams[exam])
		for _, part := range s.seatings(p, exam) {
			unseated -= part.students
			sittings[[2]int{period, part.room}] = append(sittings[[2]int{period, part.room}], part)
		}
		if unseated != 0 {
			return 0, fmt.Errorf("exam %d has %d students without a seat", exam, unseated)
		}
	}
	for _, parts := range sittings {
		more, err := s.sittingCost(parts)
		if err != nil {
			return 0, err
		}
		cost += more
	}
	return cost, nil
}

// sittingCost judges what one room holds in one period.
func (s *roomedSession) sittingCost(parts []seating) (int, error) {
	number := parts[0].room
	if number < 0 || number >= len(s.Rooms) {
		return 0, fmt.Errorf("exam %d is in room %d, which does not exist", parts[0].exam, number)
	}
	free, lengths := s.Rooms[number].Seats, []int{}
	for _, part := range parts {
		if free -= part.students; free < 0 {
			return 0, fmt.Errorf("room %d has too few seats for exam %d", number, part.exam)
		}
		if len(parts) > 1 && slices.Contains(s.Exclusive, part.exam) {
			return 0, fmt.Errorf("exam %d must have its room alone", part.exam)
		}
		lengths = append(lengths, s.Minutes[part.exam])
	}
	return len(parts)*s.Rooms[number].Penalty + (len(distinct(lengths))-1)*s.MixedLengths, nil
}

// rules states the hard rules of the competition.
func (s *roomedSession) rules() string {
	write := "write: {property: room}"
	if s.split > 0 {
		write = fmt.Sprintf("split: %d, write: {property: room, loads: seated}", s.split)
	}
	return `nodes: {label: N, key: k, weight: students},
  colors: {nodes: {label: Slot, key: number, order: start, fits: "n.minutes <= c.minutes"}},
  conflicts: [{shared: SITS}, {relationship: EXCLUDES}, {relationship: COINCIDES, rule: together}, {relationship: PRECEDES, rule: before}],
  allow_empty: true, assign: {room: {nodes: {label: Room, key: number, capacity: seats}, alone: exclusive, ` + write + `}}`
}

func (s *roomedSession) job() string {
	return fmt.Sprintf("%s, penalties: {%s, rooms: {color: penalty, of: room}, lengths: {mixed: minutes, of: room, weight: %d}}",
		s.rules(), s.penalties(), s.MixedLengths)
}

func (d database) loadRoomedSession(ctx context.Context, s *roomedSession) error {
	if err := d.loadSession(ctx, s.session, 1); err != nil {
		return err
	}
	var (
		exams    []map[string]any
		rooms    []map[string]int
		precedes []pair
	)
	for exam, minutes := range s.Minutes {
		exams = append(exams, map[string]any{"k": exam, "minutes": minutes, "exclusive": slices.Contains(s.Exclusive, exam)})
	}
	for number, room := range s.Rooms {
		rooms = append(rooms, map[string]int{"number": number, "seats": room.Seats, "penalty": room.Penalty})
	}
	for _, exams := range s.Afters {
		precedes = append(precedes, pair{A: exams[1], B: exams[0]})
	}
	if err := forEach(ctx, d, exams, "MATCH (n:N {k: row.k}) SET n += row"); err != nil {
		return err
	}
	if err := forEach(ctx, d, rooms, "CREATE (r:Room) SET r = row"); err != nil {
		return err
	}
	return d.link(ctx, "PRECEDES", precedes)
}
