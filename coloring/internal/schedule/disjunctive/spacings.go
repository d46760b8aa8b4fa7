package disjunctive

// maxFloats bounds the passes in which spacings delay operations, which would never end where a path contradicts one.
const maxFloats = 3

// misfit returns the operation of a spacing that starts too early for the other, and by how much. That is not positive if it holds.
func (g *graph) misfit(s Spacing) (early, late, by int32) {
	if by = g.start(s.Second) - g.start(s.First) - int32(s.Lag); by < 0 && s.Exact {
		return s.Second, s.First, -by
	}
	return s.First, s.Second, by
}

// strain returns the time by which the spacings are broken in all.
func (g *graph) strain() (sum int) {
	for _, s := range g.spacings {
		_, _, by := g.misfit(s)
		sum += int(max(by, 0))
	}
	return sum
}

// floatSpacings is findEnds, with each operation that would be too early for a spacing released as late as that asks.
// It returns the number of ends that it has found.
func (g *graph) floatSpacings(from int32) (found int32) {
	reached := false
	for _, s := range g.spacings {
		reached = reached || max(g.ops[s.First].rank, g.ops[s.Second].rank) >= from
	}
	for i := 0; reached && i < len(g.spacings); i++ {
		for _, v := range [...]int32{g.spacings[i].First, g.spacings[i].Second} {
			if op := &g.ops[v]; op.release != g.releases[v] {
				op.release, from = g.releases[v], min(from, op.rank)
			}
		}
	}
	for pass := 0; from < g.none(); pass++ {
		g.findEnds(from)
		found, from = found+g.none()-from, g.none()
		for i := 0; reached && pass < min(len(g.spacings), maxFloats) && i < len(g.spacings); i++ {
			if early, _, by := g.misfit(g.spacings[i]); by > 0 {
				op := &g.ops[early]
				op.release, from = max(op.release, min(g.start(early)+by, LongestWithCuts)), min(from, op.rank)
			}
		}
	}
	return found
}

// floatedBy returns the operation for which a spacing has delayed one, or none.
func (g *graph) floatedBy(v int32) int32 {
	for i := 0; i < len(g.spacings) && g.ops[v].release > g.releases[v]; i++ {
		switch s := g.spacings[i]; v {
		case s.First:
			return s.Second
		case s.Second:
			return s.First
		}
	}
	return g.none()
}
