package rule

import "slices"

// Sites are what a limit on changes counts in place of nodes. A node that leaves its stored color touches all of its
// sites, and a site counts once however many nodes touch it. Under nil Sites, each node counts for itself.
type Sites struct {
	// Nodes lists the nodes of each site, and Of the sites of each node, which are at least one. Both are in increasing order.
	Nodes, Of [][]int32
}

// NewSites makes a site of each group, in which no node may be repeated, and then of each node that is in none.
func NewSites(nodes int, groups [][]int32) *Sites {
	s := &Sites{Nodes: slices.Clone(groups), Of: make([][]int32, nodes)}
	for site, group := range groups {
		for _, node := range group {
			s.Of[node] = append(s.Of[node], int32(site))
		}
	}
	for node, sites := range s.Of {
		if sites == nil {
			s.Of[node], s.Nodes = []int32{int32(len(s.Nodes))}, append(s.Nodes, []int32{int32(node)})
		}
	}
	return s
}

// Changes counts what is touched by the nodes that have a stored color, and another or none in a coloring.
func (s *Sites) Changes(stored, coloring []int32) (changes int) {
	touches := s.NewTouches()
	for node, color := range stored {
		if color != 0 && coloring[node] != color {
			changes += touches.Add(int32(node), 1)
		}
	}
	return changes
}

// Touches keeps the count of Sites.Changes up to date, as nodes leave their stored colors and return.
type Touches struct {
	sites *Sites
	// moved counts, for each site, its nodes that have left.
	moved []int32
}

// NewTouches returns those of the stored coloring.
func (s *Sites) NewTouches() Touches {
	if s == nil {
		return Touches{}
	}
	return Touches{s, make([]int32, len(s.Nodes))}
}

// Add notes that a node has left its stored color, or with a sign of -1 that it is back. It returns what that adds to the changes.
func (t *Touches) Add(node int32, sign int) (added int) {
	if t.sites == nil {
		return sign
	}
	for _, site := range t.sites.Of[node] {
		before := t.moved[site]
		if t.moved[site] += int32(sign); before == 0 || t.moved[site] == 0 {
			added += sign
		}
	}
	return added
}
