package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ssld/ssld/adapters/files/instances"
)

// smallScenario has the transceivers 0 and 1 in the cell a, 2 in b at the same site, 3 and 4 in c, and 5 in d.
const smallScenario = `
GENERAL_INFORMATION {
  ANNOTATION |Braces { and ; mean nothing here|;
  SPECTRUM (10, 30); GLOBALLY_BLOCKED_CHANNELS 29;
  CO_SITE_SEPARATION 2; DEFAULT_CO_CELL_SEPARATION 3; HANDOVER_SEPARATION 2 1 3 1;
  MINIMAL_SIGNIFICANT_INTERFERENCE 0.01; MAXIMAL_TOLERABLE_INTERFERENCE 1;
} # a comment }
CELLS {
  a { X; 1; 2; LOC (1, 2); }
  b { X; 2; 1; LBC 30; }
  c { Y; 1; 2; }
  d { Z; 1; 1; }
}
CELL_RELATIONS {
  a c { H 1; DA 0.5 0.25; }
  c a { DA 0.125 0.02; }
  b c { DA 0.75 1e-03; }
  b d { DA 1.5 0.0625; }
  d a { S 4; }
}`

func TestGSMCostFollowsTheScenario(t *testing.T) {
	n, err := parseScenario(smallScenario)
	if err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		channels plan
		want     string
	}{
		{plan{10, 13, 15, 20, 23, 27}, "0"},
		{plan{10, 13, 15, 20, 11, 27}, "270000000"}, // adjacent, in both directions
		{plan{10, 13, 20, 20, 23, 27}, "750000000"},
		{plan{10, 13, 21, 20, 23, 27}, "0"}, // too small to count
		{plan{10, 13, 26, 20, 23, 27}, "62500000"},
		{plan{10, 13, 27, 20, 23, 27}, "{A:2 B:5 Gap:1"}, // too large to tolerate
		{plan{10, 12, 15, 20, 23, 27}, "{A:0 B:1 Gap:3"},
		{plan{10, 13, 14, 20, 23, 27}, "{A:1 B:2 Gap:2"},
		{plan{19, 13, 15, 20, 23, 27}, "{A:0 B:3 Gap:2"},
		{plan{10, 18, 15, 20, 23, 27}, "{A:1 B:3 Gap:3"},
		{plan{10, 13, 15, 20, 23, 16}, "{A:1 B:5 Gap:4"},
		{plan{10, 13, 15, 20, 23, 29}, "color 29"},
		{plan{10, 13, 30, 20, 23, 27}, "color 30"},
	} {
		requireCost(t, n, test.channels, test.want)
	}
	read, err := n.parseAssignment("CELLS { d { (27, +); } a { (10, +) (13, +); } b { (15, +); } c { (20, +) (23, +); } }")
	if got := fmt.Sprint(read, n.sites, err); got != "[10 13 15 20 23 27] [0 0 0 1 1 2] <nil>" {
		t.Errorf("got the plan and the sites %s", got)
	}
}

func TestBrokenScenariosAreRefused(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{"d a {", "d e {", "[d e] is not between"},
		{"DA 0.5", "DA half", `"half"`},
		{"Z; 1; 1;", "Z; 1;", "the cell [d]"},
		{"S 4; }", "S 4;", "ends inside"},
		{"SPECTRUM", "BAND", "needs a SPECTRUM"},
	} {
		if _, err := parseScenario(strings.Replace(smallScenario, test.old, test.new, 1)); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("with %q: got %v, want %s", test.new, err, test.want)
		}
	}
}

func TestGSMRecordPlanCostsWhatWasPublished(t *testing.T) {
	folder := instances.ForTest(t)
	n, err := readGSM(folder, "siemens1")
	if err == nil {
		_, _, err = n.readRecordPlan(folder, instances.Record{"instance": "siemens1", "sample_total": "2.2001"})
	}
	if err != nil {
		t.Error(err)
	}
}

func TestCellIDCostCountsEqualRemainders(t *testing.T) {
	const text = "instance_name small\nmin_allowed_pci 2\nmax_allowed_pci 20\nmodule_k 4\nnum_nodes 4\nnum_top_neighbors 1\n0 1\n" +
		"num_regular_neighbors 2\n0 2\n2 3\nnum_second_level_neighbors 1\n1 3\noriginal_pcis\n5\n6\n7\n8\n"
	n, err := parseCellNetwork(text)
	if err != nil {
		t.Fatal(err)
	}
	requireCost(t, n, plan{2, 3, 4, 7}, "0")
	requireCost(t, n, plan{2, 3, 6, 10}, "2")
	requireCost(t, n, plan{2, 6, 4, 7}, "equal modulo 4")
	requireCost(t, n, plan{2, 3, 2, 7}, "{A:0 B:2")
	requireCost(t, n, plan{2, 3, 4, 3}, "{A:1 B:3")
	requireCost(t, n, plan{1, 3, 4, 7}, "color 1")
	if _, err := parseCellNetwork(strings.Replace(text, "2 3", "2 4", 1)); err == nil || !strings.Contains(err.Error(), "line 10") {
		t.Errorf("a pair with an unknown cell: got %v", err)
	}
}
