package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestMergeJobAddsReplacesAndRemoves(t *testing.T) {
	got, err := mergeJob("colors: {max: 3, minimize: count}, conflicts: [{shared: ON}]", "colors: {max: null, minimize: span}, conflicts: [{gap: 0.2}]")
	if want := `"colors":{"minimize":"span"},"conflicts":[{"shared":"ON"},{"gap":0.2}]`; got != want || err != nil {
		t.Errorf("got %s, %v, want %s", got, err, want)
	}
}

// ring keeps each of 24 nodes apart from the next.
func ring(objective objective, domain []int) *problem {
	p := &problem{Objective: objective, Domains: slices.Repeat([][]int{domain}, 24)}
	for node := range p.Domains {
		p.Pairs = append(p.Pairs, pair{A: node, B: (node + 1) % 24, Gap: 1, Hard: true}, pair{A: node, B: (node + 2) % 24, Gap: 3, Cost: 7})
	}
	return p
}

// Each addition must accept its witness. It must also refuse or charge some other plan of the plain job, or else it checks nothing.
func TestEachAdditionTellsTheWitnessFromOtherPlans(t *testing.T) {
	frequencies := []int{10, 12, 14, 16, 18, 20, 30, 32, 34, 36, 38, 40}
	shop := randomShop(8, []int{1, 1, 1, 1})
	shop.addDueDates()
	jobs := []*plainJob{
		{objective: fewestColors, rules: ring(fewestColors, numbers(1, 24))},
		{objective: leastPenalty, kind: upToMax, colors: numbers(1, 12), rules: ring(leastPenalty, numbers(1, 12))},
		{objective: leastPenalty, kind: listed, colors: frequencies, rules: ring(leastPenalty, frequencies)},
		{objective: leastPenalty, shop: shop},
	}
	for _, a := range additions {
		told := a.name == "balance" || a.name == "stored" // which are neither rules nor penalties
		for _, job := range jobs {
			witness, poor := shop.poorPlan(), shop.poorPlan()
			if job.shop == nil {
				witness = make(plan, 24)
				for node := range witness {
					witness[node] = job.rules.Domains[node][node%8]
				}
				poor = slices.Concat(witness[:20], witness[1:5])
			}
			job.text = "nodes: {label: N}"
			v, err := newVariant(job, witness, poor, a.add)
			if err != nil {
				t.Fatalf("%s on a job with %q: %v", a.name, job.kind, err)
			}
			told = told || job.shop == nil && !v.moot && objects(v, job)
		}
		if !told {
			t.Errorf("%s took every plan as it takes the witness", a.name)
		}
	}
}

// objects reports whether a variant refuses some valid plan of the plain job, or charges it differently from the witness.
func objects(v *variant, job *plainJob) bool {
	random := rand.New(rand.NewPCG(1, 0))
	for range 300 {
		other, width := make(plan, len(v.witness)), 2+random.IntN(len(job.rules.Domains[0])-1)
		at := 0
		for node := range other {
			at = (at + 1 + random.IntN(width-1)) % width // not the color of the node before
			other[node] = job.rules.Domains[node][at]
		}
		if _, err := job.verifier().cost(other); err != nil {
			continue
		}
		if _, err := v.cost(other); err != nil || v.pays != nil && v.pays(other) != v.pays(v.witness) {
			return true
		}
	}
	return false
}

func TestAnAddedPenaltyIsConfirmedApartFromTheCost(t *testing.T) {
	job := &plainJob{text: "nodes: {}", objective: leastPenalty, kind: upToMax, colors: numbers(1, 9), rules: newTimetable(2, 9, [][]int{{0, 1}})}
	v, err := newVariant(job, plan{1, 2}, plan{4, 2}, addShift)
	if err != nil || !strings.Contains(v.text, `"added":{"shift":true,"weight":0.001}`) {
		t.Fatalf("got %s, %v", v.text, err)
	}
	requireCost(t, v, plan{7, 4}, "4")
	for _, test := range []struct {
		added, spread float64
		agrees        bool
	}{{0.005, 4, true}, {0.004, 4, false}, {0.005, 5, false}} {
		if err := v.confirm(report{Penalties: map[string]float64{"added": test.added, "spread": test.spread}}, 4); (err == nil) != test.agrees {
			t.Errorf("%+v: got %v", test, err)
		}
	}
}

func TestALongNodeIsMeasuredFromItsLastColor(t *testing.T) {
	p := newTimetable(2, 9, [][]int{{0, 1}})
	p.last = func(node, first int) int { return first + count(node == 0) }
	requireCost(t, p, plan{3, 5}, "16")
	requireCost(t, p, plan{3, 1}, "8")
	requireCost(t, p, plan{3, 4}, "share a group")
}

func TestPoorPlansAreValid(t *testing.T) {
	p := newTimetable(30, 9, [][]int{numbers(0, 8), numbers(5, 13), numbers(12, 20)})
	p.Pairs = []pair{{A: 0, B: 25, Gap: 6, Exact: true, Hard: true}, {A: 25, B: 26, Gap: 7, Hard: true}}
	poor, err := p.poorPlan()
	if err == nil {
		_, err = p.cost(poor)
	}
	s := randomShop(5, []int{1, 1, 1})
	if _, shopErr := s.cost(s.poorPlan()); err != nil || shopErr != nil {
		t.Error(err, shopErr)
	}
}

func TestBestChangesKeepTheLimitAndUseATouchedSiteAgain(t *testing.T) {
	n := &gsmNetwork{
		problem: problem{Objective: leastPenalty, Domains: [][]int{{1, 2, 3}, {1, 3}, {1, 3}, {1}}}, highest: 3,
		interferences: []interference{{0, 3, 50, 5}, {1, 3, 10, 0}, {2, 3, 20, 0}},
	}
	stored := plan{1, 1, 1, 1}
	for _, test := range []struct {
		sites []int
		most  int
		want  string
	}{{[]int{0, 1, 2, 3}, 1, "[3 1 1 1]"}, {[]int{0, 1, 2, 3}, 2, "[3 1 3 1]"}, {[]int{0, 0, 1, 2}, 1, "[3 3 1 1]"}} {
		limited := limitedNetwork{n, stored, test.sites, test.most}
		if got := limited.takeBestChanges(); fmt.Sprint(got) != test.want {
			t.Errorf("%+v: got %v", test, got)
		}
		requireCost(t, limited, plan{3, 3, 3, 1}, "are allowed")
	}
}

func TestSoftHubCountsThePairsOfEachColor(t *testing.T) {
	h := &softHub{problem{Objective: leastPenalty, Domains: sameDomains(5, 1, 2)}}
	requireCost(t, h, plan{1, 2, 1, 2, 1}, "4")
	requireCost(t, h, plan{1, 2, 1, 2, 3}, "may not have")
}
