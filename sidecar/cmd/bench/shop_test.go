package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ssld/ssld/adapters/files/instances"
)

// requireCost compares a cost, or else a part of the reason for a refusal.
func requireCost(t *testing.T, judge verifier, colors plan, want string) {
	t.Helper()
	cost, err := judge.cost(colors)
	if err == nil && fmt.Sprint(cost) != want || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("%v: got %d, %v; want %s", colors, cost, err, want)
	}
}

func smallShop() *shop {
	return &shop{Operations: []operation{{0, 0, 3}, {0, 1, 2}, {1, 0, 2}, {2, 0, 1}}, Copies: []int{1, 1}}
}

func TestShopScoresPlansAndRefusesBrokenOnes(t *testing.T) {
	plain, paired, changing, due := smallShop(), smallShop(), smallShop(), smallShop()
	paired.Copies[0], changing.Changeovers, due.Due = 2, []changeover{{0, 3, 4}}, []int{4, 9, 3}
	for _, test := range []struct {
		shop   *shop
		starts plan
		want   string
	}{
		{plain, plan{1, 4, 4, 6}, "6"},
		{plain, plan{1, 9, 4, 6}, "10"},
		{plain, plan{1, 3, 4, 6}, "operation 1 starts before the previous"},
		{plain, plan{5, 1, 1, 3}, "operation 1 starts before the previous"},
		{plain, plan{1, 4, 3, 6}, "machine 0 does 2 operations at time 3"},
		{plain, plan{1, 4, 4, 2}, "machine 0 does 2 operations at time 2"},
		{plain, plan{0, 4, 4, 6}, "before time begins"},
		{plain, plan{1, 4, 4}, "has 3 operations"},
		{paired, plan{1, 4, 1, 3}, "5"},
		{paired, plan{1, 4, 1, 2}, "machine 0 does 3 operations at time 2"},
		{changing, plan{1, 4, 4, 8}, "8"},
		{changing, plan{1, 4, 4, 7}, "a pause of 3 breaks"}, // though another runs in between
		{changing, plan{2, 5, 5, 1}, "6"},
		{due, plan{1, 4, 4, 6}, "4"},
		{due, plan{1, 4, 3, 6}, "machine 0 does 2"},
	} {
		requireCost(t, test.shop, test.starts, test.want)
	}
}

func TestShopRefusesAReportThatDisagrees(t *testing.T) {
	for r, agrees := range map[*report]bool{{Highest: 6, LowerBound: 6}: true, {Highest: 5}: false, {Highest: 6, LowerBound: 7}: false} {
		if err := smallShop().confirm(*r, 6); (err == nil) != agrees {
			t.Errorf("%+v: got %v", *r, err)
		}
	}
}

func TestShopBound(t *testing.T) {
	flow := &shop{Operations: []operation{{0, 0, 2}, {0, 1, 5}, {0, 2, 3}, {1, 0, 1}, {1, 1, 6}, {1, 2, 4}, {2, 0, 3}, {2, 1, 6}, {2, 2, 2}}}
	for copies, want := range map[int]int{1: 1 + 17 + 2, 2: 1 + 9 + 2, 3: 11} {
		if flow.Copies = []int{3, copies, 3}; flow.bound() != want {
			t.Errorf("%d copies: got %d, want %d", copies, flow.bound(), want)
		}
	}
}

func TestListSchedulesAreValidAndNearTheBound(t *testing.T) {
	s := randomShop(40, []int{1, 2, 3})
	if best, err := s.greedy(); err != nil || best.cost < s.bound() || best.cost > s.bound()*11/10 {
		t.Errorf("got %v, %v with a bound of %d", best, err, s.bound())
	}
}

func TestShopVariants(t *testing.T) {
	s := smallShop()
	s.addChangeovers()
	s.addDueDates()
	if got := fmt.Sprint(s.Changeovers, s.Due); got != "[{0 2 1} {0 3 1} {2 0 1} {2 3 1} {3 0 1} {3 2 1}] [6 2 1]" {
		t.Error(got)
	}
	if got := samePlans(runs{{plan: plan{1, 4}}, {plan: plan{1, 4}}, {}}, runs{{plan: plan{1, 31}}, {plan: plan{1, 32}}, {}}, 10); got != 1 {
		t.Errorf("got %d same plans, want 1", got)
	}
}

func TestNoBoundIsAboveAPublishedOptimum(t *testing.T) {
	folder := instances.ForTest(t)
	records, err := folder.Table("jobshop/best_known.csv")
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records {
		s, err := readShop(folder, record["instance"])
		if err != nil {
			t.Fatal(err)
		}
		if greedy, err := s.greedy(); err != nil || s.bound() > record.Int("best_makespan") || greedy.cost < record.Int("best_makespan") {
			t.Errorf("%v: a bound of %d, and a list schedule of %v, %v", record, s.bound(), greedy, err)
		}
	}
}
