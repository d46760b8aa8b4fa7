package neo4j

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

const ownerKey = "`ssld owner`"

// VerifyAgendas implements sidecar.OwnerStore.
func (s *Store) VerifyAgendas(ctx context.Context, job sidecar.Job) (warnings []string, _ error) {
	for _, label := range slices.Sorted(maps.Keys(job.Agendas)) {
		key := job.Agendas[label]
		rows, err := s.execute(ctx, s.lengthy(nil), fmt.Sprintf("RETURN COUNT { (:%s) }, EXISTS { (n:%[1]s) WHERE %s IS NOT NULL }", quote(label), nodeProperty(key)), nil)
		if err != nil {
			return nil, err
		}
		const quickToScan = 1000
		if !as[bool](rows[0][1]) {
			warnings = append(warnings, fmt.Sprintf("agendas: no node with the label %q has the property %q: check the spelling of both", label, key))
		} else if reached, err := s.reaches(ctx, job, label); err != nil {
			return nil, err
		} else if !reached {
			warnings = append(warnings, fmt.Sprintf("agendas: each one of a %s is empty, since none is a resource, or a shared node of a conflict or a penalty", label))
		} else if countOf(rows[0][0]) > quickToScan {
			// An account that may not see indexes gets no advice.
			indexes, err := s.execute(ctx, s.brief(nil), `SHOW RANGE INDEXES YIELD labelsOrTypes, properties WHERE labelsOrTypes = [$label] AND properties = [$key] RETURN true`,
				params{"label": label, "key": key})
			if err == nil && len(indexes) == 0 {
				warnings = append(warnings, fmt.Sprintf("agendas: each one has to look at every %s: run CREATE INDEX FOR (n:%s) ON (%s)", label, quote(label), nodeProperty(key)))
			}
		}
	}
	for _, name := range job.AssignNames() {
		if kind := job.Assign[name]; job.Agendas[kind.Nodes.Label] != "" && kind.Write.Relationship == "" {
			warnings = append(warnings, fmt.Sprintf("agendas: that of a %s has to look at every %s: add %s.write.relationship", kind.Nodes.Label, job.Nodes.Label, sidecar.AssignKey(name)))
		}
	}
	return warnings, nil
}

// reaches reports whether a label is that of a kind of resource, or of some shared node.
func (s *Store) reaches(ctx context.Context, job sidecar.Job, label string) (bool, error) {
	ways := sharedWays(job)
	if isResource := slices.ContainsFunc(job.AssignNames(), func(name string) bool { return job.Assign[name].Nodes.Label == label }); isResource || ways == nil {
		return isResource, nil
	}
	rows, err := s.execute(ctx, s.lengthy(nil), "MATCH ("+near+":"+quote(label)+")\n"+unionOf(ways)+"RETURN true LIMIT 1", withIDs(job, []string{}))
	return len(rows) > 0, err
}

// Owners implements sidecar.OwnerStore. It is not tried again, which would visit some twice.
func (s *Store) Owners(ctx context.Context, job sidecar.Job, label string, visit func(sidecar.Owner) error) error {
	key := nodeProperty(job.Agendas[label])
	return s.transact(ctx, txOptions{timeout: s.config.Timeout}, func(tx transaction) error {
		_, err := tx.stream(matchLabel(label, key+" IS NOT NULL")+"RETURN "+ownerColumns(job, label)+" ORDER BY "+key, nil, func(r row) error { return visit(decodeOwner(r)) })
		return err
	})
}

func ownerColumns(job sidecar.Job, label string) string {
	return exactly(nodeProperty(job.Agendas[label])) + ", " + exactly(nodeProperty(sidecar.VersionProperty))
}

func decodeOwner(r row) sidecar.Owner {
	return sidecar.Owner{Key: decodeValue(r[0]), Version: decodeValue(r[1])}
}

// sharedWays returns the statements that lead from a shared node to the nodes on it.
func sharedWays(job sidecar.Job) (ways []string) {
	for _, scan := range job.Scans() {
		if scan.Finder().FindsSharedNodes() {
			way := newPattern(job, sidecar.Scan{Shared: scan.Shared, Match: scan.Match, Where: scan.Where}).backward("", near) + "RETURN " + far
			if !slices.Contains(ways, way) {
				ways = append(ways, way)
			}
		}
	}
	return ways
}

