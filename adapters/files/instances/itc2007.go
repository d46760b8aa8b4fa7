package instances

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
	"unicode"
)

// An ExamSession is a problem of the examination track of ITC2007. Exams and periods count from 0.
type ExamSession struct {
	// Exams lists the students who sit each exam.
	Exams   [][]int
	Periods []Period
	// Seats is the size of all rooms together.
	Seats int
	// Exclusions are pairs of exams that must be in different periods. Coincidences must be in the same one, unless they
	// share a student.
	Exclusions, Coincidences [][2]int
	// TwoInARow is the cost of a student's two exams in adjacent periods of one day, and TwoInADay of two others on one day.
	TwoInARow, TwoInADay int
	// PeriodSpread is the number of periods within which a student's two exams cost 1.
	PeriodSpread int
	FrontLoad    FrontLoad

	// Minutes holds each exam's length. Rooms count from 0 too, and the Exclusive exams have theirs alone.
	Minutes   []int
	Rooms     []Room
	Exclusive []int
	// Afters are pairs of exams of which the first must be in a later period.
	Afters [][2]int
	// MixedLengths is the cost of each distinct length beyond the first in one room and period.
	MixedLengths int
}

// A Room has a Penalty for each exam in it.
type Room struct{ Seats, Penalty int }

// A Period has a Penalty for each exam in it.
type Period struct {
	Start   time.Time
	Penalty int
	Minutes int
}

// FrontLoad has a Cost for each of the largest Exams that is in one of the last Periods.
type FrontLoad struct{ Exams, Periods, Cost int }

// ITC2007 reads an examination problem with one room. It refuses one in which rooms, lengths or the order of exams matter.
func (f Folder) ITC2007(name string) (ExamSession, error) {
	return f.readSession("itc2007/"+name+".exam", true)
}

// Exams reads any examination problem of ITC2007.
func (f Folder) Exams(name string) (ExamSession, error) {
	return f.readSession("exams/"+name+".exam", false)
}

func (f Folder) readSession(path string, plain bool) (ExamSession, error) {
	text, err := os.ReadFile(f.Path(path))
	if err != nil {
		return ExamSession{}, err
	}
	var (
		reader  = sessionReader{plain: plain}
		section string
	)
	for i, line := range strings.Split(string(text), "\n") {
		if strings.HasPrefix(line, "[") {
			section, _, _ = strings.Cut(strings.Trim(line, "[] \r"), ":")
		} else if fields := commaFields(line); len(fields) > 0 {
			if err := reader.add(section, fields); err != nil {
				return ExamSession{}, fmt.Errorf("%s:%d: %w", path, i+1, err)
			}
		}
	}
	if len(reader.Exams) == 0 || len(reader.Periods) == 0 || reader.Seats == 0 {
		return ExamSession{}, fmt.Errorf("%s lacks exams, periods or a room", path)
	}
	return reader.ExamSession, nil
}

// ITC2007Timetable reads the period of each exam from a solution file.
func (f Folder) ITC2007Timetable(name string) ([]int, error) {
	periods, _, err := f.readTimetable("itc2007/" + name + ".sol")
	return periods, err
}

// ExamTimetable reads the period and the room of each exam from the solution file of one of the Exams.
func (f Folder) ExamTimetable(name string) (periods, rooms []int, err error) {
	return f.readTimetable("exams/" + name + ".sol")
}

func (f Folder) readTimetable(path string) (periods, rooms []int, err error) {
	text, err := os.ReadFile(f.Path(path))
	if err != nil {
		return nil, nil, err
	}
	for line := range strings.Lines(strings.TrimSpace(string(text))) {
		numbers, err := wholeNumbers(commaFields(line))
		if err != nil || len(numbers) != 2 {
			return nil, nil, fmt.Errorf("%s:%d: a line must have a period and a room", path, len(periods)+1)
		}
		periods, rooms = append(periods, numbers[0]), append(rooms, numbers[1])
	}
	return periods, rooms, nil
}

