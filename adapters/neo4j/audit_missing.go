package neo4j

import (
	"context"

	"github.com/ssld/ssld/sidecar"
)

// FindMissing implements sidecar.MissingFinder. Each statement ends at its first row, so only what is missing costs a pass.
func (s *Store) FindMissing(ctx context.Context, job sidecar.Job) (map[string]sidecar.Missing, error) {
	return audit(ctx, s, job, func(a *auditor) map[string]sidecar.Missing {
		found := map[string]sidecar.Missing{}
		for _, scan := range job.Scans() {
			found[scan.Key] = a.findMissing(newPattern(job, scan))
		}
		return found
	})
}

func (a *auditor) findMissing(p pattern) (missing sidecar.Missing) {
	// Every pair is found from its first node.
	missing.Pairs = a.findsNothing(a.matchNear() + p.neighbors()[0] + "WITH * WHERE " + near + " <> " + far + " AND " + a.farInJob())
	for _, name := range p.Properties {
		if a.findsNothing(a.matchNear() + p.around()[0].clause + "WITH * WHERE " + between + "." + quote(name) + " IS NOT NULL") {
			missing.Properties = append(missing.Properties, name)
		}
	}
	return missing
}

func (a *auditor) findsNothing(match string) bool {
	return len(a.rows(match+"\nRETURN 1 LIMIT 1")) == 0
}