// ownNodesQuery returns the job's nodes that a pattern or a kind of resource joins to the owner whose ID is in idsParameter.
func ownNodesQuery(job sidecar.Job, label string) string {
	ways := sharedWays(job)
	for _, name := range job.AssignNames() {
		switch kind := job.Assign[name]; {
		case kind.Nodes.Label != label:
		case kind.Write.Relationship != "":
			ways = append(ways, "MATCH ("+far+")-[:"+quote(kind.Write.Relationship)+"]->("+near+") RETURN "+far)
		default:
			ways = append(ways, "WITH "+near+" AS n WITH "+valueOf(kind.Nodes.Compute, kind.Nodes.Key)+" AS "+ownerKey+"\n"+
				"MATCH ("+far+":"+quote(job.Nodes.Label)+") WHERE "+ownerKey+" IN [] + "+far+"."+quote(kind.Write.Property)+" RETURN "+far)
		}
	}
	if ways == nil {
		return ""
	}
	columns := []string{nodeValue(job, job.Nodes.Key), nodeProperty(job.Write.Property), nodeProperty(job.Write.End), nodeValue(job, job.Nodes.Duration)}
	for _, column := range new(sidecar.StoredPlan).Columns(job) {
		if column.Timed != nil && job.Time == nil {
			columns[3] = columnValue(job, column)
		}
	}
	for _, name := range job.AssignNames() {
		columns = append(columns, nodeProperty(job.Assign[name].Write.Property))
	}
	for i, column := range columns { // two may be alike
		columns[i] = fmt.Sprintf("%s AS c%d", exactly(column), i)
	}
	return matchIDs(near) + unionOf(ways) + "WITH DISTINCT " + far + " AS n WHERE n:" + quote(job.Nodes.Label) + " AND " + enclose(cmp.Or(job.Nodes.Where, "true")) +
		"\nRETURN " + strings.Join(columns, ", ")
}

// ReadOwnPlan implements sidecar.OwnerStore.
func (s *Store) ReadOwnPlan(ctx context.Context, job sidecar.Job, label string, keys []sidecar.Value) (*sidecar.OwnPlan, error) {
	keys = slices.Clone(keys)
	for i, key := range keys {
		if t, isTime := key.Time(); isTime {
			keys[i] = sidecar.ValueOf(t)
		}
	}
	keys = slices.DeleteFunc(keys, sidecar.Value.IsOpaque)
	return obtain(ctx, s, s.brief(nil), func(tx transaction) (*sidecar.OwnPlan, error) {
		found, err := tx.rows(matchLabel(label, nodeProperty(job.Agendas[label])+" IN $keys")+"RETURN "+ownerColumns(job, label)+", elementId(n)", params{"keys": encodeValues(keys)})
		if err != nil || len(found) == 0 {
			return nil, err
		}
		rank := func(r row) int { return slices.IndexFunc(keys, decodeValue(r[0]).Equal) }
		slices.SortFunc(found, func(a, b row) int { return rank(a) - rank(b) })
		own := &sidecar.OwnPlan{Owner: decodeOwner(found[0])}
		if len(found) > 1 && rank(found[0]) == rank(found[1]) {
			return nil, &failure{message: fmt.Sprintf("agendas: two nodes with the label %s have %s = %s: make it unique", label, job.Agendas[label], own.Key)}
		}
		if query := ownNodesQuery(job, label); query != "" {
			own.Nodes, err = collect(tx, "agendas", query, withIDs(job, found[0][2:]), func(r row) sidecar.OwnNode {
				values := decodeValues(r)
				return sidecar.OwnNode{Key: values[0], Stored: values[1], End: values[2], Duration: values[3], Resources: values[4:]}
			})
		}
		if err == nil && job.Colors.Nodes != nil {
			own.Colors, err = newGraphReader(tx, job).readColors()
		}
		if err == nil {
			err = readRevisions(tx, job.Name, own.Nodes)
		}
		return own, err
	})
}

// KeepFills implements sidecar.FillKeeper.
func (s *Store) KeepFills(ctx context.Context, job, was, fills string) error {
	_, err := s.execute(ctx, s.brief(unleased), `MATCH (job:ColoringJob {name: $job})`+lockJob+`WHERE coalesce(job.fills, '') = $was SET job.fills = $fills`,
		params{"job": job, "was": was, "fills": fills})
	return err
}
