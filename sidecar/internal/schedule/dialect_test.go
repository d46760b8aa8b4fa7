package schedule

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/robfig/cron/v3"

	"github.com/ssld/ssld/sidecar"
)

func TestSevenIsSunday(t *testing.T) {
	for weekdays, want := range map[string]string{
		"7": "Sun", "07": "Sun", "7-7": "Sun", "7/2": "Sun", "6,7": "Sat Sun", "6-7": "Sat Sun", "SAT-SUN": "Sat Sun", "fri-sun": "Fri Sat Sun",
		"6-0": "Sat Sun", "5-7/2": "Fri Sun", "4-7/2": "Thu Sat", "MON-SUN/3": "Mon Thu Sun", "7-2": "Mon Tue Sun", "1,FRI-7": "Mon Fri Sat Sun",
		"1-7": "Mon Tue Wed Thu Fri Sat Sun", "0-7": "Mon Tue Wed Thu Fri Sat Sun",
	} {
		for _, start := range []string{"7 7 * * ", "7 7 7 * * "} {
			schedule, err := Of(sidecar.Job{Schedule: start + weekdays})
			if err != nil {
				t.Errorf("%s: %v", start+weekdays, err)
				continue
			}
			monday := at(t, "2027-01-04T00:00:00Z")
			var days []string
			for next := schedule.Next(monday); next.Before(monday.AddDate(0, 0, 7)); next = schedule.Next(next) {
				days = append(days, strings.TrimSuffix(next.Format("Mon 15:04"), " 07:07"))
			}
			if got := strings.Join(days, " "); got != want {
				t.Errorf("%s: got %s, want %s at 07:07", start+weekdays, got, want)
			}
		}
	}
}

func TestWeekdaysThatTheCronPackageAcceptsKeepTheirMeaning(t *testing.T) {
	values := strings.Fields("* ? 0 1 5 6 7 8 SUN MON SAT")
	spans := values
	for _, first := range values {
		for _, last := range values {
			spans = append(spans, first+"-"+last)
		}
	}
	for _, span := range spans {
		for _, step := range []string{"", "/1", "/2", "/7", "/9223372036854775807"} {
			text := fmt.Sprintf("0 2 13 * %s%s", span, step)
			want, err := parser.Parse(text)
			if err != nil {
				continue
			}
			got, err := Of(sidecar.Job{Schedule: text})
			if err != nil {
				t.Fatalf("%s: %v", text, err)
			}
			spec := got.(wallClock).spec
			if want.(*cron.SpecSchedule).Location = spec.Location; !reflect.DeepEqual(spec, want) {
				t.Errorf("%s: got %+v, want %+v", text, spec, want)
			}
		}
	}
}

func TestRefusalsOfOtherDialectsSayWhatToWrite(t *testing.T) {
	for text, want := range map[string]string{
		"0 9 ? * MON-FRI *": `write "0 9 * * MON-FRI"`,
		"0 2 * * ? 2027":    `write "0 2 * * *"`,
		"0 2 * * * 2027":    `write "0 2 * * *"`,
		"cron(0 2 * * ? *)": `write "0 2 * * *"`,
		"0 0 2 ? * 7 *":     `write "0 0 2 * * SAT"`,
		"0 0 31 2 ? 2027 *": "use minute, hour",
		"0 2 L * ? *":       "use minute, hour",
		"0 2 * * 8":         "above maximum",
		"0 2 * * 1-8":       "above maximum",
	} {
		if _, err := Of(sidecar.Job{Schedule: text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}
