package sidecar

import "github.com/ssld/ssld/sidecar/cypher"

// The variables of a pattern. It names either MemberVariable and SharedVariable, or SourceVariable and TargetVariable. Amounts
// are read from LinkVariable.
const (
	MemberVariable = "n"
	SharedVariable = "shared"
	SourceVariable = "source"
	TargetVariable = "target"
	LinkVariable   = "r"
)

// ColorVariable is the color's node in ColorNodes.Fits.
const ColorVariable = "c"

// A Finder is the part of an entry that says how it finds nodes. Exactly one of Relationship, Shared, Match and Query is set.
//
// All but a query are patterns: Relationship is short for (source)-[r:TYPE]->(target), and Shared for (n)-[r:TYPE]-(shared).
type Finder struct{ Relationship, Shared, Match, Where, Query string }

// Finder returns how the entry finds nodes.
func (c Conflict) Finder() Finder { return Finder{c.Relationship, c.Shared, c.Match, c.Where, c.Query} }

// Finder returns how the scan finds nodes.
func (s Scan) Finder() Finder { return Finder{s.Relationship, s.Shared, s.Match, s.Where, s.Query} }

// Conflict returns the entry that keeps apart the nodes that are found, and has no other setting.
func (f Finder) Conflict() Conflict {
	return Conflict{Relationship: f.Relationship, Shared: f.Shared, Match: f.Match, Where: f.Where, Query: f.Query}
}

// FindsSharedNodes reports whether it finds the nodes on shared nodes, and not pairs.
func (f Finder) FindsSharedNodes() bool {
	return f.Shared != "" || f.Match != "" && f.pattern().HasNode(SharedVariable)
}

// PlainType returns a type of relationship if it finds all of that type and nothing else, and otherwise "". Only such
// relationships count toward Snapshot.Outside, since any other pattern is restricted to the job's nodes on purpose.
func (f Finder) PlainType() string {
	if f.Where != "" {
		return ""
	}
	return f.Relationship + f.Shared
}

// CanBeAnchored reports whether what it finds for one node can be read by following relationships from that node.
func (f Finder) CanBeAnchored() bool {
	return f.Query == "" && (f.Match == "" || f.pattern().IsConnected())
}

func (f Finder) pattern() cypher.Pattern {
	pattern, _ := cypher.ReadPattern(f.Match) // Reader.Verify refuses one with a mistake
	return pattern
}
