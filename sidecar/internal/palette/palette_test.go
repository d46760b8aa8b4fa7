package palette

import (
	"testing"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/storetest"
)

func TestARangeHasTheValuesThatAUserWouldType(t *testing.T) {
	for want, r := range map[string]sidecar.Range{
		"[88.1 88.3 88.5 88.7]": {From: 88.1, To: 88.7, Step: 0.2},
		"[0.0 0.1 0.2 0.3]":     {To: 0.39, Step: 0.1},
		"[-3 1 5]":              {From: -3, To: 8.9, Step: 4},
		"[7]":                   {From: 7, To: 7},
	} {
		p := New(sidecar.Colors{Range: &r})
		var values []sidecar.Value
		for i, position := range p.Positions() {
			value := p.Value(coloring.Color(i + 1))
			if color, _ := p.Color(storetest.Value(t, value.String())); int(color) != i+1 || !value.Equal(sidecar.ValueOf(position)) {
				t.Errorf("%s is color %d at %v, want color %d", value, color, position, i+1)
			}
			values = append(values, value)
		}
		storetest.Equal(t, "values", want, values)
		for _, other := range []string{"88.2", "88.9", "-7", "'7'", "1e300", "null"} {
			if color, known := p.Color(storetest.Value(t, other)); known {
				t.Errorf("%s is color %d of %s", other, color, want)
			}
		}
	}
}

func TestALongRangeTakesNoMemoryForItsValues(t *testing.T) {
	colors := sidecar.Colors{Range: &sidecar.Range{To: 999_999}}
	if allocations := testing.AllocsPerRun(1, func() { New(colors) }); allocations > 10 {
		t.Errorf("%v allocations", allocations)
	}
	write := sidecar.Write{LabelPrefix: "F"}
	storetest.Equal(t, "labels", "true false false", New(colors).HasLabel(write, "F999999"), New(colors).HasLabel(write, "F1000000"), New(colors).HasLabel(write, "F01"))
}

func TestScales(t *testing.T) {
	for list, want := range map[string]string{
		"[1, 2.5]": "{[1 2.5] null}", "['1970-01-31', '1970-2-2']": "{[30 32] null}", "['1970-01-01', 'Tue', '1970-01-01']": `{[1 2 1] "Tue"}`,
	} {
		scale, err := New(sidecar.Colors{Properties: map[string][]sidecar.Value{"day": storetest.Value(t, list).List()}}).scale("day")
		storetest.Equal(t, list, want+" <nil>", scale, err)
	}
}

func TestThePlaceOfADueValue(t *testing.T) {
	values := func(list string) sidecar.Colors { return sidecar.Colors{Values: storetest.Value(t, list).List()} }
	days, steps := values("['2027-01-05', '2027-01-06', '2027-01-09']"), sidecar.Colors{Range: &sidecar.Range{From: 480, To: 1020, Step: 15}}
	hours := values("['2027-01-05T09:00', '2027-01-05T14:00', '2027-01-06T09:00']")
	for _, test := range []struct {
		colors    sidecar.Colors
		due, want string
	}{
		{sidecar.Colors{}, "7.5", "7.5 true"}, {sidecar.Colors{}, "-2", "-2 true"}, {sidecar.Colors{}, "'7'", "0 false"},
		{steps, "495", "2 true"}, {steps, "509.9", "2 true"}, {steps, "479", "0 true"}, {steps, "1e9", "37 true"},
		{values("[10, 20, 50]"), "49", "2 true"}, {values("[50, 10, 20]"), "10", "2 true"}, {values("[50, 10, 20]"), "49", "0 false"},
		{values("['Mon', 'Tue']"), "'Tue'", "2 true"}, {values("['Mon', 'Tue']"), "'Wed'", "0 false"}, {values("['Mon', 'Tue']"), "1", "0 false"},
		{days, "'2027-01-08'", "2 true"}, {days, "'2027-01-04'", "0 true"}, {days, "'2027-01-06T00:30:00+02:00'", "2 true"}, {days, "'09:00:00'", "0 false"},
		{hours, "'2027-01-05'", "2 true"}, {hours, "'2027-01-05T13:59:59'", "1 true"},
	} {
		place, found := New(test.colors).Timeline().Place(storetest.Value(t, test.due))
		storetest.Equal(t, test.due, test.want, place, found)
	}
}
