package neo4j

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/ssld/ssld/sidecar"
)

func nodesByIDQuery(job sidecar.Job) string {
	return matchNodesByID(job) + "RETURN [" + strings.Join(nodeColumns(job), ", ") + "]"
}

// limitParameter bounds the rows of relationshipsQuery.
const limitParameter = "ssld limit"

// relationshipsQuery returns a row for each match at some nodes: the ID of its relationship if the type is plain, and otherwise
// the number of the way that found it, and then its ends and its values.
func relationshipsQuery(p pattern) string {
	var ways []string
	for i, way := range p.around() {
		id := strconv.Itoa(i)
		if p.plain != "" {
			id = "elementId(" + between + ")"
		}
		ways = append(ways, way.clause+"RETURN "+listOf([]string{id, "elementId(" + way.from + ")", "elementId(" + way.to + ")", listOf(p.values())})+" AS found")
	}
	return matchIDs(near) + unionOf(ways) + "RETURN found LIMIT $" + quote(limitParameter)
}

func sharedNodesQuery(job sidecar.Job, scan sidecar.Scan) string {
	return "UNWIND $ids AS id MATCH (hub) WHERE elementId(hub) = id\n" +
		"RETURN id, " + hubDescription(job) + ", [" + strings.Join(propertiesOf("hub.", scan.HubProperties), ", ") + "]"
}

// sizeQuery is answered from the count that the server keeps of each label.
func sizeQuery(job sidecar.Job) string { return matchLabel(job.Nodes.Label, "") + "RETURN count(n)" }

// inUseQuery passes over a note from before the last success, which a release that keeps none leaves behind.
const inUseQuery = `MATCH (job:ColoringJob {name: $job}) WHERE job.inUseAt = job.lastSuccessAt AND job.inUseProperty = $property
	RETURN job.inUseColors, job.inUseHighest`

// VerifyLocal implements sidecar.LocalStore. It asks the planner, since listing the indexes takes a privilege of its own.
func (s *Store) VerifyLocal(ctx context.Context, job sidecar.Job) ([]string, error) {
	return obtain(ctx, s, s.brief(nil), func(tx transaction) ([]string, error) {
		summary, err := tx.stream("EXPLAIN "+findQuery(job), withIDs(job, []any{}), func(row) error { return nil })
		if err != nil || seeksIndex(summary.Plan()) {
			return nil, err
		}
		if job.Nodes.Compute.Has(job.Nodes.Key) {
			return []string{fmt.Sprintf("job %s computes its key, which no index can hold, so a repair of changed keys looks through all its nodes", job.Name)}, nil
		}
		return []string{fmt.Sprintf("job %s has no index on its key, so a repair of changed keys looks through all its nodes. To make one, run: "+
			"CREATE INDEX IF NOT EXISTS FOR (n:%s) ON (%s)", job.Name, quote(job.Nodes.Label), nodeProperty(job.Nodes.Key))}, nil
	})
}

func seeksIndex(plan bolt.Plan) bool {
	return plan != nil && (strings.Contains(plan.Operator(), "IndexSeek") || slices.ContainsFunc(plan.Children(), seeksIndex))
}

// ReadLocal implements sidecar.LocalStore.
func (s *Store) ReadLocal(ctx context.Context, job sidecar.Job, read func(sidecar.LocalReader) error) error {
	return s.blame(ctx, job, s.transact(ctx, s.lengthy(nil), func(tx transaction) error { return read(localReader{tx, job}) }))
}

// FirstNodes returns the IDs of up to limit nodes of the job, which are a sample for a trial of its Cypher.
func (s *Store) FirstNodes(ctx context.Context, job sidecar.Job, limit int) ([]string, error) {
	with := encodeParams(job.Params)
	with[limitParameter] = limit
	rows, err := s.execute(ctx, s.lengthy(nil), matchNodes(job)+"WITH n LIMIT $"+quote(limitParameter)+" RETURN collect(elementId(n))", with)
	return textsOf(firstCell(rows)), s.blame(ctx, job, err)
}

