package main

import (
	"context"
	"fmt"

	"github.com/ssld/ssld/adapters/files/instances"
)

// cellIDCredit is the citation that the networks' license requires of whatever mentions them.
const cellIDCredit = "C.E. Andrade, L.S. Pessoa, S. Stawiarski. The Physical Cell Identity Assignment Problem: a Practical Optimization " +
	"Approach. IEEE Transactions on Evolutionary Computation, 2022. DOI 10.1109/TEVC.2022.3185927."

// cellIDs assigns physical cell IDs in real LTE networks.
func (b *bench) cellIDs(ctx context.Context) error {
	records, err := b.pick("cellids")
	if err != nil || len(records) == 0 {
		return err
	}
	return b.withDatabase(ctx, func(d database) error {
		header("Network", "Cells", "Published", "ssld, median (above the published)", "ssld, each seed")
		for _, record := range records {
			if err := d.measureCellIDs(ctx, record); err != nil {
				return fmt.Errorf("%s: %w", record["instance"], err)
			}
		}
		fmt.Println("\nThe networks and the published figures are from:", cellIDCredit)
		return nil
	})
}

func (d database) measureCellIDs(ctx context.Context, record instances.Record) error {
	text, err := readText(d.bench.folder.Path("cellids/" + record["instance"] + ".txt"))
	if err != nil {
		return err
	}
	n, err := parseCellNetwork(text)
	if err != nil {
		return err
	}
	job, err := d.loadCellNetwork(ctx, n)
	if err != nil {
		return err
	}
	all, err := d.solveEachSeed(ctx, n, job, timeLimit(d.bench.budget))
	if err == nil {
		row(record["instance"], n.cells, record["published"], all.median().against(above(record.Int("published"))), all.scores())
	}
	return err
}

// loadCellNetwork stores a network and returns its job.
func (d database) loadCellNetwork(ctx context.Context, n *cellNetwork) (job string, err error) {
	if err := d.reset(ctx, n.cells); err != nil {
		return "", err
	}
	for relationship, neighbors := range map[string][]pair{"TOP": n.top, "REGULAR": n.regular, "SECOND_LEVEL": n.secondLevel} {
		if err := d.link(ctx, relationship, neighbors); err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("nodes: {label: N, key: k}, colors: {range: {from: %d, to: %d}}, "+
		"conflicts: [{relationship: TOP, modulo: %[3]d}, {relationship: REGULAR}, {relationship: SECOND_LEVEL}], "+
		"penalties: {remainders: {relationship: REGULAR, modulo: %[3]d}}", n.first, n.last, n.modulus), nil
}
