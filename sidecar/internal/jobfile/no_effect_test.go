package jobfile_test

import (
	"strings"
	"testing"

	"github.com/ssld/ssld/sidecar/internal/jobfile"
)

func TestSettingsWithoutEffectGetAWarning(t *testing.T) {
	const weighed = "label: N, weight: size"
	for _, test := range []struct{ nodes, settings, want string }{
		{weighed, "", "f.yaml:3: jobs.j.nodes.weight: weights count only toward a capacity or balance"},
		{weighed, "colors: {capacity: 2}", ""},
		{weighed, "colors: {balance: true}", ""},
		{weighed, "colors: {nodes: {label: Slot, key: k, capacity: seats}}", ""},
		{"label: N", "timezone: Europe/Paris", ""},
		{"label: N", "timezone: Europe/Paris\n    schedule: '@daily'", ""},
		{"label: N", "params: {term: 1}", "jobs.j.params.term: no Cypher of the job uses this parameter"},
		{"label: N, where: n.term = $terms", "params: {term: 1, terms: 2}", "jobs.j.params.term: no Cypher"},
		{"label: N, where: 'n.a = $`a b` + $é.x'", "params: {a b: 1, é: {x: 2}}", ""},
		{"label: N", "params: {term: 1}\n    colors: {nodes: {label: Slot, key: k, where: n.term = $term}}", ""},
		{"label: N", "colors: {values: [a, b], max: 3}", "jobs.j.colors.max: colors.values has only 2 colors"},
		{"label: N", "colors: {values: [a, b], max: 2}", ""},
		{"label: N", "colors: {max: 3}\n    penalties: {p: {relationship: C, weight: 5}}", "jobs.j.penalties.p: conflicts.0 forbids the same"},
		{"label: N", "colors: {max: 3}\n    penalties: {p: {relationship: C, by_distance: [9]}}", "jobs.j.penalties.p: conflicts.0 forbids the same"},
		{"label: N", "colors: {max: 3}\n    penalties: {p: {relationship: C, by_distance: [0, 1]}, q: {relationship: C, gap: 2}}", ""},
	} {
		file, err := jobfile.Parse("f.yaml", []byte("jobs:\n  j:\n    nodes: {"+test.nodes+"}\n    conflicts: [{relationship: C}]\n"+
			"    write: {property: color}\n    "+test.settings))
		if err != nil {
			t.Fatal(err)
		}
		if len(file.Warnings) != min(len(test.want), 1) || !strings.Contains(strings.Join(file.Warnings, ""), test.want) {
			t.Errorf("%s, %s: got %q, want %q", test.nodes, test.settings, file.Warnings, test.want)
		}
	}
}
