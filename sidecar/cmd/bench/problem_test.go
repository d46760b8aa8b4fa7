package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ssld/ssld/adapters/files/instances"
)

func TestCostAddsPenaltiesAndRefusesBrokenRules(t *testing.T) {
	p := problem{
		Domains: sameDomains(4, 1, 9), Groups: [][]int{{0, 3}, {3, 0}}, ByDistance: proximity, Wishes: []wish{{2, 9, 1000}},
		Pairs: []pair{{A: 0, B: 1, Gap: 2, Exact: true, Hard: true}, {A: 1, B: 2, Gap: 3, Cost: 100}},
	}
	for _, test := range []struct {
		objective objective
		colors    plan
		want      string
	}{
		{leastPenalty, plan{1, 3, 9, 7}, "0 <nil>"},
		{leastPenalty, plan{1, 3, 6, 6}, "1002 <nil>"},
		{leastPenalty, plan{3, 1, 3, 2}, "1132 <nil>"},
		{fewestColors, plan{3, 1, 3, 7}, "3 <nil>"},
		{lowestColors, plan{3, 1, 3, 7}, "7 <nil>"},
		{fewestColors, plan{1, 4, 9, 7}, "a distance of 3 breaks"},
		{leastPenalty, plan{1, 2, 9, 7}, "a distance of 1 breaks"},
		{leastPenalty, plan{1, 3, 9, 1}, "share a group"},
		{leastPenalty, plan{1, 3, 10, 7}, "may not have the color 10"},
		{leastPenalty, plan{1, 3, 9}, "has 3 nodes"},
	} {
		p.Objective = test.objective
		cost, err := p.cost(test.colors)
		if got := fmt.Sprint(cost, err); got != test.want && (err == nil || !strings.Contains(got, test.want)) {
			t.Errorf("%s of %v: got %s, want %s", test.objective, test.colors, got, test.want)
		}
	}
}

func TestPublishedTimetablesCostWhatWasPublished(t *testing.T) {
	folder := instances.ForTest(t)
	records, err := folder.Table("toronto/best_known.csv")
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records {
		p, sample, err := readToronto(folder, record["instance"], record.Int("periods"))
		if err != nil {
			t.Fatal(err)
		}
		if cost, err := p.cost(sample); err != nil || cost != record.Int("sample_total") {
			t.Errorf("got %d, %v for %v", cost, err, record)
		}
	}
}

func TestMedianCountsAFailureAsWorst(t *testing.T) {
	if got := (scores{{failure: noPlan}, {cost: 7}, {cost: 9}}).median(); got != (score{cost: 9}) {
		t.Errorf("got %v, want 9", got)
	}
}

func TestOnlyWholeLinesOfNumbersArePlans(t *testing.T) {
	const output = `[{"variable": 0, "colors": [16, 30]}, {"variable": 0, "colors": [254, 268]}]` + "\n800 variables\nNew solution: 5\n 1\n\n 0"
	if plans, started := readPlans(strings.NewReader(output), func() {}); fmt.Sprint(plans, started) != "[[30 268]] true" {
		t.Errorf("got %v, %v", plans, started)
	}
}
