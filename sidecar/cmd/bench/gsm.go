package main

import (
	"context"
	"fmt"
	"math"

	"github.com/ssld/ssld/adapters/files/instances"
)

var gsmColumns = []string{"Network", "Transceivers", "Record", "The record's plan, checked", "ssld, median (above the record)", "ssld, each seed", "Read", "Peak memory"}

// gsm assigns channels to the transceivers of real GSM networks.
func (b *bench) gsm(ctx context.Context) error {
	records, err := b.pick("gsm")
	if err != nil || len(records) == 0 {
		return err
	}
	return b.withDatabase(ctx, func(d database) error {
		header(gsmColumns...)
		for _, record := range records {
			if err := d.measureGSM(ctx, record, d.loadGSM); err != nil {
				return fmt.Errorf("%s: %w", record["instance"], err)
			}
		}
		fmt.Println("\nThe networks are from COST 259, by E-Plus, Siemens and Swisscom. K's record is second hand.")
		return nil
	})
}

func (d database) measureGSM(ctx context.Context, record instances.Record, load func(context.Context, *gsmNetwork) (job string, err error)) error {
	n, err := readGSM(d.bench.folder, record["instance"])
	if err != nil {
		return err
	}
	job, err := load(ctx, n)
	if err != nil {
		return err
	}
	checked := ""
	if record["sample_total"] != "" {
		sample, cost, err := n.readRecordPlan(d.bench.folder, record)
		if err == nil {
			err = d.checkStored(ctx, n, job, sample, cost)
		}
		if checked = formatInterference(cost); err != nil {
			return fmt.Errorf("the record's plan: %w", err)
		}
	}
	all, err := d.solveEachSeed(ctx, n, job, timeLimit(d.bench.budget))
	if err != nil {
		return err
	}
	show, r := notation(formatInterference), all.median()
	median := show.score(r.score)
	if record["best"] != "" {
		median = show.against(r.score, above(int(record.Number("best")*interferenceUnit)))
	}
	row(record["instance"], len(n.Domains), record["best"], checked, median, show.scores(all.scores()), fromSeconds(r.ReadSeconds), r.peakMemory)
	return nil
}

// readRecordPlan fails unless the plan costs what was published, to the four decimals given.
func (n *gsmNetwork) readRecordPlan(folder instances.Folder, record instances.Record) (sample plan, cost int, err error) {
	text, err := readText(folder.Path("gsm/" + record["instance"] + ".ass"))
	if err != nil {
		return nil, 0, err
	}
	if sample, err = n.parseAssignment(text); err != nil {
		return nil, 0, err
	}
	if cost, err = n.cost(sample); err == nil && math.Abs(float64(cost)/interferenceUnit-record.Number("sample_total")) > 0.00005 {
		err = fmt.Errorf("it costs %s here, and %s as published", formatInterference(cost), record["sample_total"])
	}
	return sample, cost, err
}

// loadGSM stores a network and returns its job. The palette is the whole spectrum, and allowed lists leave out the blocked
// channels. In a list of the open ones, by_distance would take the two sides of a blocked stretch for adjacent.
func (d database) loadGSM(ctx context.Context, n *gsmNetwork) (job string, err error) {
	if err := d.reset(ctx, len(n.Domains)); err != nil {
		return "", err
	}
	var restricted []map[string]any
	allowed := ""
	for node, domain := range n.Domains {
		if len(domain) <= n.highest-n.lowest {
			restricted, allowed = append(restricted, map[string]any{"k": node, "domain": domain}), ", allowed: domain"
		}
	}
	if err := forEach(ctx, d, restricted, "MATCH (n:N {k: row.k}) SET n += row"); err != nil {
		return "", err
	}
	if err := d.link(ctx, "SEPARATED", n.Pairs); err != nil {
		return "", err
	}
	rows := make([][]any, len(n.interferences))
	for at, i := range n.interferences {
		rows[at] = []any{i.a, i.b, float64(i.co) / interferenceUnit, float64(i.adjacent) / interferenceUnit}
	}
	job = fmt.Sprintf("nodes: {label: N, key: k%s}, colors: {range: {from: %d, to: %d}}, conflicts: [{relationship: SEPARATED, gap: gap}], "+
		"penalties: {co: {relationship: INTERFERES, weight: co}, adjacent: {relationship: INTERFERES, by_distance: [0, 1], weight: adjacent}}",
		allowed, n.lowest, n.highest)
	return job, forEach(ctx, d, rows, "MATCH (a:N {k: row[0]}), (b:N {k: row[1]}) CREATE (a)-[:INTERFERES {co: row[2], adjacent: row[3]}]->(b)")
}
