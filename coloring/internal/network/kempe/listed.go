package kempe

import "github.com/ssld/ssld/coloring/internal/network"

// The arcs of a relation that has less than one in rareShare of all get no layer, which would slow down every price. They
// are listed instead, and looked at only for a chain that the layers accept. If more than one arc in listedShare would be
// left to that, only the rare relations that are ordered are, since those must be listed anyway.
const rareShare, listedShare = 32, 8

// A listedArc is one that is rare, or whose cost may change when its two ends swap their colors.
type listedArc struct {
	variable, relation int32
	weight             float64
	hard               bool
	// layered says that the rows price it, as long as the far end stays.
	layered bool
}

// listArcs finds the rare relations, and lists their arcs and the ordered ones. It reports whether that leaves few
// enough relations to look for layers in.
func (t *Tables) listArcs() bool {
	net := t.net
	counts, all, inRare := make([]int, len(net.Relations)), len(net.Hard.All)+len(net.Soft.All), 0
	for _, arcs := range []*network.Arcs{&net.Hard, &net.Soft} {
		for _, arc := range arcs.All {
			counts[arc.Relation]++
		}
	}
	for _, count := range counts {
		if rareShare*count < all {
			inRare += count
		}
	}
	t.rare = make([]bool, len(counts))
	for relation, count := range counts {
		t.rare[relation] = rareShare*count < all && (listedShare*inRare <= all || net.Reverse[relation] != int32(relation))
	}
	for _, arcs := range []*network.Arcs{&net.Hard, &net.Soft} {
		for node, v := range net.VariableOf {
			for _, arc := range arcs.Of(int32(node)) {
				if !t.rare[arc.Relation] && net.Reverse[arc.Relation] == arc.Relation {
					continue
				}
				if t.listedArcs == nil {
					t.listedArcs = make([][]listedArc, t.variables)
				}
				t.listedArcs[v] = append(t.listedArcs[v], listedArc{net.VariableOf[arc.Node], arc.Relation, arc.Weight, arcs == &net.Hard, !t.rare[arc.Relation]})
			}
		}
	}
	return len(counts) <= 4*maxLayers || listedShare*inRare <= all
}
