package main

import (
	"context"
	"errors"
	"log"
	"sync"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

// peerCores is how many searches a peer without threads of its own runs side by side.
const peerCores = 2

// maxKCut cuts the stored graph with GDS. Its procedure has no time limit, and its iterations are independent restarts.
// So each core makes calls of one iteration until the budget is spent, and the best of those that end in time counts.
func (d database) maxKCut(ctx context.Context, p *problem) (score, error) {
	if _, err := d.Query(ctx, "CALL gds.graph.project('g', 'N', {EDGE: {orientation: 'UNDIRECTED', properties: 'cost'}})", nil); err != nil {
		return score{}, err
	}
	var (
		cores    sync.WaitGroup
		plans    [peerCores][]plan
		failures [peerCores]error
	)
	deadline := time.Now().Add(d.bench.budget + grace)
	for core := range peerCores {
		cores.Go(func() { plans[core], failures[core] = d.restartMaxKCut(ctx, p, core, deadline) })
	}
	cutOff := time.AfterFunc(time.Until(deadline), func() {
		if _, err := d.Query(ctx, `SHOW TRANSACTIONS YIELD transactionId AS id, currentQuery WHERE currentQuery STARTS WITH 'CALL gds.maxkcut'
			TERMINATE TRANSACTIONS id YIELD message RETURN message`, nil); err != nil {
			log.Printf("GDS was not stopped, so its late calls run to their end, and do not count: %v", err)
		}
	})
	cores.Wait()
	cutOff.Stop()
	_, err := d.Query(ctx, "CALL gds.graph.drop('g') YIELD graphName RETURN graphName", nil)
	if err := errors.Join(append(failures[:], err)...); err != nil {
		return score{}, err
	}
	return bestOf(p, append(plans[0], plans[1]...), overrun)
}

// restartMaxKCut starts without variable neighborhood search, and doubles its order while the time allows: a higher
// order gives better cuts than more restarts do.
func (d database) restartMaxKCut(ctx context.Context, p *problem, core int, deadline time.Time) ([]plan, error) {
	const slowdown = 4 // of a call with twice the order, at most
	var plans []plan
	for order, seed := 0, core; time.Now().Before(deadline); seed += peerCores {
		began := time.Now()
		rows, err := d.Query(ctx, `CALL gds.maxkcut.stream('g', {k: $k, iterations: 1, vnsMaxNeighborhoodOrder: $order,
				relationshipWeightProperty: 'cost', concurrency: 1, randomSeed: $seed})
			YIELD nodeId, communityId WITH communityId ORDER BY gds.util.asNode(nodeId).k RETURN collect(communityId + 1)`,
			neo4jtest.Params{"k": len(p.Domains[0]), "order": order, "seed": seed})
		if time.Now().After(deadline) {
			break
		} else if err != nil {
			return nil, err
		}
		communities, _ := rows[0][0].([]any) // anything else gives a plan that fails its check
		colors := make(plan, len(communities))
		for node, community := range communities {
			color, _ := community.(int64)
			colors[node] = int(color)
		}
		plans = append(plans, colors)
		if slowdown*time.Since(began) < time.Until(deadline) {
			order = min(max(2*order, 1), len(colors))
		}
	}
	return plans, ctx.Err()
}
