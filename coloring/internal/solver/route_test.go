package solver

import (
	"testing"

	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// Package coloring tests the routes of whole problems. This is what must hold for every set of features.
func TestEveryRouteHasASearchForEachFeature(t *testing.T) {
	const all = spec.BeyondMachines<<1 - 1
	for f := spec.Features(0); f <= all; f += 409 { // a prime, so that each feature comes with every few others
		route := Choose(f)
		switch {
		case route.Feature&(route.Feature-1) != 0 || route.Feature&^f != 0:
			t.Fatalf("%v is decided by %v, which is not one of them", f, route.Feature)
		case f.Has(spec.Resourced):
			if route.Coloring != FlexibleShop && (route.Coloring != SlotsAndResources || f.Has(spec.RealTime|spec.ChosenDurations|spec.Changeovers)) {
				t.Fatalf("%v go to %+v, which would ignore the resources", f, route)
			}
		case f.Has(spec.BeyondGraph) != (route.Coloring == Network),
			route.Coloring == Graph && f.Has(spec.HardConstraints),
			route.Coloring == ConstrainedGraph && f.Has(spec.Rules),
			route.Penalties != f.Has(spec.Penalties):
			t.Fatalf("%v go to %+v, which would ignore one", f, route)
		case f.Has(spec.Tasks) != (route.Schedule != ""), (route.Turn != 0) != (route.Schedule != ""),
			route.RepairsInTime && route.Schedule == "":
			t.Fatalf("%v go to %+v, whose schedule does not match them", f, route)
		}
	}
}

func TestEveryFeatureHasAName(t *testing.T) {
	for feature := spec.Pins; feature <= spec.BeyondMachines; feature <<= 1 {
		if feature.String() == "" {
			t.Errorf("the feature %#x has no name", uint32(feature))
		}
	}
}
