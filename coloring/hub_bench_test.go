package coloring_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/ssld/ssld/coloring"
)

// benchmarkSteps reports the milliseconds of each step from conflicts to a checked plan. Solve and Repair have a budget
// of 200 ms each.
func benchmarkSteps(b *testing.B, build func() coloring.Problem) {
	const budget = 200 * time.Millisecond
	valid := must(coloring.Solve(b.Context(), build(), coloring.Options{Budget: budget})).Coloring
	for _, plan := range storedPlans {
		b.Run(plan.name, func(b *testing.B) {
			stored, spent := slices.Clone(valid), map[string]time.Duration{}
			plan.change(stored)
			for b.Loop() {
				began := time.Now()
				lap := func(step string) { spent[step], began = spent[step]+time.Since(began), time.Now() }
				problem := build()
				lap("build")
				solved := must(coloring.Solve(b.Context(), problem, coloring.Options{Budget: budget, Start: stored}))
				lap("solve")
				must(coloring.Repair(b.Context(), problem, stored, coloring.Options{Budget: budget}))
				lap("repair")
				renamed := must(coloring.Rename(problem, solved.Coloring, stored))
				lap("rename")
				if !coloring.Valid(problem, renamed) {
					b.Fatal("the renamed plan is not valid")
				}
				lap("check")
			}
			for step, total := range spent {
				b.ReportMetric(total.Seconds()*1000/float64(b.N), step+"-ms")
			}
		})
	}
}

// BenchmarkHub times one group of all the nodes. Five times the nodes have 25 times the conflicts, and should take no
// more than about 25 times as long.
func BenchmarkHub(b *testing.B) {
	for _, nodes := range []int{1000, 2000, 10_000} {
		for _, v := range variants {
			b.Run(fmt.Sprintf("%d/%s", nodes, v.name), func(b *testing.B) {
				benchmarkSteps(b, func() coloring.Problem {
					problem := hub(nodes, v.gaps...)
					v.change(&problem, nodes)
					return problem
				})
			})
		}
	}
}

// BenchmarkManyColors times a sparse graph whose constraints force nearly as many colors as it has nodes.
func BenchmarkManyColors(b *testing.B) {
	for _, nodes := range []int{20_000, 200_000} {
		for name, change := range map[string]func(*coloring.Problem, int){"pins": pinHalf, "short-lists": listEight, "capacity": weighOverHalf} {
			b.Run(fmt.Sprintf("%d/%s", nodes, name), func(b *testing.B) {
				benchmarkSteps(b, func() coloring.Problem {
					problem := sparseProblem(nodes, 2*nodes)
					change(&problem, nodes)
					return problem
				})
			})
		}
	}
}
