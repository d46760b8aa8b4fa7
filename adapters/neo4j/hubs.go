package neo4j

import (
	"context"
	"fmt"

	"github.com/ssld/ssld/sidecar"
)

// ReadWithHubs implements sidecar.HubReader.
func (s *Store) ReadWithHubs(ctx context.Context, job sidecar.Job, types []string) (snapshot *sidecar.Snapshot, hubs []sidecar.HubNode, err error) {
	err = s.transact(ctx, s.lengthy(nil), func(tx transaction) error {
		hubs = nil
		for _, scan := range hubScans(job, types) {
			kind := scan.Key
			found, err := decodeRows(tx, hubsQuery(newPattern(job, scan)), encodeParams(job.Params), func(r row) sidecar.HubNode {
				return sidecar.HubNode{ID: as[string](r[0]), Type: kind, Labels: textsOf(r[1]), Properties: byName(r[2], decodeValue), Members: textsOf(r[3])}
			})
			if err != nil {
				return fmt.Errorf("the hubs of %s: %w", kind, err)
			}
			hubs = append(hubs, found...)
		}
		snapshot, err = newGraphReader(tx, job).read()
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return snapshot, hubs, nil
}

// hubScans returns a scan for each Type of hub, with that as its Key.
func hubScans(job sidecar.Job, types []string) []sidecar.Scan {
	scans := mapped(types, func(kind string) sidecar.Scan { return sidecar.Scan{Key: kind, Shared: kind} })
	for _, scan := range job.Scans() {
		if finder := scan.Finder(); finder.FindsSharedNodes() && finder.PlainType() == "" {
			scans = append(scans, scan)
		}
	}
	return scans
}

// hubsQuery returns a row for each shared node. It leaves lists behind, since an embedding can outweigh all the rest.
func hubsQuery(p pattern) string {
	return p.fromEach(matchNodes(p.job)) + "WITH " + far + " AS hub, collect(DISTINCT elementId(" + near + ")) AS members\n" +
		"RETURN elementId(hub), labels(hub), [name IN keys(hub) WHERE (hub[name] IS :: STRING | INTEGER | FLOAT) | [name, hub[name]]], members"
}
