package sidecar

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Expressions holds a Cypher expression on n for each of some names, which then serve as properties do. They are evaluated
// in every read, and never stored. Its methods take nil for none.
type Expressions map[string]string

// Of returns the expression with a name, if there is one.
func (e *Expressions) Of(name string) (expression string, computed bool) {
	if e != nil {
		expression, computed = (*e)[name]
	}
	return expression, computed
}

// Has reports whether a name is that of an expression, and so not of a stored property.
func (e *Expressions) Has(name string) bool {
	_, computed := e.Of(name)
	return computed
}

// Names lists the names in order.
func (e *Expressions) Names() []string {
	if e == nil {
		return nil
	}
	return slices.Sorted(maps.Keys(*e))
}

// The keys of a job's expressions. A name follows each of the first two.
const (
	NodesComputeKey  = "nodes.compute."
	ColorsComputeKey = "colors.nodes.compute."
	FitsKey          = "colors.nodes.fits"
)

// Fits returns colors.nodes.fits, or "" if the job has none.
func (j Job) Fits() string {
	if j.Colors.Nodes == nil {
		return ""
	}
	return j.Colors.Nodes.Fits
}

// OwnCypher returns each piece of Cypher that the operator wrote, by the key that holds it.
func (j Job) OwnCypher() map[string]string {
	pieces := map[string]string{"nodes.where": j.Nodes.Where, FitsKey: j.Fits()}
	add := func(key string, computed *Expressions) {
		for _, name := range computed.Names() {
			pieces[key+name], _ = computed.Of(name)
		}
	}
	if add(NodesComputeKey, j.Nodes.Compute); j.Colors.Nodes != nil {
		pieces["colors.nodes.where"] = j.Colors.Nodes.Where
		add(ColorsComputeKey, j.Colors.Nodes.Compute)
	}
	for name, kind := range j.Assign {
		key := AssignKey(name)
		pieces[key+".nodes.where"], pieces[key+".fits"], pieces[key+".closed"] = kind.Nodes.Where, kind.Fits, kind.Closed
		add(key+".nodes.compute.", kind.Nodes.Compute)
	}
	if j.Time != nil {
		pieces[ClosedKey] = j.Time.Closed
	}
	for key, changeover := range j.Changeovers() {
		pieces[key+".query"] = changeover.Query
	}
	for _, entry := range j.Entries() {
		pieces[entry.Key+".query"], pieces[entry.Key+".match"], pieces[entry.Key+".where"] = entry.Query, entry.Match, entry.Where
	}
	maps.DeleteFunc(pieces, func(_, piece string) bool { return piece == "" })
	return pieces
}

// HasOwnCypher reports whether the job has Cypher that the operator wrote.
func (j Job) HasOwnCypher() bool { return len(j.OwnCypher()) > 0 }

// An Origin says where in a file a job's settings are. It is no part of what the job means.
type Origin struct {
	Path string
	// Lines has the line of each key within the job, such as conflicts.0.match.
	Lines map[string]int
}

// Place returns "path:line" for a key, or for the nearest key above it that the file has. It is "" for a nil Origin.
func (o *Origin) Place(key string) string {
	if o == nil {
		return ""
	}
	for key != "" && o.Lines[key] == 0 {
		key = key[:max(strings.LastIndex(key, "."), 0)]
	}
	return fmt.Sprintf("%s:%d", o.Path, o.Lines[key])
}

// Locate puts the Place of a key in front of an error about it, which may be nil.
func (o *Origin) Locate(key string, err error) error {
	if o == nil || err == nil {
		return err
	}
	return fmt.Errorf("%s: %w", o.Place(key), err)
}
