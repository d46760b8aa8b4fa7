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
	for _, s := range g.spacings {
		for _, v := range [...]int32{s.First, s.Second} {
			if op := &g.ops[v]; op.release != g.releases[v] {
				op.release, from = g.releases[v], min(from, op.rank)
			}
		}
	}
	g.findEnds(from)
	return g.none() - from + g.delayForSpacings()
}

// delayForSpacings is floatSpacings for ends that are up to date, where no operation waits for longer than it must.
func (g *graph) delayForSpacings() (found int32) {
	for range min(len(g.spacings), maxFloats) {
		from := g.none()
		for _, s := range g.spacings {
			if early, _, by := g.misfit(s); by > 0 {
				op := &g.ops[early]
				op.release, from = max(op.release, min(g.start(early)+by, LongestWithCuts)), min(from, op.rank)
			}
		}
		g.findEnds(from)
		found += g.none() - from
	}
	return found
}

// waitsInVain reports whether a spacing may have delayed an operation by more than it now asks.
func (g *graph) waitsInVain() bool {
	for _, s := range g.spacings {
		if by := g.start(s.Second) - g.start(s.First) - int32(s.Lag); by < 0 && g.isFloated(s.First) || by > 0 && g.isFloated(s.Second) {
			return true
		}
	}
	return false
}

func (g *graph) isFloated(v int32) bool { return g.ops[v].release > g.releases[v] }

// floatedBy returns the operation for which a spacing has delayed one, or none.
func (g *graph) floatedBy(v int32) int32 {
	for i := 0; i < len(g.spacings) && g.isFloated(v); i++ {
		switch s := g.spacings[i]; v {
		case s.First:
			return s.Second
		case s.Second:
			return s.First
		}
	}
	return g.none()
}
