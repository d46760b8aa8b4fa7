package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

// patterns measures jobs that reach their conflicts by paths, on graphs as their owners would model them.
func (b *bench) patterns(ctx context.Context) error {
	if b.wants("pur93") {
		if err := b.withDatabase(ctx, func(d database) error { return d.readThroughModules(ctx) }); err != nil {
			return fmt.Errorf("pur93: %w", err)
		}
	}
	if b.wants("siemens1") {
		if err := b.withDatabase(ctx, func(d database) error { return d.planThroughCells(ctx, "siemens1") }); err != nil {
			return fmt.Errorf("siemens1: %w", err)
		}
	}
	var graphs []neo4jtest.Graph
	for _, nodes := range []int{10_000, 1_000_000} {
		if b.wants(strconv.Itoa(nodes)) {
			graphs = append(graphs, numberedGraph(len(graphs), nodes, someFromEach(nodes, 2)))
		}
	}
	if len(graphs) > 0 {
		header("Nodes", "First run", "Peak memory", "Repair with a key", "Peak memory")
	}
	return b.withGraphs(ctx, graphs, func(_ int, stored storedGraph) error { return stored.repairThroughPaths(ctx) })
}

// readThroughModules reads a timetable in which students sit exams, and the same in which they enroll in modules.
func (d database) readThroughModules(ctx context.Context) error {
	const warmUps, measured = 3, 5
	p, _, err := readToronto(d.bench.folder, "pur93", 1)
	if err != nil {
		return err
	}
	flat := timetableJob("{max: 1000}")
	jobs := []string{flat, strings.ReplaceAll(flat, "shared: SITS", `match: "(n)<-[:ASSESSED_BY]-()<-[:ENROLLED {status: 'active'}]-(shared:Student)"`)}
	header("Exams", "Enrollments", "Read, flat", "Read, through modules", "Ratio")
	for _, copies := range []int{1, 10} {
		exams, enrollments := copies*len(p.Domains), 0
		var students [][]int
		for offset := 0; offset < exams; offset += len(p.Domains) {
			for _, sits := range p.Groups {
				sits = slices.Clone(sits)
				for i := range sits {
					sits[i] += offset
				}
				students, enrollments = append(students, sits), enrollments+len(sits)
			}
		}
		if err := d.loadModules(ctx, exams, students); err != nil {
			return err
		}
		times, conflicts := make([][]time.Duration, len(jobs)), map[int]bool{}
		for round := range warmUps + measured {
			for i, job := range jobs {
				r, err := timed(command(ctx, d.Server, d.bench.binary, job, "run", "--dry-run", "--budget=1ms"))
				if err != nil {
					return err
				}
				if conflicts[r.Conflicts] = true; round >= warmUps {
					times[i] = append(times[i], fromSeconds(r.ReadSeconds))
				}
			}
		}
		if len(conflicts) > 1 {
			return fmt.Errorf("the two models have different conflicts: %v", conflicts)
		}
		row(exams, enrollments, median(times[0]), median(times[1]), ratio(median(times[1]), median(times[0])))
	}
	return nil
}

// loadModules stores both models. Every tenth student has also withdrawn from a module.
func (d database) loadModules(ctx context.Context, exams int, students [][]int) error {
	if err := d.loadTimetable(ctx, exams, students); err != nil {
		return err
	}
	for _, statement := range []string{
		"MATCH (n:N) CREATE (:Module)-[:ASSESSED_BY]->(n)",
		`MATCH (s:Student) CALL (s) { MATCH (s)-[:SITS]->()<-[:ASSESSED_BY]-(m) CREATE (s)-[:ENROLLED {status: 'active'}]->(m) } IN TRANSACTIONS OF 5000 ROWS`,
		`MATCH (s:Student) WITH collect(s) AS students UNWIND range(0, size(students) - 1, 10) AS i WITH students[i] AS s, i
			MATCH (:N {k: i / 10 % $exams})<-[:ASSESSED_BY]-(m) CREATE (s)-[:ENROLLED {status: 'withdrawn'}]->(m)`,
	} {
		if _, err := d.Query(ctx, statement, neo4jtest.Params{"exams": exams}); err != nil {
			return err
		}
	}
	return nil
}

// planThroughCells solves a GSM network that is stored as its file has it: sites, cells, and the relations between cells.
func (d database) planThroughCells(ctx context.Context, name string) error {
	record, err := d.bench.record("gsm", name)
	if err != nil {
		return err
	}
	header(gsmColumns...)
	return d.measureGSM(ctx, record, d.loadCells)
}

