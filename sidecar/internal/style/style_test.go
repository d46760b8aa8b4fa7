package style

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

func TestFillsDifferAndTheirCaptionsAreReadable(t *testing.T) {
	luminance := func(c RGB) float64 {
		r, g, b := c.linear()
		return 0.2126*r + 0.7152*g + 0.0722*b + 0.05
	}
	seen := map[RGB]int{}
	for i := range 20_000 {
		fill := Fill(i)
		if earlier, taken := seen[fill]; taken || fill > 0xffffff {
			t.Fatalf("fills %d and %d are both %v", earlier, i, fill)
		}
		seen[fill] = i
		if ratio := luminance(fill) / luminance(fill.Ink()); max(ratio, 1/ratio) < 4.5 {
			t.Fatalf("%v on %v has too little contrast", fill.Ink(), fill)
		}
	}
	for i := range 100 {
		for j := range i {
			a, b := Fill(i).oklab(), Fill(j).oklab()
			if distance := math.Hypot(math.Hypot(a[0]-b[0], a[1]-b[1]), a[2]-b[2]); distance < 0.05 { // 0.02 is just noticeable
				t.Errorf("fills %d and %d are only %.3f apart", j, i, distance)
			}
		}
	}
}

func TestSheetPutsTheBaseLabelFirst(t *testing.T) {
	job := sidecar.Job{Nodes: sidecar.Nodes{Label: "Exam", Key: "code"}, Write: sidecar.Write{Property: "slot", LabelPrefix: "Slot_"}}
	lines := strings.Split(Sheet([]sidecar.Job{job, {}}, 2), "\n")
	if want := "node.Slot_1 { caption: '{code} {slot}'; color: #e69f00; border-color: #555555; text-color-internal: #000000; }"; len(lines) != 6 ||
		!strings.HasPrefix(lines[2], "node.Exam {") || lines[3] != want {
		t.Errorf("got %q", lines)
	}
}

func TestNamesStayTextInTheSheet(t *testing.T) {
	const hostile = `Mon 9.00 } node { color: red; } "😀`
	job := sidecar.Job{Write: sidecar.Write{Property: "p'", LabelPrefix: "S"}, Colors: sidecar.Colors{Values: []sidecar.Value{sidecar.ValueOf(hostile)}}}
	var rules map[string]map[string]string
	if err := json.Unmarshal([]byte(Sheet([]sidecar.Job{job}, 0)), &rules); err != nil {
		t.Fatal(err)
	}
	if got := rules["node.S"+strings.Replace(hostile, ".", `\.`, 1)]; len(rules) != 4 || got["caption"] != "{p'}" {
		t.Errorf("got %v", rules)
	}
}

func TestALongRangeIsCutShort(t *testing.T) {
	job := sidecar.Job{Write: sidecar.Write{Property: "f", LabelPrefix: "F"}, Nodes: sidecar.Nodes{Label: "N"}, Colors: sidecar.Colors{Range: &sidecar.Range{To: 2e6, Step: 2}}}
	sheet := Sheet([]sidecar.Job{job}, DefaultColors)
	if rules := strings.Count(sheet, "node.F"); rules != rangeColors || !strings.Contains(sheet, "node.F0 ") || strings.Contains(sheet, "node.F1 ") {
		t.Errorf("%d rules in %.800s", rules, sheet)
	}
	colors := palette.New(job.Colors)
	if last, _ := colors.Color(sidecar.ValueOf(int64(2e6))); FillOf(job, colors, last) != Fill(1e6) {
		t.Errorf("the last value has the fill %v", FillOf(job, colors, last))
	}
}
