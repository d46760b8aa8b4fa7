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
	// Seats is the size of the only room.
	Seats int
	// Exclusions are pairs of exams that must be in different periods. Coincidences must be in the same one, unless they
	// share a student.
	Exclusions, Coincidences [][2]int
	// TwoInARow is the cost of a student's two exams in adjacent periods of one day, and TwoInADay of two others on one day.
	TwoInARow, TwoInADay int
	// PeriodSpread is the number of periods within which a student's two exams cost 1.
	PeriodSpread int
	FrontLoad    FrontLoad
}

// A Period has a Penalty for each exam in it.
type Period struct {
	Start   time.Time
	Penalty int
}

// FrontLoad has a Cost for each of the largest Exams that is in one of the last Periods.
type FrontLoad struct{ Exams, Periods, Cost int }

// ITC2007 reads an examination problem. It refuses one in which rooms, lengths or the order of exams matter, since an
// ExamSession has no place for those.
func (f Folder) ITC2007(name string) (ExamSession, error) {
	path := "itc2007/" + name + ".exam"
	text, err := os.ReadFile(f.Path(path))
	if err != nil {
		return ExamSession{}, err
	}
	var (
		reader  sessionReader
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
	path := "itc2007/" + name + ".sol"
	text, err := os.ReadFile(f.Path(path))
	if err != nil {
		return nil, err
	}
	var periods []int
	for line := range strings.Lines(strings.TrimSpace(string(text))) {
		numbers, err := wholeNumbers(commaFields(line))
		if err != nil || len(numbers) != 2 {
			return nil, fmt.Errorf("%s:%d: a line must have a period and a room", path, len(periods)+1)
		}
		periods = append(periods, numbers[0])
	}
	return periods, nil
}

func commaFields(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

type sessionReader struct {
	ExamSession
	// minutes is the length of every exam.
	minutes int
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
	if len(r.Exams) > 0 && numbers[0] != r.minutes {
		return errors.New("exams of different lengths are not supported")
	}
	r.minutes, r.Exams = numbers[0], append(r.Exams, numbers[1:])
	return nil
}

func (r *sessionReader) addPeriod(fields []string) error {
	start, timeErr := time.Parse("02:01:2006 15:04:05", fields[0]+" "+fields[1])
	numbers, err := wholeNumbers(fields[2:])
	switch {
	case err != nil || timeErr != nil:
		return errors.Join(timeErr, err)
	case numbers[0] < r.minutes:
		return errors.New("a period that is shorter than the exams is not supported")
	case len(r.Periods) > 0 && !start.After(r.Periods[len(r.Periods)-1].Start):
		return errors.New("the periods must be in order")
	}
	r.Periods = append(r.Periods, Period{start, numbers[1]})
	return nil
}

func (r *sessionReader) addRoom(fields []string) error {
	numbers, err := wholeNumbers(fields)
	if err != nil {
		return err
	}
	if r.Seats > 0 || numbers[1] > 0 {
		return errors.New("only one room, without a penalty, is supported")
	}
	r.Seats = numbers[0]
	return nil
}

func (r *sessionReader) addConstraint(fields []string) error {
	exams, err := wholeNumbers([]string{fields[0], fields[2]})
	switch {
	case err != nil:
		return err
	case slices.Max(exams) >= len(r.Exams):
		return fmt.Errorf("there is no exam %d", slices.Max(exams))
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
		"NONMIXEDDURATIONS": {new(int)}, // never paid, since all exams have one length
	}[fields[0]]
	if targets == nil || len(targets) != len(numbers) {
		return fmt.Errorf("the weighting %s with %d numbers is not supported", fields[0], len(numbers))
	}
	for i, target := range targets {
		*target = numbers[i]
	}
	return nil
}
