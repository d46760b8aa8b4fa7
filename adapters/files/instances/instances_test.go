package instances

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func folderWith(t *testing.T, name, text string) Folder {
	t.Helper()
	folder := Folder(t.TempDir())
	if err := os.MkdirAll(filepath.Dir(folder.Path(name)), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(folder.Path(name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return folder
}

func TestJobShop(t *testing.T) {
	for text, want := range map[string]string{
		"# a 15 x 20 comment\n2 2\r\n 0 3  1 4 \n\n1 5 0 6": "{2 [[{0 3} {1 4}] [{1 5} {0 6}]]} <nil>",

		"":                 "announces 0 jobs",
		"2 2\n0 3 1 4\n":   "announces 2 jobs, and has 1",
		"1 2 3\n":          "x.txt:1: the first line",
		"1 2\n0 3 1\n":     "x.txt:2: a job must have",
		"1 2\n0 3 2 4\n":   "x.txt:2: operation 2 must have a machine below 2",
		"1 2\n0 0 1 4\n":   "x.txt:2: operation 1 must",
		"1 2\n0 3 1 4.5\n": `x.txt:2: "4.5" is no whole number`,
	} {
		if got := fmt.Sprint(folderWith(t, "jobshop/x.txt", text).JobShop("x")); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestITC2007(t *testing.T) {
	const session = `[Exams:2]
90, 7, 8
90, 9
[Periods:2]
31:01:2005, 09:00:00, 90, 0
01:02:2005, 13:30:00, 120, 50
[Rooms:1]
100, 0
[PeriodHardConstraints]
0, EXCLUSION, 1
1, EXAM_COINCIDENCE, 0
[RoomHardConstraints]
[InstitutionalWeightings]
TWOINAROW, 9
TWOINADAY, 5
PERIODSPREAD, 2
NONMIXEDDURATIONS,10
FRONTLOAD,3,4,6
`
	for _, test := range []struct{ old, new, want string }{
		{"\n", "\r\n", "{[[7 8] [9]] [{2005-01-31 09:00:00 +0000 UTC 0 90} {2005-02-01 13:30:00 +0000 UTC 50 120}] 100 [[0 1]] [[1 0]] 9 5 2 {3 4 6} [90 90] [{100 0}] [] [] 10} <nil>"},
		{"90, 9", "60, 9", "x.exam:3: exams of different lengths"},
		{"120, 50", "60, 50", "x.exam:6: a period that is shorter"},
		{"01:02:2005", "01:01:2005", "must be in order"},
		{"100, 0\n", "100, 0\n50, 0\n", "only one room"},
		{"100, 0\n", "", "lacks exams, periods or a room"},
		{"EXCLUSION, 1", "AFTER, 1", "AFTER is not supported"},
		{"EXCLUSION, 1", "EXCLUSION, 2", "there is no exam 2"},
		{"[RoomHardConstraints]", "[RoomHardConstraints]\n0, ROOM_EXCLUSIVE", "not supported under [RoomHardConstraints]"},
		{"3,4,6", "3,4", "FRONTLOAD with 2 numbers"},
	} {
		folder := folderWith(t, "itc2007/x.exam", strings.ReplaceAll(session, test.old, test.new))
		if got := fmt.Sprint(folder.ITC2007("x")); !strings.Contains(got, test.want) {
			t.Errorf("%q for %q: got %s, want %s", test.new, test.old, got, test.want)
		}
	}
	withRooms := strings.NewReplacer("90, 9", "60, 9", "100, 0\n", "100, 0\n50, 7\n", "EXCLUSION", "AFTER", "[RoomHardConstraints]", "[RoomHardConstraints]\n1, ROOM_EXCLUSIVE")
	const want = "150 [] [[1 0]] 9 5 2 {3 4 6} [90 60] [{100 0} {50 7}] [1] [[0 1]] 10} <nil>"
	if got := fmt.Sprint(folderWith(t, "exams/x.exam", withRooms.Replace(session)).Exams("x")); !strings.HasSuffix(got, want) {
		t.Errorf("got %s, want the end %s", got, want)
	}
}

func TestFlexibleShop(t *testing.T) {
	for text, want := range map[string]string{
		"2 3 1.5\n2 1 3 7 2 1 4 2 5\n1 1 1 9\n": "{3 [[[{2 7}] [{0 4} {1 5}]] [[{0 9}]]]} <nil>",
		"2 3\n1 1 1 9\n":                        "x.fjs:1: the first line",
		"1 3\n1 1 4 9\n":                        "x.fjs:2: there is no machine 4",
		"1 3\n2 1 1 9 2 1 4\n":                  "x.fjs:2: a job must have",
	} {
		if got := fmt.Sprint(folderWith(t, "flexible/x.fjs", text).FlexibleShop("x")); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestProject(t *testing.T) {
	const project = "PRECEDENCE RELATIONS:\njobnr.\n1 1 1 2\n2 1 0\n***\nREQUESTS/DURATIONS:\n1 1 0 0 0\n2 1 3 4 5\nRESOURCEAVAILABILITIES:\n R 1 R 2\n 6 7\n"
	for _, test := range []struct{ old, new, want string }{
		{"\n", "\r\n", "{[{0 [0 0] [1]} {3 [4 5] []}] [6 7]} <nil>"},
		{"2 1 0\n", "2 3 0\n", "x.sm:4: the numbers do not fit"},
		{" 6 7", " 6", "lacks activities, demands or resources"},
	} {
		if got := fmt.Sprint(folderWith(t, "projects/x.sm", strings.ReplaceAll(project, test.old, test.new)).Project("x")); !strings.Contains(got, test.want) {
			t.Errorf("%q for %q: got %s, want %s", test.new, test.old, got, test.want)
		}
	}
}
