package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

// agendas times a student's feed among a thousand students and among a million, and a repair beside a crowd of readers.
func (b *bench) agendas(ctx context.Context) error {
	const exams, few = 2000, 1000
	header("Students", "A feed", "A repair", "A repair beside 50 readers")
	return b.withGraphs(ctx, []neo4jtest.Graph{numberedGraph(0, exams, someFromEach(exams, 5))}, func(_ int, s storedGraph) error {
		s.job = "nodes: {label: G0, key: k}, conflicts: [{relationship: C0}], agendas: {Student: number}, attempts: 1, " +
			"penalties: {spread: {shared: SITS}}, colors: {nodes: {label: Slot, key: number, start: start, end: end}}"
		err := s.statements(ctx, "CREATE CONSTRAINT FOR (s:Student) REQUIRE s.number IS UNIQUE", `UNWIND range(1, 45) AS i
			WITH i, datetime() + duration({days: i}) AS start CREATE (:Slot {number: i, start: start, end: start + duration('PT2H')})`)
		from := 0
		for _, students := range []int{few, 1_000_000} {
			if err = cmp.Or(err, s.statements(ctx, fmt.Sprintf(`MATCH (n:G0) WITH collect(n) AS exams UNWIND range(%d, %d) AS number CALL (exams, number) {
				CREATE (s:Student {number: number}) WITH s UNWIND range(1, 3) AS i WITH s, exams[(number * i * 37 + i * 401) %% %d] AS exam CREATE (s)-[:SITS]->(exam)
			} IN TRANSACTIONS OF 20000 ROWS`, from, students-1, exams))); err == nil && students == few {
				_, err = s.run(ctx)
			}
			if from = students; err == nil {
				err = s.serving(ctx, func(address string) error { return s.measureAgendas(ctx, address, students, students == few) })
			}
		}
		return err
	})
}

func (s storedGraph) statements(ctx context.Context, statements ...string) error {
	for _, statement := range statements {
		if _, err := s.server.Query(ctx, statement, nil); err != nil {
			return err
		}
	}
	return nil
}

func (s storedGraph) measureAgendas(ctx context.Context, address string, students int, repairs bool) error {
	read := func() error {
		return get(ctx, fmt.Sprint(address, "/jobs/j/agenda.ics?label=Student&key=", rand.IntN(students)))
	}
	var (
		feed time.Duration
		err  error
	)
	for range 5 { // of which the last has a warm server
		if feed, err = medianTime(read); err != nil {
			return err
		}
	}
	var times [2][]time.Duration
	for i := 0; repairs && i < 2*(warmUps+measured) && err == nil; i++ {
		var took time.Duration
		took, err = s.repairBeside(ctx, 50*(i%2), read)
		times[i%2] = append(times[i%2], took)
	}
	if !repairs || err != nil {
		row(students, milliseconds(feed), "", "")
		return err
	}
	row(students, milliseconds(feed), median(times[0][warmUps:]), median(times[1][warmUps:]))
	return nil
}

// repairBeside times the whole command for a node without a color, while some readers each ask again as soon as they have their answer.
func (s storedGraph) repairBeside(ctx context.Context, readers int, read func() error) (time.Duration, error) {
	reading, stop := context.WithCancel(ctx)
	var crowd sync.WaitGroup
	failures := make([]error, readers)
	for i := range readers {
		crowd.Go(func() {
			for reading.Err() == nil && failures[i] == nil {
				failures[i] = read()
			}
		})
	}
	err := s.statements(ctx, "MATCH (n:G0 {k: 7}) REMOVE n.color")
	result, runErr := s.run(ctx, "--mode=repair")
	stop()
	crowd.Wait()
	return result.took, cmp.Or(err, runErr, cmp.Or(failures...))
}
