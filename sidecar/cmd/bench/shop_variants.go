package main

import (
	"math/rand/v2"
	"slices"

	"github.com/ssld/ssld/adapters/files/instances"
)

func readShop(folder instances.Folder, name string) (*shop, error) {
	read, err := folder.JobShop(name)
	s := &shop{Copies: slices.Repeat([]int{1}, read.Machines)}
	for job, operations := range read.Jobs {
		for _, o := range operations {
			s.Operations = append(s.Operations, operation{job, o.Machine, o.Duration})
		}
	}
	return s, err
}

// randomShop sends each job to every machine once, in a random order, for 1 to 99 units as Taillard does. A machine with
// several copies gets operations that are as many times longer, so that none is the bottleneck by design.
func randomShop(jobs int, copies []int) *shop {
	random, s := rand.New(rand.NewPCG(1, 0)), &shop{Copies: copies}
	for job := range jobs {
		for _, machine := range random.Perm(len(copies)) {
			s.Operations = append(s.Operations, operation{job, machine, 1 + random.IntN(99*copies[machine])})
		}
	}
	return s
}

// addChangeovers draws a time for each ordered pair of a machine's operations, from 1 to half the mean duration.
func (s *shop) addChangeovers() {
	random, work := rand.New(rand.NewPCG(1, 0)), 0
	for _, o := range s.Operations {
		work += o.Duration
	}
	longest := max(work/len(s.Operations)/2, 1)
	for from, a := range s.Operations {
		for to, b := range s.Operations {
			if from != to && a.Machine == b.Machine {
				s.Changeovers = append(s.Changeovers, changeover{from, to, 1 + random.IntN(longest)})
			}
		}
	}
}

// addDueDates makes each job due at 1.3 times its length, rounded down.
func (s *shop) addDueDates() {
	for _, length := range s.jobLengths() {
		s.Due = append(s.Due, length*13/10)
	}
}

// scaled returns the shop in a unit of time that is smaller by a factor. It is for a shop with durations alone.
func (s *shop) scaled(factor int) *shop {
	finer := &shop{Operations: slices.Clone(s.Operations), Copies: s.Copies}
	for i := range finer.Operations {
		finer.Operations[i].Duration *= factor
	}
	return finer
}
