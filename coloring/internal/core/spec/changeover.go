package spec

// A Changeover is the idle time between two nodes that directly follow each other.
type Changeover struct {
	Families []int32
	// Time is that between different families, unless there is a table.
	Time int

	// tables has one for all resources under 0, and one for each resource that has times of its own.
	tables map[int32]*table
}

// A ChangeoverTime is that from one family to another, on one resource or with 0 on all.
type ChangeoverTime struct {
	From, To, Time int
	Resource       int32
}

// A table holds the times between few families as a matrix, and otherwise as a map.
type table struct {
	families int
	matrix   []int32
	sparse   map[[2]int32]int32
}

// A Sequence is nodes that take turns, with a changeover between each and the next.
type Sequence struct {
	Nodes      []int32
	Changeover *Changeover
}

// SetTimes gives the changeover a table.
func (c *Changeover) SetTimes(times []ChangeoverTime) {
	const maxCells = 1 << 23
	families := 1
	for _, family := range c.Families {
		families = max(families, int(family)+1)
	}
	c.tables = map[int32]*table{0: {families: families, sparse: map[[2]int32]int32{}}}
	for _, row := range times {
		if c.tables[row.Resource] == nil {
			c.tables[row.Resource] = &table{families: families, sparse: map[[2]int32]int32{}}
		}
		if sparse, pair := c.tables[row.Resource].sparse, [2]int32{int32(row.From), int32(row.To)}; min(row.From, row.To) >= 0 && max(row.From, row.To) < families {
			sparse[pair] = max(sparse[pair], int32(row.Time))
		}
	}
	for _, t := range c.tables {
		for pair, time := range c.tables[0].sparse {
			if _, own := t.sparse[pair]; !own {
				t.sparse[pair] = time
			}
		}
		if len(c.tables)*families*families <= maxCells {
			t.matrix = make([]int32, families*families)
			for pair, time := range t.sparse {
				t.matrix[int(pair[0])*families+int(pair[1])] = time
			}
		}
	}
}

// HasTable reports whether a third node between two may shorten the time that they need.
func (c *Changeover) HasTable() bool { return c != nil && c.tables != nil }

// Longest returns the longest time of all, and 0 for a nil Changeover.
func (c *Changeover) Longest() (longest int) {
	if c == nil {
		return 0
	}
	for _, t := range c.tables {
		for _, time := range t.sparse {
			longest = max(longest, int(time))
		}
	}
	return max(longest, c.Time)
}

// On returns the changeover of one resource. That of a nil Changeover is zero.
func (c *Changeover) On(resource int32) Setup {
	if c == nil {
		return Setup{}
	}
	if own := c.tables[resource]; own != nil {
		return Setup{c.Families, c.Time, own}
	}
	return Setup{c.Families, c.Time, c.tables[0]}
}

// A Setup is the changeover of one resource.
type Setup struct {
	families []int32
	time     int
	table    *table
}

// Any reports whether it may ask for idle time at all.
func (s *Setup) Any() bool { return s.families != nil }

// Between returns the idle time from a node to the next.
func (s *Setup) Between(node, next int32) int {
	if s.families == nil {
		return 0
	}
	return s.between(s.families[node], s.families[next])
}

func (s *Setup) between(from, to int32) int {
	switch t := s.table; {
	case t != nil && t.matrix != nil:
		return int(t.matrix[int(from)*t.families+int(to)])
	case t != nil:
		return int(t.sparse[[2]int32{from, to}])
	case from != to:
		return s.time
	}
	return 0
}
