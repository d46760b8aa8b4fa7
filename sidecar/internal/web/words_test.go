package web

import (
	"testing"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/storetest"
)

func TestTheEndOfAShopIsItsLastStartPlusTheDuration(t *testing.T) {
	for _, test := range []struct {
		colors sidecar.Colors
		want   string
	}{
		{sidecar.Colors{}, "3"},
		{sidecar.Colors{Max: 5}, "3"},
		{sidecar.Colors{Values: []sidecar.Value{sidecar.ValueOf("early")}}, "past the last color"},
		{sidecar.Colors{Range: &sidecar.Range{To: 100, Step: 5}}, "10"},
		{sidecar.Colors{Values: []sidecar.Value{sidecar.ValueOf("early"), sidecar.ValueOf("late")}}, "with late"},
	} {
		job := sidecar.Job{Nodes: sidecar.Nodes{Duration: "takes"}, Colors: test.colors}
		storetest.Equal(t, "the end", test.want, endingOf(job, palette.New(test.colors), 2, 2, sidecar.Time{}).Text)
	}
}
