package schedule

import (
	"reflect"
	"regexp"
	"strings"
	"testing"
)

func TestTheAdviceToKeepTheTimesKeepsThemAndEndsTheWarning(t *testing.T) {
	advice := regexp.MustCompile(`or (\S+) in place of (\S+) to keep these times$`)
	for _, text := range []string{
		"*/90 * * * *", "*/7 * * * *", "30/45 * * * *", "0 0-23/5 * * *", "0 0 */2 * *", "0 0 10/7 * *", "0 0 1 FEB/5 *", "0 0 * * 1/2",
		"0 2 */2 * 4", "0 2 */40 * 4", "0 2 1-7 * */7", "0 2 * * ? *", "0 0 9 ? * 2-6", "*/9223372036854775807 * * * *",
	} {
		warnings := strings.Join(Warnings(text), "\n")
		match := advice.FindStringSubmatch(warnings)
		if match == nil {
			t.Errorf("%s: no advice in %q", text, warnings)
			continue
		}
		advised := strings.Replace(text, match[2], match[1], 1)
		want, _ := parse(text)
		if got, err := parse(advised); err != nil || !reflect.DeepEqual(got, want) || Warnings(advised) != nil {
			t.Errorf("%s became %s: %v, %q", text, advised, err, Warnings(advised))
		}
	}
}