// loadCells is loadGSM without any value that is worked out beforehand.
func (d database) loadCells(ctx context.Context, n *gsmNetwork) (job string, err error) {
	if err := d.reset(ctx, len(n.Domains)); err != nil {
		return "", err
	}
	var cells, relations []map[string]any
	for name, nodes := range n.cells {
		if len(nodes) > 0 {
			cells = append(cells, map[string]any{"nodes": nodes, "site": n.sites[nodes[0]], "blocked": n.stated.blockedIn[name]})
		}
	}
	for _, r := range n.stated.relations {
		if from, to := n.cells[r.from], n.cells[r.to]; len(from) > 0 && len(to) > 0 {
			relations = append(relations, map[string]any{"from": from[0], "to": to[0], "values": map[string]any{
				"co": r.interference[0], "adjacent": r.interference[1], "separation": r.separation, "handover": r.handsOver,
			}})
		}
	}
	if err := forEach(ctx, d, cells, `MERGE (site:Site {id: row.site}) CREATE (cell:Cell {blocked: row.blocked})-[:AT]->(site)
		WITH cell, row UNWIND row.nodes AS k MATCH (n:N {k: k}) SET n.bcch = (k = row.nodes[0]) CREATE (n)-[:IN]->(cell)`); err != nil {
		return "", err
	}
	return n.cellJob(), forEach(ctx, d, relations, `MATCH (:N {k: row.from})-[:IN]->(a), (:N {k: row.to})-[:IN]->(b)
		CREATE (a)-[r:RELATION]->(b) SET r = row.values`)
}

func (n *gsmNetwork) cellJob() string {
	s := n.stated
	related := func(where, more string) string {
		return fmt.Sprintf(`{match: "(source)-[:IN]->()-[r:RELATION]->()<-[:IN]-(target)", where: %q, %s}`, where, more)
	}
	conflicts := []string{
		fmt.Sprintf("{shared: IN, gap: %v}", s.coCell), fmt.Sprintf(`{match: "(n)-[:IN]->()-[:AT]->(shared)", gap: %v}`, s.coSite),
		related("r.separation > 0", "gap: separation"), related("r.co > $tolerable", "gap: 1"), related("r.adjacent > $tolerable", "gap: 2"),
	}
	for i, gap := range s.handover {
		if gap > 0 {
			conflicts = append(conflicts, related(fmt.Sprintf("r.handover AND source.bcch = %t AND target.bcch = %t", i < 2, i%2 == 0), fmt.Sprint("gap: ", gap)))
		}
	}
	return fmt.Sprintf(`nodes: {label: N, key: k, compute: {blocked: "$blocked + coalesce(head([(n)-[:IN]->(cell) | cell.blocked]), [])"}, forbidden: blocked}, `+
		"colors: {range: {from: %d, to: %d}}, params: {blocked: %s, significant: %v, tolerable: %v}, conflicts: [%s], penalties: {co: %s, adjacent: %s}",
		n.lowest, n.highest, strings.ReplaceAll(fmt.Sprint(s.blocked), " ", ", "), s.significant, min(s.tolerable, 1e9), strings.Join(conflicts, ", "),
		related("$significant <= r.co <= $tolerable", "weight: co"),
		related("$significant <= r.adjacent <= $tolerable", "by_distance: [0, 1], weight: adjacent"))
}

// repairThroughPaths colors a graph whose conflicts are two steps long and whose forbidden colors are computed, and then repairs
// one new clash at a time.
func (s storedGraph) repairThroughPaths(ctx context.Context) error {
	const warmUps, measured = 20, 21
	path := fmt.Sprintf("(source)-[:%s]->()-[:%[1]s]->(target)", s.Type)
	s.job = fmt.Sprintf(`nodes: {label: %s, key: k, compute: {closed: "1 + COUNT { (n)<-[:%s]-() } %% 3"}, forbidden: closed}, conflicts: [{match: %q}]`,
		s.Label, s.Type, path)
	first, err := s.run(ctx, "--budget=200ms")
	if err != nil {
		return err
	}
	var repairs []verifiedRun
	for random := rand.New(rand.NewPCG(3, 0)); len(repairs) < warmUps+measured; {
		key, err := s.integers(ctx, fmt.Sprintf("MATCH (source:%s) WHERE source.k IN $keys MATCH %s WHERE source <> target "+
			"WITH source, target LIMIT 1 SET source.color = target.color RETURN source.k", s.Label, path),
			neo4jtest.Params{"keys": []int{random.IntN(s.Nodes), random.IntN(s.Nodes)}})
		if err != nil {
			return err
		}
		repair, err := s.run(ctx, "--mode=repair", "--changed-key", strconv.Itoa(key[0]))
		if err != nil {
			return err
		}
		if repairs = append(repairs, verifiedRun{timedRun: repair}); repair.Scope != "local" || repair.Changed == 0 {
			return fmt.Errorf("the repair has the scope %q, and changed %d nodes", repair.Scope, repair.Changed)
		}
	}
	faults, err := s.integers(ctx, fmt.Sprintf("RETURN COUNT { MATCH (source:%s) MATCH %s WHERE source <> target AND source.color = target.color } + "+
		"COUNT { (n:%[1]s) WHERE n.color IS NULL OR n.color = 1 + COUNT { (n)<-[:%[3]s]-() } %% 3 }", s.Label, path, s.Type), nil)
	if err == nil && faults[0] > 0 {
		err = fmt.Errorf("the stored plan has %d faults", faults[0])
	}
	took, peak := timeAndPeak(repairs[warmUps:])
	row(s.Nodes, first.took, first.peakMemory, fmt.Sprintf("%.3f s", took.Seconds()), peak)
	return err
}
