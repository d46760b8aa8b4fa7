package neo4j

import (
	"context"
	"math"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// pairsPerLink bounds the pairs that a tally walks for each link to a shared node. A full read fetches only the links, so it
// is the faster way where shared nodes are large.
const pairsPerLink = 8

// Tally implements sidecar.Auditor.
func (s *Store) Tally(ctx context.Context, job sidecar.Job) (sidecar.Tally, error) {
	return audit(ctx, s, job, func(a *auditor) (tally sidecar.Tally) {
		scans, allEnclosed := job.Scans(), true
		for _, scan := range scans {
			if a.encloses(scan) {
				continue
			}
			allEnclosed = false
			if p := newPattern(job, scan); p.onShared {
				a.tallyHubs(p, &tally)
			} else if p.plain != "" {
				tally.Outside += a.countOutside(scan, math.MaxInt)
			}
		}
		if len(scans) > 0 {
			a.numbers(a.conflictsQuery(scans, allEnclosed), &tally.Conflicts)
		}
		return tally
	})
}

func (a *auditor) tallyHubs(p pattern, tally *sidecar.Tally) {
	var links, pairs, outside, largest, labeled int
	every := "links"
	if p.plain != "" {
		every = "COUNT { (" + near + ")-[:" + p.plain + "]-() }"
	}
	a.numbers(a.matchHubs(p)+"CALL ("+near+") { "+a.matchMembers(p)+"RETURN count(*) AS links, count(DISTINCT "+far+") AS members }\n"+
		"WITH links, members, "+every+" AS every, "+near+":"+quote(a.job.Nodes.Label)+" AS labeled\n"+
		"RETURN sum(links), sum(links * every), sum(every - links), max(members), count(CASE WHEN labeled THEN 1 END)",
		&links, &pairs, &outside, &largest, &labeled)
	switch {
	case a.err != nil:
	case labeled > 0:
		a.giveUp("some shared nodes of %s have the job's own label", p.Key)
	case pairs > pairsPerLink*links:
		a.giveUp("the shared nodes of %s are so large that counting their pairs would take longer", p.Key)
	}
	if tally.Outside += max(outside, 0); slices.ContainsFunc(p.Entries, sidecar.Entry.InGraph) {
		tally.LargestHub = max(tally.LargestHub, largest)
	}
}

// conflictsQuery counts each pair at one of its ends, so that the server holds only one node's neighbors at a time.
func (a *auditor) conflictsQuery(scans []sidecar.Scan, enclosed bool) string {
	var ways []string
	for _, scan := range scans {
		for _, way := range newPattern(a.job, scan).neighbors() {
			ways = append(ways, way+"WITH "+far+" WHERE "+near+" < "+far)
		}
	}
	neighbors := ways[0]
	if len(ways) > 1 {
		neighbors = unionOf(mapped(ways, func(way string) string { return way + " RETURN " + far }))
	}
	if !enclosed {
		neighbors += "\nWITH " + far + " WHERE " + a.farInJob()
	}
	return a.matchNear() + "CALL (" + near + ") {\n" + neighbors + "\nRETURN count(DISTINCT " + far + ") AS pairs }\nRETURN sum(pairs)"
}
