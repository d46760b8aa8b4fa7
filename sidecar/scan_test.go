package sidecar

import (
	"fmt"
	"testing"
)

func TestEntriesOnOneTypeShareAScan(t *testing.T) {
	job := Job{
		Conflicts: []Conflict{{Shared: "SITS", Gap: ValueOf("d")}, {Relationship: "SITS"}},
		Penalties: map[string]Penalty{"spread": {Conflict: Conflict{Shared: "SITS"}, Weight: ValueOf("w")}, "moves": {Change: true}},
	}
	var got []string
	for _, scan := range job.Scans() {
		got = append(got, fmt.Sprint(scan.Key, scan.Properties, len(scan.Entries)))
	}
	if want := "[conflicts.0.shared[d w] 2 conflicts.1.relationship[] 1]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}