func commaFields(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

type sessionReader struct {
	ExamSession
	// plain refuses what makes rooms, lengths or the order of exams matter.
	plain bool
}

func (r *sessionReader) add(section string, fields []string) error {
	switch {
	case section == "Exams":
		return r.addExam(fields)
	case section == "Periods" && len(fields) == 4:
		return r.addPeriod(fields)
	case section == "Rooms" && len(fields) == 2:
		return r.addRoom(fields)
	case section == "PeriodHardConstraints" && len(fields) == 3:
		return r.addConstraint(fields)
	case section == "RoomHardConstraints" && len(fields) == 2 && fields[1] == "ROOM_EXCLUSIVE" && !r.plain:
		exams, err := r.exams(fields[0])
		r.Exclusive = append(r.Exclusive, exams...)
		return err
	case section == "InstitutionalWeightings":
		return r.addWeighting(fields)
	}
	return fmt.Errorf("a line of %d fields is not supported under [%s]", len(fields), section)
}

func (r *sessionReader) addExam(fields []string) error {
	numbers, err := wholeNumbers(fields)
	if err != nil {
		return err
	}
	if r.plain && len(r.Exams) > 0 && numbers[0] != r.Minutes[0] {
		return errors.New("exams of different lengths are not supported")
	}
	r.Minutes, r.Exams = append(r.Minutes, numbers[0]), append(r.Exams, numbers[1:])
	return nil
}

func (r *sessionReader) addPeriod(fields []string) error {
	start, timeErr := time.Parse("02:01:2006 15:04:05", fields[0]+" "+fields[1])
	numbers, err := wholeNumbers(fields[2:])
	switch {
	case err != nil || timeErr != nil:
		return errors.Join(timeErr, err)
	case r.plain && len(r.Minutes) > 0 && numbers[0] < r.Minutes[0]:
		return errors.New("a period that is shorter than the exams is not supported")
	case len(r.Periods) > 0 && !start.After(r.Periods[len(r.Periods)-1].Start):
		return errors.New("the periods must be in order")
	}
	r.Periods = append(r.Periods, Period{start, numbers[1], numbers[0]})
	return nil
}

func (r *sessionReader) addRoom(fields []string) error {
	numbers, err := wholeNumbers(fields)
	if err != nil {
		return err
	}
	if r.plain && (r.Seats > 0 || numbers[1] > 0) {
		return errors.New("only one room, without a penalty, is supported")
	}
	r.Seats, r.Rooms = r.Seats+numbers[0], append(r.Rooms, Room{numbers[0], numbers[1]})
	return nil
}

func (r *sessionReader) exams(fields ...string) ([]int, error) {
	exams, err := wholeNumbers(fields)
	if err == nil && slices.Max(exams) >= len(r.Exams) {
		return nil, fmt.Errorf("there is no exam %d", slices.Max(exams))
	}
	return exams, err
}

func (r *sessionReader) addConstraint(fields []string) error {
	exams, err := r.exams(fields[0], fields[2])
	switch {
	case err != nil:
		return err
	case fields[1] == "AFTER" && !r.plain:
		r.Afters = append(r.Afters, [2]int(exams))
	case fields[1] == "EXCLUSION":
		r.Exclusions = append(r.Exclusions, [2]int(exams))
	case fields[1] == "EXAM_COINCIDENCE":
		r.Coincidences = append(r.Coincidences, [2]int(exams))
	default:
		return fmt.Errorf("the constraint %s is not supported", fields[1])
	}
	return nil
}

func (r *sessionReader) addWeighting(fields []string) error {
	numbers, err := wholeNumbers(fields[1:])
	if err != nil {
		return err
	}
	targets := map[string][]*int{
		"TWOINAROW": {&r.TwoInARow}, "TWOINADAY": {&r.TwoInADay}, "PERIODSPREAD": {&r.PeriodSpread},
		"FRONTLOAD":         {&r.FrontLoad.Exams, &r.FrontLoad.Periods, &r.FrontLoad.Cost},
		"NONMIXEDDURATIONS": {&r.MixedLengths},
	}[fields[0]]
	if targets == nil || len(targets) != len(numbers) {
		return fmt.Errorf("the weighting %s with %d numbers is not supported", fields[0], len(numbers))
	}
	for i, target := range targets {
		*target = numbers[i]
	}
	return nil
}
