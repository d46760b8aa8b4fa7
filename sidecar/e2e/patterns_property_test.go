package e2e

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ssld/ssld/adapters/neo4j/neo4jtest"
)

// A campus is a small random university. Its modules form trees, and an exam assesses one or two of them.
type campus struct {
	// parents has the module that each is a part of, or -1.
	parents     []int
	exams       []campusExam
	enrollments []enrollment
	// overlaps are between modules, each with a weight.
	overlaps [][3]int
}

type campusExam struct {
	modules        []int
	minutes, color int
	inTerm         bool
}

type enrollment struct {
	student, module, credits, rest int
	active                         bool
}

const campusModules, campusStudents, campusSlots = 9, 7, 14

func randomCampus(random *rand.Rand) (c campus) {
	for module := range campusModules {
		c.parents = append(c.parents, max(random.IntN(2*module+1)-module-1, -1))
		for range random.IntN(2) {
			c.overlaps = append(c.overlaps, [3]int{module, random.IntN(campusModules), 1 + random.IntN(3)})
		}
	}
	for k := range 8 {
		c.exams = append(c.exams, campusExam{random.Perm(campusModules)[:1+random.IntN(2)], 60 + 60*random.IntN(3), 1 + random.IntN(campusSlots), k < 7})
	}
	for i := range 2 * campusStudents {
		c.enrollments = append(c.enrollments, enrollment{i / 2, random.IntN(campusModules), 1 + random.IntN(4), 1 + random.IntN(2), random.IntN(4) > 0})
	}
	return c
}

// patternJob and flatJob say the same of a campus, before and after it is flattened.
const (
	campusJob = `
jobs:
  j:
    nodes: {label: N, key: k, where: n.inTerm, weight: size, forbidden: closed, COMPUTE}
    colors:
      nodes: {label: Slot, key: number, COLORS}
    conflicts:
      - {STUDENTS, gap: rest}
      - {STUDENTS, at_most: most, by: day}
      - {OVERLAPS}
    penalties:
      spread: {STUDENTS, by_distance: [0, 4, 2, 1], weight: credits}
      overlap: {OVERLAPS, by: day, weight: share}
      evening: {color: cost, weight: size}
    params: {status: active, short: 60}
    write: {property: color}
    attempts: 3
    workers: 1`
	students = `match: "(n)<-[:ASSESSED_BY]-()-[:PART_OF*0..]->()<-[r:ENROLLED]-(shared:Student)", where: r.status = $status`
)

var (
	patternJob = strings.NewReplacer("STUDENTS", students,
		"OVERLAPS", `match: "(source)<-[:ASSESSED_BY]-()-[r:OVERLAPS]->()-[:ASSESSED_BY]->(target)"`,
		"COMPUTE", `compute: {length: n.minutes - $short, closed: "CASE WHEN n.k % 3 = 0 THEN [n.k + 1] END",
        size: "COUNT { MATCH (n)<-[:ASSESSED_BY]-(batch)<-[:ENROLLED {status: $status}]-(nodes) RETURN DISTINCT nodes }"}`,
		"COLORS", `compute: {day: (n.number - 1) / 2, cost: n.number % 2, length: 60 * (1 + n.number % 2)}, fits: n.length <= c.length`).Replace(campusJob)
	flatJob = strings.NewReplacer("STUDENTS", "shared: SITS", "OVERLAPS", "relationship: CLASHES", ", COMPUTE", "", ", COLORS", "",
		"    params: {status: active, short: 60}\n", "").Replace(campusJob)
)

func (c campus) store(s *site) {
	var exams, enrollments [][]any
	for k, e := range c.exams {
		exams = append(exams, []any{k, e.modules, e.minutes, e.color, e.inTerm})
	}
	for _, e := range c.enrollments {
		enrollments = append(enrollments, []any{e.student, e.module, e.credits, e.rest, map[bool]string{true: "active", false: "withdrawn"}[e.active]})
	}
	var overlaps [][]int
	for _, overlap := range c.overlaps {
		overlaps = append(overlaps, overlap[:])
	}
	s.cypher("MATCH (n) WHERE NOT n:ColoringJob DETACH DELETE n")
	s.server.Must(s.t, `CALL () { UNWIND range(1, $slots) AS number CREATE (:Slot {number: number}) }
		CALL () { UNWIND range(0, $students - 1) AS id CREATE (s:Student {id: id, most: 1 + id % 2}) RETURN collect(s) AS students }
		CALL () { UNWIND $parents AS parent CREATE (m:Module) RETURN collect(m) AS modules }
		CALL (modules) { UNWIND range(0, size(modules) - 1) AS i WITH i WHERE $parents[i] >= 0 WITH modules[i] AS a, modules[$parents[i]] AS b CREATE (a)-[:PART_OF]->(b) }
		CALL (modules) { UNWIND $overlaps AS o WITH o, modules[o[0]] AS a, modules[o[1]] AS b CREATE (a)-[:OVERLAPS {share: o[2]}]->(b) }
		CALL (modules) { UNWIND $exams AS e CREATE (n:N {k: e[0], minutes: e[2], color: e[3], inTerm: e[4]}) FOREACH (m IN [i IN e[1] | modules[i]] | CREATE (m)-[:ASSESSED_BY]->(n)) }
		CALL (modules, students) { UNWIND $enrollments AS e WITH e, students[e[0]] AS s, modules[e[1]] AS m CREATE (s)-[:ENROLLED {credits: e[2], rest: e[3], status: e[4]}]->(m) }`,
		neo4jtest.Params{"slots": campusSlots, "students": campusStudents, "parents": c.parents, "overlaps": overlaps, "exams": exams, "enrollments": enrollments})
}

