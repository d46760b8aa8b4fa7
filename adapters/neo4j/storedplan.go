package neo4j

import (
	"context"
	"strconv"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// ReadPlan implements sidecar.PlanReader. A row holds a list for each column, with the values of 1,024 nodes.
func (s *Store) ReadPlan(ctx context.Context, job sidecar.Job) (*sidecar.StoredPlan, error) {
	return obtain(ctx, s, s.lengthy(nil), func(tx transaction) (*sidecar.StoredPlan, error) {
		plan := &sidecar.StoredPlan{}
		columns := []*[]sidecar.Value{&plan.Names}
		lists := []string{eachInBatch("coalesce("+exactly(nodeValue(job, job.Nodes.Key))+", elementId(n))") + " AS names"}
		for i, column := range plan.Columns(job) {
			columns = append(columns, column.Values)
			lists = append(lists, eachInBatch(exactly(columnValue(job, column)))+" AS column"+strconv.Itoa(i))
		}
		reader := newGraphReader(tx, job)
		err := reader.stream("nodes", matchNodes(job)+inBatches(1024)+"RETURN "+nodeTotal+", "+strings.Join(lists, ", "), func(batch row) error {
			for i, column := range columns {
				if *column == nil {
					*column = make([]sidecar.Value, 0, as[int64](batch[0]))
				}
				for _, native := range as[[]any](batch[1+i]) {
					*column = append(*column, decodeValue(native))
				}
			}
			return nil
		})
		if err == nil && job.Colors.Nodes != nil {
			plan.Colors, err = reader.readColors()
		}
		return plan, err
	})
}

func columnValue(job sidecar.Job, column sidecar.PlanColumn) string {
	own := nodeValue(job, column.Property)
	if kind := column.Timed; kind != nil {
		return "coalesce(head([(n)-[r:" + quote(kind.Options) + "]->(m:" + quote(kind.Nodes.Label) + ") WHERE m." + quote(kind.Nodes.Key) + " = " +
			nodeProperty(kind.Write.Property) + " | r." + quote(kind.Duration) + "]), " + own + ")"
	}
	return own
}

// ReadMoves implements sidecar.PlanReader.
func (s *Store) ReadMoves(ctx context.Context, job, runID string, offset, limit int) (run sidecar.Run, kept int, found bool, err error) {
	with := params{"job": job, "id": runID, "offset": offset, "end": offset + limit, "listed": sidecar.ListedMoves}
	err = s.transact(ctx, s.lengthy(nil), func(tx transaction) error {
		runs, err := readRuns(tx, job, `WHERE run.id = $id`+withMoves+` LIMIT 1`, with)
		if err != nil || len(runs) == 0 {
			return err
		}
		rows, err := tx.rows(`MATCH (run:ColoringRun {job: $job, id: $id})
			RETURN CASE WHEN 'changedNodes' IN keys(run) THEN `+moveCount+` ELSE coalesce(size(run.firstNodes), 0) END`, with)
		if found = len(rows) > 0; found {
			run, kept = runs[0], countOf(rows[0][0])
		}
		return err
	})
	return run, kept, found, err
}
