package neo4j

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// maxAround bounds the neighbors that are fetched for a lower bound.
const maxAround = 100

// Suspects implements sidecar.Auditor.
func (s *Store) Suspects(ctx context.Context, job sidecar.Job, filter sidecar.SuspectFilter) (*sidecar.Snapshot, error) {
	return audit(ctx, s, job, func(a *auditor) (snapshot *sidecar.Snapshot) {
		if suspects := a.findSuspects(filter); a.err == nil {
			snapshot, a.err = newGraphReader(a.tx, job).among(suspects).read()
		}
		return snapshot
	})
}

func (a *auditor) findSuspects(filter sidecar.SuspectFilter) []string {
	found := map[string]bool{}
	// add runs a statement that ends with a row for each suspect n, and returns how many are new.
	add := func(cypher string) int {
		before := len(found)
		for _, r := range a.rows(cypher + "\nRETURN DISTINCT elementId(n) LIMIT " + a.parameter(filter.Limit+1)) {
			if found[as[string](r[0])] = true; len(found) > filter.Limit {
				a.giveUp("more than %d nodes may be at fault", filter.Limit)
				break
			}
		}
		return len(found) - before
	}
	// Plain values are sure to match, so a node that they do not find has been changed since the summary, as by a repair.
	var plain, odd []sidecar.NodeGroup
	expected := 0
	for _, group := range filter.Groups {
		if slices.ContainsFunc([]sidecar.Value{group.Stored, group.Pinned, group.Allowed, group.Weight, a.forbiddenOf(group)}, isOdd) {
			odd, expected = append(odd, group), expected+group.Size
		} else {
			plain = append(plain, group)
		}
	}
	if len(odd) > 0 && add(a.matchGroups(odd)) < expected && a.err == nil {
		a.giveUp("some nodes at fault have a value, such as NaN, by which they cannot be found")
	}
	if len(plain) > 0 {
		match := a.matchGroups(plain)
		// A node without a color stays at fault whatever else is done to it after the summary.
		if slices.ContainsFunc(filter.Groups, func(group sidecar.NodeGroup) bool { return group.Stored.IsNull() }) {
			match += " OR " + nodeProperty(a.job.Write.Property) + " IS NULL"
		}
		add(match)
	}
	if a.job.Fits() != "" {
		add(misfitsQuery(a.job))
	}
	for _, scan := range a.job.Scans() {
		for _, cypher := range a.suspectQueries(scan, filter.Scales, a.encloses(scan)) {
			earlier := a.err
			if add(cypher); a.err != nil && earlier == nil {
				a.err = fmt.Errorf("%s: %w", scan.Key, a.err)
			}
		}
	}
	return slices.AppendSeq(a.findAround(filter.Around), maps.Keys(found))
}

// forbiddenOf returns the one of a group's extras that can make a fault.
func (a *auditor) forbiddenOf(group sidecar.NodeGroup) sidecar.Value {
	if i := slices.Index(a.job.ExtraProperties(), a.job.Nodes.Forbidden); i >= 0 {
		return group.Extras[i]
	}
	return sidecar.Value{}
}

// isOdd reports whether a value is, or holds, anything but null, text and finite numbers.
func isOdd(value sidecar.Value) bool {
	return slices.ContainsFunc(value.List(), func(element sidecar.Value) bool {
		_, isNumber := element.Number()
		_, isText := element.Text()
		return !isNumber && !isText && !element.IsNull()
	})
}

// findAround returns the IDs of the node with a key, and of some that relationships join it to.
func (a *auditor) findAround(key sidecar.Value) []string {
	ids := []string{}
	var kinds []string
	for _, scan := range a.job.Scans() {
		if scan.Relationship != "" {
			kinds = append(kinds, quote(scan.Relationship))
		}
	}
	if key.IsNull() || len(kinds) == 0 {
		return ids
	}
	rows := a.rows(matchLabel(a.job.Nodes.Label, nodeValue(a.job, a.job.Nodes.Key)+" = "+a.parameter(encodeValue(key))) +
		"WITH n LIMIT 1 MATCH (n)-[:" + strings.Join(kinds, "|") + "]-(m) WITH DISTINCT n, m LIMIT " + a.parameter(maxAround) +
		"\nUNWIND [n, m] AS node RETURN DISTINCT elementId(node)")
	return append(ids, textsOf(slices.Concat(rows...))...)
}

// matchGroups binds n to each node of the groups. Null equals nothing, so an empty map stands in, which no property can be.
func (a *auditor) matchGroups(groups []sidecar.NodeGroup) string {
	orEmpty := func(value sidecar.Value) any {
		if value.IsNull() {
			return params{}
		}
		return encodeValue(value)
	}
	var compared []string
	traits, wanted := a.traits(), make([]row, len(groups))
	traits[traitExtras] = nodeValue(a.job, a.job.Nodes.Forbidden) // the others make no fault, and may hold nulls
	for i, trait := range traits {
		if trait == "null" {
			continue
		}
		compared = append(compared, "coalesce("+trait+", {})")
		for j, group := range groups {
			links := mapped(group.Links, func(link sidecar.ColorLink) string { return link.ColorID })
			wanted[j] = append(wanted[j], [traitCount]any{
				traitStored: orEmpty(group.Stored), traitPinned: orEmpty(group.Pinned), traitAllowed: orEmpty(group.Allowed),
				traitWeight: orEmpty(group.Weight), traitLabels: append([]string{}, group.Labels...), traitLinks: links,
				traitExtras: orEmpty(a.forbiddenOf(group)),
			}[i])
		}
	}
	return matchNodes(a.job) + "WITH n WHERE [" + strings.Join(compared, ", ") + "] IN " + a.parameter(wanted)
}
