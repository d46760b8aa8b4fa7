package rule

// A Member is a node of a Group, with what it brings to its pairs.
type Member struct {
	Node        int32
	Gap, Weight float64
}

// A Group is distinct nodes of which every two form a pair, and which are too many to list those pairs.
type Group []Member

// PairOf returns the pair that two members of one of the Groups form.
func (s *Pairs) PairOf(a, b Member) Pair {
	pair := Pair{U: a.Node, V: b.Node, Gap: a.Gap, BackGap: b.Gap, Weight: max(a.Weight, b.Weight)}
	if !s.Directed {
		pair.Gap, pair.BackGap = max(a.Gap, b.Gap), max(a.Gap, b.Gap)
	}
	return pair
}

// WithoutGroups returns the set without the pairs of its Groups, for a caller that reads those as groups.
func (s Pairs) WithoutGroups() Pairs {
	if s.Groups != nil {
		s.All, s.Groups, s.Ungrouped = s.Ungrouped, nil, nil
	}
	return s
}

// WidestGap returns the widest gap of any pair, in either direction.
func (s *Pairs) WidestGap() (widest float64) {
	for pair := range s.WithoutGroups().All {
		widest = max(widest, pair.Gap, pair.BackGap)
	}
	for _, group := range s.Groups {
		for _, member := range group {
			widest = max(widest, member.Gap)
		}
	}
	return widest
}
