package neo4j

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// SummarizeNodes implements sidecar.Auditor.
func (s *Store) SummarizeNodes(ctx context.Context, job sidecar.Job, limit int) (*sidecar.NodeSummary, error) {
	return audit(ctx, s, job, func(a *auditor) *sidecar.NodeSummary {
		groups, types := a.groups(limit)
		a.checkKeys(types)
		summary := &sidecar.NodeSummary{Groups: groups, AllowedValues: a.allowedValues(limit)}
		if a.err == nil {
			summary.Colors, a.err = newGraphReader(a.tx, job).readColorSet()
		}
		return summary
	})
}

func (a *auditor) groups(limit int) (groups []sidecar.NodeGroup, types keyTypes) {
	rows := a.rows(a.summaryQuery(limit + 1))
	if len(rows) > limit {
		a.giveUp("its nodes have more than %d different combinations of colors and constraints", limit)
	}
	if a.job.Nodes.Key != "" && slices.ContainsFunc(rows, func(r row) bool { return !as[bool](r[2]) }) {
		types = a.keyTypes()
	}
	for _, r := range rows {
		group := sidecar.NodeGroup{Node: decodeTraits(r[3:]), Size: countOf(r[0])}
		group.Key = decodeValue(r[1])
		_, isText := group.Key.Text() // Cypher orders text before numbers
		group.TextKeys = isText || types.text
		groups = append(groups, group)
	}
	return groups, types
}

// keyTypes is what there is to know of keys that are not all integers or text.
type keyTypes struct{ text, zoned bool }

func (a *auditor) keyTypes() (types keyTypes) {
	for _, r := range a.rows(matchNodes(a.job) + "RETURN DISTINCT valueType(" + nodeValue(a.job, a.job.Nodes.Key) + ")") {
		switch strings.TrimSuffix(as[string](r[0]), " NOT NULL") {
		case "STRING":
			types.text = true
		case "ZONED DATETIME", "ZONED TIME":
			types.zoned = true
		case "INTEGER", "DATE", "LOCAL DATETIME", "LOCAL TIME", "UUID":
		default:
			a.giveUp("some keys are missing, or are not integers, text, dates, times or UUIDs")
		}
	}
	return types
}

// checkKeys needs no memory on the server if the key has an index, which has the keys in order, and has no zone.
func (a *auditor) checkKeys(types keyTypes) {
	if a.job.Nodes.Key == "" {
		return
	}
	key := nodeValue(a.job, a.job.Nodes.Key)
	compared := key
	if types.zoned {
		compared = instantOf(key)
	}
	rows := a.rows(matchNodes(a.job) + "WITH n WHERE " + key + " IS NOT NULL WITH " + compared + " AS key ORDER BY key\n" +
		"WITH key, count(*) AS nodes WHERE nodes > 1 RETURN key LIMIT 1")
	if len(rows) > 0 {
		a.giveUp("two nodes have the same key")
	}
}

func (a *auditor) allowedValues(limit int) []sidecar.Value {
	if a.job.Nodes.Allowed == "" {
		return nil
	}
	rows := a.rows(matchNodes(a.job) + "UNWIND " + nodeValue(a.job, a.job.Nodes.Allowed) + " AS value WITH DISTINCT value LIMIT " + a.parameter(limit+1) +
		" RETURN " + exactly("value"))
	if len(rows) > limit {
		a.giveUp("the allowed lists have more than %d different values", limit)
	}
	return decodeValues(slices.Concat(rows...))
}

// Keys implements sidecar.Auditor.
func (s *Store) Keys(ctx context.Context, job sidecar.Job, visit func(sidecar.Value)) error {
	return s.transact(ctx, s.lengthy(nil), func(tx transaction) error {
		_, err := tx.stream(matchNodes(job)+inBatches(1024)+"RETURN "+eachInBatch(exactly(nodeValue(job, job.Nodes.Key))), encodeParams(job.Params), func(batch row) error {
			for _, key := range as[[]any](batch[0]) {
				visit(decodeValue(key))
			}
			return nil
		})
		return err
	})
}

// The traits that the nodes of a group have in common.
const (
	traitStored = iota
	traitPinned
	traitAllowed
	traitWeight
	traitLabels
	traitExtras
	traitLinks
	traitCount
)

// traits returns the expression for each trait of n, or "null" for one that the job lacks.
func (a *auditor) traits() []string {
	job, stored := a.job, nodeProperty(a.job.Write.Property)
	traits := []string{stored, nodeValue(job, job.Nodes.Pinned), "null", "null", "null", "null", "null"}
	if list := nodeValue(job, job.Nodes.Allowed); job.Nodes.Allowed != "" {
		traits[traitAllowed] = "CASE WHEN " + stored + " IN [] + " + list + " THEN null ELSE " + list + " END"
	}
	if weight := nodeValue(job, job.Nodes.Weight); job.Nodes.Weight != "" {
		traits[traitWeight] = "CASE WHEN 0 <= " + weight + " <= " + a.parameter(math.MaxFloat64) + " THEN null ELSE " + weight + " END"
	}
	if job.Write.LabelPrefix != "" {
		traits[traitLabels] = "[name IN labels(n) WHERE name STARTS WITH " + a.parameter(job.Write.LabelPrefix) + " AND name <> " + a.parameter(job.Nodes.Label) + "]"
	}
	if names := job.ExtraProperties(); len(names) > 0 {
		traits[traitExtras] = listOf(nodeValues(job, names))
	}
	if job.Write.Relationship != "" && job.Colors.Nodes != nil {
		traits[traitLinks] = "[(n)-[:" + quote(job.Write.Relationship) + "]->(m:" + quote(job.Colors.Nodes.Label) + ") | elementId(m)]"
	}
	return traits
}

func decodeTraits(traits row) sidecar.Node {
	return sidecar.Node{
		Stored: decodeValue(traits[traitStored]), Pinned: decodeValue(traits[traitPinned]), Allowed: decodeValue(traits[traitAllowed]),
		Weight: decodeValue(traits[traitWeight]), Extras: decodeValues(as[[]any](traits[traitExtras])), Labels: textsOf(traits[traitLabels]),
		Links: mapped(textsOf(traits[traitLinks]), func(id string) sidecar.ColorLink { return sidecar.ColorLink{ColorID: id} }),
	}
}

// summaryQuery returns a row for each group: its size, its lowest key, whether all of its keys are of a plain type, and
// then its traits.
func (a *auditor) summaryQuery(limit int) string {
	var grouping []string
	columns := a.traits()
	for i, trait := range columns {
		if trait != "null" {
			name := "trait" + strconv.Itoa(i)
			grouping, columns[i] = append(grouping, trait+" AS "+name), exactly(name)
			if i == traitExtras { // each of which may be a list
				columns[i] = "[extra IN " + name + " | " + exactly("extra") + "]"
			}
		} else {
			columns[i] = "null AS trait" + strconv.Itoa(i)
		}
	}
	key := nodeValue(a.job, a.job.Nodes.Key)
	return matchNodes(a.job) + "WITH " + strings.Join(grouping, ", ") + ", count(*) AS size, min(" + key + ") AS key, " +
		"min(" + key + " IS :: INTEGER NOT NULL | STRING NOT NULL) AS plain\n" +
		"RETURN size, " + exactly("key") + ", plain, " + strings.Join(columns, ", ") + " LIMIT " + a.parameter(limit)
}