// flatten works out in Go what the patterns and expressions stand for, and stores that in place of the modules.
func (c campus) flatten(s *site) {
	var exams, sits, clashes [][]any
	for k, exam := range c.exams {
		candidates, links, closed := map[int]bool{}, map[int][2]int{}, []int{}
		for _, e := range c.enrollments {
			for _, module := range exam.modules {
				candidates[e.student] = candidates[e.student] || e.active && e.module == module
				for ; module >= 0 && e.active; module = c.parents[module] {
					if module == e.module {
						links[e.student] = [2]int{max(links[e.student][0], e.credits), max(links[e.student][1], e.rest)}
					}
				}
			}
		}
		size := 0
		for student := range campusStudents {
			if link, linked := links[student]; linked {
				sits = append(sits, []any{student, k, link[0], link[1]})
			}
			if candidates[student] {
				size++
			}
		}
		for slot := 1; slot <= campusSlots; slot++ {
			if k%3 == 0 && slot == k+1 || exam.minutes == 180 && slot%2 == 0 {
				closed = append(closed, slot)
			}
		}
		exams = append(exams, []any{k, size, closed})
		for other, target := range c.exams {
			for _, o := range c.overlaps {
				if other != k && slices.Contains(exam.modules, o[0]) && slices.Contains(target.modules, o[1]) {
					clashes = append(clashes, []any{k, other, o[2]})
				}
			}
		}
	}
	s.server.Must(s.t, `CALL () { MATCH (m:Module) DETACH DELETE m }
		CALL () { MATCH (s:Slot) SET s.day = (s.number - 1) / 2, s.cost = s.number % 2 }
		CALL () { UNWIND $exams AS e MATCH (n:N {k: e[0]}) SET n.size = e[1], n.closed = e[2] }
		CALL () { UNWIND $sits AS e MATCH (s:Student {id: e[0]}), (n:N {k: e[1]}) CREATE (s)-[:SITS {credits: e[2], rest: e[3]}]->(n) }
		CALL () { UNWIND $clashes AS e MATCH (a:N {k: e[0]}), (b:N {k: e[1]}) CREATE (a)-[:CLASHES {share: e[2]}]->(b) }`,
		neo4jtest.Params{"exams": exams, "sits": sits, "clashes": clashes})
}

// sameWords takes out what an answer says of the settings that state a rule, which the two jobs do not share.
var sameWords = strings.NewReplacer("does not fit it (colors.nodes.fits)", "is in its closed", " (nodes.forbidden)", "",
	"colors.nodes.fits", "nodes.forbidden", ", by CLASHES", "")

// varying matches the fields with times, the IDs of runs, and warnings, some of which only a plain type of relationship gets.
var varying = regexp.MustCompile(`seconds|_at$|\$\.(run|id|run_id|warnings|trace)\b`)

// answers returns all that the commands say of the stored plan and of a better one. It leaves the graph as it is.
func (s *site) answers() (all []string) {
	for _, command := range []string{"check j", "explain j 0", "explain j 1", "explain j 5", "run j --dry-run", "run j --dry-run --mode repair --changed-key 2 --changed-key 4"} {
		result := s.ssld(append(strings.Fields(command), "--json")...)
		if result.code != 0 && result.code != 3 {
			result.exits(0)
		}
		fields := fieldsOf(s.t, command, sameWords.Replace(result.stdout))
		for _, path := range slices.Sorted(maps.Keys(fields)) {
			if !varying.MatchString(path) {
				all = append(all, fmt.Sprint(path, " = ", fields[path]))
			}
		}
	}
	return all
}

func TestPatternsAndExpressionsMeanWhatTheFlattenedGraphDoes(t *testing.T) {
	takesLong(t)
	s, seen := newSite(t), ""
	for seed := range uint64(12) {
		c := randomCampus(rand.New(rand.NewPCG(seed, 1)))
		c.store(s)
		s.job(patternJob)
		s.run() // which records the colors in use, for a local repair
		c.store(s)
		byPatterns := s.answers()
		c.flatten(s)
		s.job(flatJob)
		flat := s.answers()
		for i := range min(len(flat), len(byPatterns)) {
			equal(t, fmt.Sprint("seed ", seed), byPatterns[i], flat[i])
		}
		equal(t, "fields", len(byPatterns), len(flat))
		seen += strings.Join(flat, "\n")
	}
	for _, text := range []string{"= over-limit", "= not-allowed", "= gap", "through (:Student {id: ", "scope = local"} {
		if !strings.Contains(seen, text) {
			t.Errorf("no answer had %s", text)
		}
	}
}
