package palette

import (
	"fmt"
	"testing"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

var slotJob = sidecar.Job{Colors: sidecar.Colors{Nodes: &sidecar.ColorNodes{Label: "Slot", Key: "name", Order: "start"}}}

// slots takes a list with a key and a start for each node, and a third entry for one that is closed.
func slots(t *testing.T, list string) (nodes []sidecar.ColorNode) {
	for i, entry := range storetest.Value(t, list).List() {
		fields := entry.List()
		nodes = append(nodes, sidecar.ColorNode{ID: fmt.Sprint(i), Key: fields[0], Values: fields[1:2], Closed: len(fields) > 2})
	}
	return nodes
}

func TestNodesAreSortedByTheirOrderAndThenTheirKeys(t *testing.T) {
	for list, want := range map[string]string{
		"[['c', 1], ['b', 10], ['a', 10], ['d', 2.5]]":                     `["c" "d" "a" "b"] []`,
		"[[30, '2027-1-9'], [10, '2027-01-10'], [20, '2027-01-09T09:00']]": "[30 20 10] []",
		"[['a', '10:00'], ['b', '9:00']]":                                  `["b" "a"] []`,
		"[['a', 1, 'closed'], ['a', 2], [null, null, 'closed'], ['b', 0]]": `["b" "a"] []`,
		"[['a', 'S2'], ['b', 'S10']]": `["b" "a"] [colors.nodes: start is text, so "S10" comes before "S2": ` +
			"if the order matters, name a number or a date under colors.nodes.order]",
	} {
		p, err := FromNodes(slotJob, slots(t, list))
		if err != nil {
			t.Fatal(err)
		}
		storetest.Equal(t, list, want, p.values, p.Warnings())
		storetest.Equal(t, "the last position", fmt.Sprint(p.Len()), p.Positions()[p.Len()-1])
	}
}

func TestTimesInDifferentZonesAreSortedAsInstants(t *testing.T) {
	at := func(hour, zone int) []sidecar.Value {
		return []sidecar.Value{sidecar.ValueOf(time.Date(2027, 1, 5, hour, 0, 0, 0, time.FixedZone("", zone*3600)))}
	}
	p, err := FromNodes(slotJob, []sidecar.ColorNode{{Key: sidecar.ValueOf("London"), Values: at(9, 0)}, {Key: sidecar.ValueOf("Tokyo"), Values: at(15, 9)}})
	storetest.Equal(t, "order", `["Tokyo" "London"] <nil>`, p.values, err)
}

func TestNodesThatMakeNoPalette(t *testing.T) {
	for list, want := range map[string]string{
		"[]":                      "no node has the label Slot",
		"[['a', 1, 'closed']]":    "colors.nodes.where leaves out every Slot",
		"[[3, 1], [3.0, 2]]":      `two Slot nodes have name = 3.0 (elementId "0" and "1")`,
		"[['a', 1], [null, 2]]":   `the Slot with elementId "1" has name = null`,
		"[[['a'], 1]]":            `has name = ["a"]: give each a unique number, text or date`,
		"[['a', 1], [2, 2]]":      `one Slot has name = "a", and another has 2`,
		"[['a', 1], ['b', null]]": `the color "b" has start = null`,
		"[['a', 1], ['b', '2']]":  `the color "b" has start = "2", and "a" has 1`,
	} {
		_, err := FromNodes(slotJob, slots(t, list))
		storetest.Mentions(t, err, want)
	}
}

func TestThePlaceOfADueValueAmongNodes(t *testing.T) {
	const named = "[['a', '2027-01-05T09:00'], ['b', '2027-01-05T14:00', 'closed'], ['c', '2027-01-05T17:00'], ['d', '2027-01-07T09:00']]"
	for _, test := range [][3]string{
		{named, "'c'", "2 true"}, {named, "'b'", "1 true"}, {named, "'2027-01-06'", "2 true"}, {named, "'gone'", "0 false"},
		{"[['a', 10], ['b', 20]]", "15", "1 true"}, {"[[10, 1], [30, 2]]", "20", "1 true"}, {"[[30, 1], [10, 2]]", "2", "0 false"},
	} {
		p, err := FromNodes(slotJob, slots(t, test[0]))
		place, found := p.Timeline().Place(storetest.Value(t, test[1]))
		storetest.Equal(t, test[1], test[2]+" <nil>", place, found, err)
	}
}
