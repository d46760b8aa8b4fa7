// Package arrange gives colors to the classes of a plain coloring, so that they break as little as they can of the rules
// that tell one color from another.
//
// Conflicts hold under any permutation of the classes, so a few such rules cost no color. A matching settles pins and lists,
// and annealing on the permutation does the rest.
package arrange

import (
	"github.com/ssld/ssld/coloring/internal/core/rule"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// Rules are the hard rules of a problem that ask for more than that two colors differ or are the same. They are immutable,
// and safe for concurrent use.
type Rules struct {
	problem   *spec.Problem
	relations []rule.Relation
	pairs     []pair
}

// A pair is two nodes or two classes under one of the relations, whose Cost takes the color of u first.
type pair struct{ u, v, relation int32 }

// NewRules returns those of a problem, or nil if the meter stops.
func NewRules(meter *sched.Meter, p *spec.Problem) *Rules {
	r := &Rules{problem: p}
	for _, set := range p.HardPairs() {
		if set.Graph != nil && set.Gaps == nil && set.Durations == nil {
			continue
		}
		known := map[rule.Terms]int32{}
		for nodes := range set.All {
			if !meter.Spend(20) {
				return nil
			}
			relation := set.Of(nodes)
			if holdsInAnyOrder(&relation) {
				continue
			}
			if _, found := known[relation.Terms]; !found {
				known[relation.Terms], r.relations = int32(len(r.relations)), append(r.relations, relation)
			}
			r.pairs = append(r.pairs, pair{nodes.U, nodes.V, known[relation.Terms]})
		}
	}
	return r
}

func holdsInAnyOrder(r *rule.Relation) bool {
	differs := r.Kind == rule.Apart && r.Scale.Injective && !r.Oriented && (r.Gap == 0 || r.Scale.Values == nil && r.Gap <= 1)
	return differs || r.Identifies()
}
