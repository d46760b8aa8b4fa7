package instances

import (
	"errors"
	"fmt"
	"os"
	"strings"
)

// A FlexibleShop is a job shop in which each operation runs on one of its machines, which count from 0.
type FlexibleShop struct {
	Machines int
	// Jobs lists the steps of each in order, and for each step its choices.
	Jobs [][][]Operation
}

// FlexibleShop reads one in Brandimarte's format.
func (f Folder) FlexibleShop(name string) (shop FlexibleShop, err error) {
	path := "flexible/" + name + ".fjs"
	text, err := os.ReadFile(f.Path(path))
	if err != nil {
		return shop, err
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	sizes := strings.Fields(lines[0]) // of which a third is the mean number of choices
	head, err := wholeNumbers(sizes[:min(len(sizes), 2)])
	if err != nil || len(head) != 2 || head[0] != len(lines)-1 {
		return shop, fmt.Errorf("%s:1: the first line must have the number of jobs that follow, and of machines", path)
	}
	shop.Machines = head[1]
	for i, line := range lines[1:] {
		numbers, err := wholeNumbers(strings.Fields(line))
		if err == nil {
			err = shop.addJob(numbers)
		}
		if err != nil {
			return FlexibleShop{}, fmt.Errorf("%s:%d: %w", path, i+2, err)
		}
	}
	return shop, nil
}

func (s *FlexibleShop) addJob(numbers []int) error {
	var steps [][]Operation
	rest := numbers[min(len(numbers), 1):]
	for len(rest) > 0 && rest[0] > 0 && len(rest) > 2*rest[0] {
		choices := make([]Operation, rest[0])
		for i := range choices {
			if choices[i] = (Operation{rest[1+2*i] - 1, rest[2+2*i]}); choices[i].Machine < 0 || choices[i].Machine >= s.Machines {
				return fmt.Errorf("there is no machine %d", choices[i].Machine+1)
			}
		}
		steps, rest = append(steps, choices), rest[1+2*len(choices):]
	}
	if len(steps) == 0 || len(rest) > 0 || len(steps) != numbers[0] {
		return errors.New("a job must have the number of its steps, and for each a count and that many machines with durations")
	}
	s.Jobs = append(s.Jobs, steps)
	return nil
}
