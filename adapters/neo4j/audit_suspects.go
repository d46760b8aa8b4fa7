package neo4j

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// mostAround bounds the neighbors that are fetched for a lower bound.
const mostAround = 100

// Suspects implements sidecar.Auditor.
func (s *Store) Suspects(ctx context.Context, job sidecar.Job, suspicion sidecar.Suspicion) (snapshot *sidecar.Snapshot, err error) {
	err = s.audit(ctx, job, func(a *auditor) error {
		ids, err := a.findSuspects(suspicion)
		if err != nil {
			return err
		}
		part := job
		if part.Nodes.Where = "elementId(n) IN " + a.parameter(ids); job.Nodes.Where != "" {
			part.Nodes.Where += " AND (\n" + job.Nodes.Where + "\n)"
		}
		part.Params = map[string]sidecar.Value{}
		for name, value := range a.with {
			part.Params[name] = sidecar.ValueOf(value)
		}
		snapshot, err = readGraph(a.tx, part)
		return err
	})
	return snapshot, err
}

func (a *auditor) findSuspects(suspicion sidecar.Suspicion) ([]string, error) {
	found := map[string]bool{}
	// add runs a statement that ends with a row for each suspect n, and returns how many are new.
	add := func(cypher string) (int, error) {
		before := len(found)
		rows, err := a.rows(cypher + "\nRETURN DISTINCT elementId(n) LIMIT " + a.parameter(suspicion.Limit+1))
		for _, r := range rows {
			found[as[string](r[0])] = true
		}
		if len(found) > suspicion.Limit {
			return 0, noAudit("more than %d nodes may be at fault", suspicion.Limit)
		}
		return len(found) - before, err
	}
	// Plain values are sure to match, so a node that they do not find has been changed since the census, as by a repair.
	var plain, odd []sidecar.Cohort
	expected := 0
	for _, cohort := range suspicion.Cohorts {
		if slices.ContainsFunc([]sidecar.Value{cohort.Stored, cohort.Pinned, cohort.Allowed, cohort.Weight}, isOdd) {
			odd, expected = append(odd, cohort), expected+cohort.Size
		} else {
			plain = append(plain, cohort)
		}
	}
	if len(odd) > 0 {
		if count, err := add(a.matchCohorts(odd)); err != nil {
			return nil, err
		} else if count < expected {
			return nil, noAudit("some nodes at fault have a value, such as NaN, by which they cannot be found")
		}
	}
	if len(plain) > 0 {
		if _, err := add(a.matchCohorts(plain)); err != nil {
			return nil, err
		}
	}
	for _, scan := range a.job.Scans() {
		enclosed, err := a.encloses(scan)
		if err != nil {
			return nil, err
		}
		for _, cypher := range a.suspectQueries(scan, suspicion.Scales, enclosed) {
			if _, err := add(cypher); err != nil {
				return nil, fmt.Errorf("%s: %w", scan.Key, err)
			}
		}
	}
	around, err := a.findAround(suspicion.Around)
	return slices.AppendSeq(around, maps.Keys(found)), err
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
func (a *auditor) findAround(key sidecar.Value) ([]string, error) {
	ids := []string{}
	var kinds []string
	for _, scan := range a.job.Scans() {
		if scan.Relationship != "" {
			kinds = append(kinds, quote(scan.Relationship))
		}
	}
	if key.IsNull() || len(kinds) == 0 {
		return ids, nil
	}
	rows, err := a.rows(matchLabel(a.job.Nodes.Label, nodeProperty(a.job.Nodes.Key)+" = "+a.parameter(key.Native())) +
		"WITH n LIMIT 1 MATCH (n)-[:" + strings.Join(kinds, "|") + "]-(m) WITH DISTINCT n, m LIMIT " + a.parameter(mostAround) +
		"\nUNWIND [n, m] AS node RETURN DISTINCT elementId(node)")
	for _, r := range rows {
		ids = append(ids, as[string](r[0]))
	}
	return ids, err
}

// matchCohorts binds n to each node of the cohorts. Null equals nothing, so an empty map stands in, which no property can be.
func (a *auditor) matchCohorts(cohorts []sidecar.Cohort) string {
	orEmpty := func(value sidecar.Value) any {
		if value.IsNull() {
			return params{}
		}
		return value.Native()
	}
	var compared []string
	traits, wanted := a.traits(), make([]row, len(cohorts))
	for i, trait := range traits {
		if i == traitExtras || trait == "null" { // extras make no fault, and may hold nulls
			continue
		}
		compared = append(compared, "coalesce("+trait+", {})")
		for j, cohort := range cohorts {
			links := []string{}
			for _, link := range cohort.Links {
				links = append(links, link.ColorID)
			}
			wanted[j] = append(wanted[j], [traitCount]any{
				traitStored: orEmpty(cohort.Stored), traitPinned: orEmpty(cohort.Pinned), traitAllowed: orEmpty(cohort.Allowed),
				traitWeight: orEmpty(cohort.Weight), traitLabels: append([]string{}, cohort.Labels...), traitLinks: links,
			}[i])
		}
	}
	return matchNodes(a.job) + "WITH n WHERE [" + strings.Join(compared, ", ") + "] IN " + a.parameter(wanted)
}
