package neo4j

import (
	"context"
	"errors"

	"github.com/ssld/ssld/sidecar"
)

// A piece is a predicate, an expression or a pattern of the operator's, in a statement with as little else as it needs. So an
// error there is about that piece, and its position is near the operator's own text.
type piece struct{ key, statement string }

// piecesOf lists all of the job's Cypher but its queries. A piece comes after those that its statement has in it.
func piecesOf(job sidecar.Job) (pieces []piece) {
	add := func(key, match string) { pieces = append(pieces, piece{key, match + "RETURN count(*)"}) }
	addNodes := func(whereKey, computeKey, label, where string, computed *sidecar.Expressions) (match string) {
		if match = matchLabel(label, where); where != "" {
			add(whereKey, match)
		}
		for _, name := range computed.Names() {
			add(computeKey+name, match+"WITH n WHERE "+valueOf(computed, name)+" IS NULL\n") // where the server refuses an aggregation
		}
		return match
	}
	nodes := addNodes("nodes.where", sidecar.NodesComputeKey, job.Nodes.Label, job.Nodes.Where, job.Nodes.Compute)
	addColors := func(nodesKey, fitsKey string, job sidecar.Job) {
		colors := job.Colors.Nodes
		open := addNodes(nodesKey+".where", nodesKey+".compute.", colors.Label, colors.Where, colors.Compute)
		if colors.Fits != "" {
			t := newFitsTest(job)
			add(fitsKey, t.bind(open, "0", nodes)+"WHERE size(COLLECT "+t.among(colorEntries, true)+") < 0\n")
		}
	}
	if job.Colors.Nodes != nil {
		addColors("colors.nodes", sidecar.FitsKey, job)
	}
	for _, name := range job.AssignNames() {
		addColors(sidecar.AssignKey(name)+".nodes", sidecar.AssignKey(name)+".fits", job.ResourceJob(name))
	}
	for _, scan := range job.Scans() {
		p := newPattern(job, scan)
		if scan.Match != "" {
			add(scan.Key, "MATCH "+p.text+"\n")
		}
		if scan.Where != "" {
			add(scan.Entries[0].Key+".where", p.match())
		}
	}
	return pieces
}

// blame takes an error of a read, whose statements mix several pieces. If it is the server's objection to one of those, such as
// a value of the wrong type, it runs each alone, and returns the first objection with its key and its place in the job file.
func (s *Store) blame(ctx context.Context, job sidecar.Job, err error) error {
	if !errors.Is(err, sidecar.ErrBadJob) {
		return err
	}
	for _, piece := range piecesOf(job) {
		failed := s.transact(ctx, s.lengthy(nil), func(tx transaction) error {
			_, err := tx.streamFor(piece.key, piece.statement, encodeParams(job.Params), func(row) error { return nil })
			return err
		})
		if errors.Is(failed, sidecar.ErrBadJob) {
			return job.Origin.Locate(piece.key, failed)
		} else if failed != nil {
			break
		}
	}
	return err
}
