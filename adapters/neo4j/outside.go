package neo4j

import (
	"maps"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// A read takes any node that it has not met for one outside the job, and so also one that was created after it had read the
// nodes. This file takes those out of the count again.

// maxRecounted is the number of conflicts with outside nodes from which a recount stops, and the first count stands.
const maxRecounted = 1000

// noteOutside remembers the end of a query's row that is no node of the snapshot, if the other end is one.
func (r *graphReader) noteOutside(sourceID string, source sidecar.Ref, targetID string, target sidecar.Ref) {
	switch from, to := r.collector.Has(source), r.collector.Has(target); {
	case from && !to:
		r.outsideEnds[targetID]++
	case to && !from:
		r.outsideEnds[sourceID]++
	}
}

// recountOutside lowers a snapshot's Outside to the conflicts whose far end the server now finds outside the job.
func (r *graphReader) recountOutside(snapshot *sidecar.Snapshot) error {
	if snapshot.Outside == 0 {
		return nil
	}
	a := newAuditor(r.tx.recording(nil), r.job)
	count := a.countOutsideEnds(r.outsideEnds)
	for _, scan := range r.job.Scans() {
		if scan.Finder().PlainType() != "" && scan.Constrains() && count < maxRecounted && !a.encloses(scan) {
			count += a.countOutside(scan, maxRecounted)
		}
	}
	if a.err == nil && count < maxRecounted {
		snapshot.Outside = min(snapshot.Outside, count)
	}
	return a.err
}

// countOutsideEnds adds up the counts of the nodes that exist and do not belong to the job.
func (a *auditor) countOutsideEnds(counts map[string]int) (sum int) {
	if len(counts) == 0 {
		return 0
	}
	rows := a.rows("UNWIND " + a.parameter(slices.Collect(maps.Keys(counts))) + " AS id MATCH (" + far + ") WHERE elementId(" + far + ") = id\n" +
		"WITH " + far + " WHERE NOT " + a.farInJob() + "\nRETURN elementId(" + far + ") LIMIT " + a.parameter(maxRecounted))
	for _, r := range rows {
		sum += counts[as[string](r[0])]
	}
	return sum
}

// countOutside counts, up to a limit, the relationships of a scan's plain type that lead from a node of the job, or from one of its shared
// nodes, to a node outside it.
func (a *auditor) countOutside(scan sidecar.Scan, limit int) (count int) {
	match := a.matchNear()
	if scan.Shared != "" {
		match = a.matchHubs(newPattern(a.job, scan))
	}
	a.numbers(match+"MATCH ("+near+")-[:"+quote(scan.Relationship+scan.Shared)+"]-("+far+") WHERE NOT "+a.farInJob()+
		"\nWITH "+far+" LIMIT "+a.parameter(limit)+" RETURN count(*)", &count)
	return count
}
