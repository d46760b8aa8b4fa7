package instances

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// A Project is activities that share some units of each resource while they run.
type Project struct {
	Activities []Activity
	Units      []int
}

// An Activity has a demand for each resource. Its successors count from 0.
type Activity struct {
	Duration            int
	Demands, Successors []int
}

// Project reads one of PSPLIB's that have a single mode.
func (f Folder) Project(name string) (p Project, err error) {
	path := "projects/" + name + ".sm"
	text, err := os.ReadFile(f.Path(path))
	if err != nil {
		return p, err
	}
	var section string
	for i, line := range strings.Split(string(text), "\n") {
		if title, isTitle := strings.CutSuffix(strings.TrimSpace(line), ":"); isTitle {
			section = title
		} else if numbers, err := wholeNumbers(strings.Fields(line)); err == nil && len(numbers) > 0 && !p.add(section, numbers) {
			return Project{}, fmt.Errorf("%s:%d: the numbers do not fit the section %s of a project with one mode", path, i+1, section)
		}
	}
	incomplete := func(a Activity) bool {
		return len(a.Demands) != len(p.Units) || slices.ContainsFunc(a.Successors, func(next int) bool { return next < 0 || next >= len(p.Activities) })
	}
	if len(p.Activities) == 0 || len(p.Units) == 0 || slices.ContainsFunc(p.Activities, incomplete) {
		return Project{}, fmt.Errorf("%s lacks activities, demands or resources", path)
	}
	return p, nil
}

func (p *Project) add(section string, numbers []int) (fits bool) {
	switch section {
	case "PRECEDENCE RELATIONS":
		if fits = len(numbers) >= 3 && numbers[0] == len(p.Activities)+1 && numbers[1] == 1 && len(numbers) == 3+numbers[2]; fits {
			var a Activity
			for _, next := range numbers[3:] {
				a.Successors = append(a.Successors, next-1)
			}
			p.Activities = append(p.Activities, a)
		}
		return fits
	case "REQUESTS/DURATIONS":
		if fits = len(numbers) > 3 && numbers[0] >= 1 && numbers[0] <= len(p.Activities); fits {
			p.Activities[numbers[0]-1].Duration, p.Activities[numbers[0]-1].Demands = numbers[2], numbers[3:]
		}
		return fits
	case "RESOURCEAVAILABILITIES":
		p.Units = numbers
	}
	return true
}