// CommitLocal implements sidecar.LocalStore.
func (s *Store) CommitLocal(ctx context.Context, job sidecar.Job, lease sidecar.Lease,
	decide func(sidecar.LocalReader) (sidecar.Change, error),
) (sidecar.Run, error) {
	return s.commit(ctx, job, lease, someNodes, func(tx transaction) decision {
		return func() (sidecar.Change, error) { return decide(localReader{tx, job}) }
	})
}

type localReader struct {
	tx  transaction
	job sidecar.Job
}

// collect runs a statement on behalf of a key of the job, and decodes each row.
func collect[Item any](tx transaction, key, cypher string, with params, decode func(row) Item) (items []Item, err error) {
	_, err = tx.streamFor(key, cypher, with, func(values row) error {
		items = append(items, decode(values))
		return nil
	})
	return items, err
}

func (r localReader) Nodes(ids []string) ([]sidecar.Node, error) {
	nodes, err := collect(r.tx, "nodes", nodesByIDQuery(r.job), withIDs(r.job, ids), func(values row) sidecar.Node {
		return decodeNode(r.job, as[row](values[0]))
	})
	if err != nil || r.job.Fits() == "" {
		return nodes, err
	}
	reader := newGraphReader(r.tx, r.job).among(ids)
	colors, err := reader.readColors()
	if err != nil {
		return nil, err
	}
	return nodes, reader.readUnfit(nodes, colors)
}

// Relationships names a match by its ends, its values, and how many like it have come before. Each way finds all or none of those.
func (r localReader) Relationships(scan sidecar.Scan, ids []string, limit int) ([]sidecar.Relationship, error) {
	with, earlier := withIDs(r.job, ids), map[string]int{}
	with[limitParameter] = limit
	return collect(r.tx, scan.Key, relationshipsQuery(newPattern(r.job, scan)), with, func(values row) sidecar.Relationship {
		values = as[row](values[0])
		found := sidecar.Relationship{ID: as[string](values[0]), From: as[string](values[1]), To: as[string](values[2]), Values: decodeValues(as[[]any](values[3]))}
		if found.ID == "" {
			likeness := fmt.Sprint(found)
			earlier[fmt.Sprint(values[0], likeness)]++
			found.ID = fmt.Sprint(likeness, earlier[fmt.Sprint(values[0], likeness)])
		}
		return found
	})
}

func (r localReader) SharedNodes(scan sidecar.Scan, ids []string) ([]sidecar.SharedNode, error) {
	return collect(r.tx, scan.Key, sharedNodesQuery(r.job, scan), params{"ids": ids}, func(values row) sidecar.SharedNode {
		id := as[string](values[0])
		return sidecar.SharedNode{ID: id, Name: describeHub(r.job, id, as[row](values[1])), Values: decodeValues(as[[]any](values[2]))}
	})
}

func (r localReader) Size() (int, error) {
	rows, err := r.tx.rows(sizeQuery(r.job), nil)
	return countOf(firstCell(rows)), err
}

func (r localReader) Colors() (*sidecar.ColorSet, error) {
	return newGraphReader(r.tx, r.job).readColorSet()
}

func (r localReader) ColorsInUse() (*sidecar.ColorsInUse, error) {
	rows, err := r.tx.rows(inUseQuery, params{"job": r.job.Name, "property": r.job.Write.Property})
	if len(rows) == 0 {
		return nil, err
	}
	inUse := &sidecar.ColorsInUse{Highest: countOf(rows[0][1])}
	for _, text := range as[[]any](rows[0][0]) {
		var value sidecar.Value
		if value.UnmarshalJSON([]byte(as[string](text))) != nil {
			return nil, nil //nolint:nilerr // The full repair that follows replaces the note.
		}
		inUse.Values = append(inUse.Values, value)
	}
	return inUse, nil
}

// encodeInUse returns the properties of the job's node that inUseQuery reads, but for their time. It is empty if the run
// leaves them as they are.
func encodeInUse(run sidecar.Run, texts *valueTexts) params {
	inUse := run.ColorsInUse()
	if inUse == nil {
		return params{}
	}
	return params{"inUseColors": mapped(inUse.Values, texts.of), "inUseHighest": inUse.Highest, "inUseProperty": run.Write.Property}
}
