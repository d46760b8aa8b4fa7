package instances

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// A Shop is a job shop: each job's operations run in order, and each machine does one at a time.
type Shop struct {
	Machines int
	Jobs     [][]Operation
}

// An Operation takes a Machine, counted from 0, for a Duration from 1.
type Operation struct{ Machine, Duration int }

// JobShop reads a shop in the OR-Library's format: the numbers of jobs and of machines, and then a job to a line, as
// pairs of a machine and a duration.
func (f Folder) JobShop(name string) (Shop, error) {
	path := "jobshop/" + name + ".txt"
	text, err := os.ReadFile(f.Path(path))
	if err != nil {
		return Shop{}, err
	}
	var shop Shop
	jobs := 0
	for i, line := range strings.Split(string(text), "\n") {
		fields := strings.Fields(line)
		if len(fields) == 0 || strings.HasPrefix(fields[0], "#") {
			continue
		}
		numbers, err := wholeNumbers(fields)
		switch {
		case err != nil:
		case jobs > 0:
			err = shop.addJob(numbers)
		case len(numbers) != 2 || numbers[0] == 0 || numbers[1] == 0:
			err = errors.New("the first line must have the numbers of jobs and of machines")
		default:
			jobs, shop.Machines = numbers[0], numbers[1]
		}
		if err != nil {
			return Shop{}, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
	}
	if jobs == 0 || len(shop.Jobs) != jobs {
		return Shop{}, fmt.Errorf("%s announces %d jobs, and has %d", path, jobs, len(shop.Jobs))
	}
	return shop, nil
}

func (s *Shop) addJob(numbers []int) error {
	if len(numbers) != 2*s.Machines {
		return fmt.Errorf("a job must have a machine and a duration for each of %d operations, and this has %d numbers", s.Machines, len(numbers))
	}
	job := make([]Operation, s.Machines)
	for i := range job {
		if job[i] = (Operation{numbers[2*i], numbers[2*i+1]}); job[i].Machine >= s.Machines || job[i].Duration == 0 {
			return fmt.Errorf("operation %d must have a machine below %d and a duration from 1", i+1, s.Machines)
		}
	}
	s.Jobs = append(s.Jobs, job)
	return nil
}

// wholeNumbers converts fields that must all be whole numbers from 0.
func wholeNumbers(fields []string) ([]int, error) {
	numbers := make([]int, len(fields))
	for i, field := range fields {
		var err error
		if numbers[i], err = strconv.Atoi(field); err != nil || numbers[i] < 0 {
			return nil, fmt.Errorf("%q is no whole number from 0", field)
		}
	}
	return numbers, nil
}
