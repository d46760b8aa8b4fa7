package neo4j

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

var _ sidecar.Auditor = (*Store)(nil)

// pairsPerLink bounds the pairs that a tally walks for each link to a shared node. A full read fetches only the links, so it
// is the faster way where shared nodes are large.
const pairsPerLink = 8

// mostAround bounds the neighbors that are fetched for a lower bound.
const mostAround = 100

func noAudit(format string, args ...any) error {
	return fmt.Errorf("%w, since "+format, append([]any{sidecar.ErrNoAudit}, args...)...)
}

// An auditor runs the statements of one step of an audit.
type auditor struct {
	tx  transaction
	job sidecar.Job
	// with holds the job's parameters and our own.
	with params
}

func (s *Store) audit(ctx context.Context, job sidecar.Job, work func(*auditor) error) error {
	return s.transact(ctx, s.lengthy(nil), func(tx transaction) error {
		return work(&auditor{tx, job, natives(job.Params)})
	})
}

// parameter returns the expression for a value, under a name that is unlikely to be the operator's.
func (a *auditor) parameter(value any) string {
	name := fmt.Sprintf("ssld audit %d", len(a.with))
	a.with[name] = value
	return "$" + quote(name)
}

func (a *auditor) rows(cypher string) ([]row, error) { return a.tx.rows(cypher, a.with) }

// numbers runs a statement that returns one row of integers.
func (a *auditor) numbers(cypher string, into ...*int) error {
	rows, err := a.rows(cypher)
	for _, r := range rows {
		for i, number := range into {
			*number = int(as[int64](r[i]))
		}
	}
	return err
}

// CountLabel implements sidecar.Auditor.
func (s *Store) CountLabel(ctx context.Context, job sidecar.Job) (count int, err error) {
	err = s.audit(ctx, job, func(a *auditor) error {
		return a.numbers(matchLabel(job.Nodes.Label, "")+"RETURN count(n)", &count)
	})
	return count, err
}

// Census implements sidecar.Auditor.
func (s *Store) Census(ctx context.Context, job sidecar.Job, limit int) (census *sidecar.Census, err error) {
	err = s.audit(ctx, job, func(a *auditor) (err error) {
		census = &sidecar.Census{}
		if census.Cohorts, err = a.cohorts(limit); err != nil {
			return err
		}
		if err := a.checkKeys(); err != nil {
			return err
		}
		if census.AllowedValues, err = a.allowedValues(limit); err != nil || job.Colors.Nodes == nil {
			return err
		}
		census.Colors, err = (&graphReader{tx: a.tx, job: job}).readColorSet()
		return err
	})
	return census, err
}

func (a *auditor) cohorts(limit int) (cohorts []sidecar.Cohort, err error) {
	rows, err := a.rows(a.censusQuery(limit + 1))
	if len(rows) > limit {
		return nil, noAudit("its nodes have more than %d different combinations of colors and constraints", limit)
	}
	for _, r := range rows {
		if a.job.Nodes.Key != "" && !as[bool](r[2]) {
			return nil, noAudit("some keys are missing, or are neither integers nor text")
		}
		cohort := sidecar.Cohort{Node: decodeTraits(r[3:]), Size: int(as[int64](r[0]))}
		cohort.Key = sidecar.ValueOf(r[1])
		_, cohort.TextKeys = cohort.Key.Text() // Cypher orders text before numbers
		cohorts = append(cohorts, cohort)
	}
	return cohorts, err
}

// checkKeys needs no memory on the server if the key has an index, which has the keys in order.
func (a *auditor) checkKeys() error {
	if a.job.Nodes.Key == "" {
		return nil
	}
	key := nodeProperty(a.job.Nodes.Key)
	rows, err := a.rows(matchNodes(a.job) + "WITH n WHERE " + key + " IS NOT NULL WITH " + key + " AS key ORDER BY key\n" +
		"WITH key, count(*) AS nodes WHERE nodes > 1 RETURN key LIMIT 1")
	if len(rows) > 0 {
		return noAudit("two nodes have the same key")
	}
	return err
}

func (a *auditor) allowedValues(limit int) (values []sidecar.Value, err error) {
	if a.job.Nodes.Allowed == "" {
		return nil, nil
	}
	rows, err := a.rows(matchNodes(a.job) + "UNWIND " + nodeProperty(a.job.Nodes.Allowed) + " AS value RETURN DISTINCT value LIMIT " + a.parameter(limit+1))
	if len(rows) > limit {
		return nil, noAudit("the allowed lists have more than %d different values", limit)
	}
	return decodeValues(slices.Concat(rows...)), err
}

// Keys implements sidecar.Auditor.
func (s *Store) Keys(ctx context.Context, job sidecar.Job, visit func(sidecar.Value)) error {
	return s.audit(ctx, job, func(a *auditor) error {
		_, err := a.tx.stream(matchNodes(job)+"WITH collect(n) AS nodes UNWIND range(0, size(nodes) - 1, 1024) AS i\n"+
			"RETURN [n IN nodes[i..i + 1024] | "+nodeProperty(job.Nodes.Key)+"]", a.with, func(batch row) error {
			for _, key := range as[[]any](batch[0]) {
				visit(sidecar.ValueOf(key))
			}
			return nil
		})
		return err
	})
}

// Suspects implements sidecar.Auditor.
func (s *Store) Suspects(ctx context.Context, job sidecar.Job, suspicion sidecar.Suspicion) (snapshot *sidecar.Snapshot, err error) {
	err = s.audit(ctx, job, func(a *auditor) error {
		ids, err := a.findSuspects(suspicion)
		if err != nil {
			return err
		}
		part := job
		if part.Nodes.Where = "elementId(n) IN " + a.parameter(ids); job.Nodes.Where != "" {
			part.Nodes.Where += " AND (\n" + job.Nodes.Where + "\n)"
		}
		part.Params = map[string]sidecar.Value{}
		for name, value := range a.with {
			part.Params[name] = sidecar.ValueOf(value)
		}
		snapshot, err = readGraph(a.tx, part)
		return err
	})
	return snapshot, err
}

func (a *auditor) findSuspects(suspicion sidecar.Suspicion) ([]string, error) {
	found := map[string]bool{}
	// add runs a statement that ends with a row for each suspect n, and returns how many are new.
	add := func(cypher string) (int, error) {
		before := len(found)
		rows, err := a.rows(cypher + "\nRETURN DISTINCT elementId(n) LIMIT " + a.parameter(suspicion.Limit+1))
		for _, r := range rows {
			found[as[string](r[0])] = true
		}
		if len(found) > suspicion.Limit {
			return 0, noAudit("more than %d nodes may be at fault", suspicion.Limit)
		}
		return len(found) - before, err
	}
	// Plain values are sure to match, so a node that they do not find has been changed since the census, as by a repair.
	var plain, odd []sidecar.Cohort
	expected := 0
	for _, cohort := range suspicion.Cohorts {
		if slices.ContainsFunc([]sidecar.Value{cohort.Stored, cohort.Pinned, cohort.Allowed, cohort.Weight}, isOdd) {
			odd, expected = append(odd, cohort), expected+cohort.Size
		} else {
			plain = append(plain, cohort)
		}
	}
	if len(odd) > 0 {
		if count, err := add(a.matchCohorts(odd)); err != nil {
			return nil, err
		} else if count < expected {
			return nil, noAudit("some nodes at fault have a value, such as NaN, by which they cannot be found")
		}
	}
	if len(plain) > 0 {
		if _, err := add(a.matchCohorts(plain)); err != nil {
			return nil, err
		}
	}
	for _, scan := range a.job.Scans() {
		enclosed, err := a.encloses(scan)
		if err != nil {
			return nil, err
		}
		for _, cypher := range a.suspectQueries(scan, suspicion.Scales, enclosed) {
			if _, err := add(cypher); err != nil {
				return nil, fmt.Errorf("%s: %w", scan.Key, err)
			}
		}
	}
	around, err := a.findAround(suspicion.Around)
	return slices.AppendSeq(around, maps.Keys(found)), err
}

// isOdd reports whether a value is, or holds, anything but null, text and finite numbers.
func isOdd(value sidecar.Value) bool {
	return slices.ContainsFunc(value.List(), func(element sidecar.Value) bool {
		_, isNumber := element.Number()
		_, isText := element.Text()
		return !isNumber && !isText && !element.IsNull()
	})
}

// findAround returns the IDs of the node with a key, and of some that relationships join it to.
func (a *auditor) findAround(key sidecar.Value) ([]string, error) {
	ids := []string{}
	var kinds []string
	for _, scan := range a.job.Scans() {
		if scan.Relationship != "" {
			kinds = append(kinds, quote(scan.Relationship))
		}
	}
	if key.IsNull() || len(kinds) == 0 {
		return ids, nil
	}
	rows, err := a.rows(matchLabel(a.job.Nodes.Label, nodeProperty(a.job.Nodes.Key)+" = "+a.parameter(key.Native())) +
		"WITH n LIMIT 1 MATCH (n)-[:" + strings.Join(kinds, "|") + "]-(m) WITH DISTINCT n, m LIMIT " + a.parameter(mostAround) +
		"\nUNWIND [n, m] AS node RETURN DISTINCT elementId(node)")
	for _, r := range rows {
		ids = append(ids, as[string](r[0]))
	}
	return ids, err
}

// Tally implements sidecar.Auditor.
func (s *Store) Tally(ctx context.Context, job sidecar.Job) (tally sidecar.Tally, err error) {
	err = s.audit(ctx, job, func(a *auditor) error {
		tally = sidecar.Tally{}
		scans, allEnclosed := job.Scans(), true
		for _, scan := range scans {
			enclosed, err := a.encloses(scan)
			switch allEnclosed = allEnclosed && enclosed; {
			case err != nil || enclosed:
			case scan.Shared != "":
				err = a.tallyHubs(scan, &tally)
			default:
				err = a.tallyOutside(scan, &tally)
			}
			if err != nil {
				return err
			}
		}
		if len(scans) == 0 {
			return nil
		}
		return a.numbers(a.conflictsQuery(scans, allEnclosed), &tally.Conflicts)
	})
	return tally, err
}

// encloses reports whether the server's own counts show that every relationship of a scan joins two nodes of the job.
// Its statements then need not look at labels, and can go through the relationships in the order in which they are stored.
func (a *auditor) encloses(scan sidecar.Scan) (bool, error) {
	if a.job.Nodes.Where != "" || scan.Relationship == "" {
		return false, nil
	}
	var all, from, to int
	kind, label := quote(scan.Relationship), quote(a.job.Nodes.Label)
	err := a.numbers("CALL () { MATCH ()-[r:"+kind+"]->() RETURN count(r) AS every }\n"+
		"CALL () { MATCH (:"+label+")-[r:"+kind+"]->() RETURN count(r) AS outgoing }\n"+
		"CALL () { MATCH ()-[r:"+kind+"]->(:"+label+") RETURN count(r) AS incoming }\n"+
		"RETURN every, outgoing, incoming", &all, &from, &to)
	return from == all && to == all, err
}

func (a *auditor) tallyOutside(scan sidecar.Scan, tally *sidecar.Tally) error {
	var outside int
	err := a.numbers(a.matchNear()+"MATCH ("+near+")-[:"+quote(scan.Relationship)+"]-("+far+") WHERE NOT "+a.inJob(far)+"\nRETURN count(*)", &outside)
	tally.Outside += outside
	return err
}

func (a *auditor) tallyHubs(scan sidecar.Scan, tally *sidecar.Tally) error {
	var links, pairs, outside, largest, labeled int
	kind := quote(scan.Shared)
	err := a.numbers(a.matchHubs(scan)+"CALL ("+near+") { "+a.matchMembers(scan)+"RETURN count(*) AS links, count(DISTINCT "+far+") AS members }\n"+
		"WITH links, members, COUNT { ("+near+")-[:"+kind+"]-() } AS every, "+near+":"+quote(a.job.Nodes.Label)+" AS labeled\n"+
		"RETURN sum(links), sum(links * every), sum(every - links), max(members), count(CASE WHEN labeled THEN 1 END)",
		&links, &pairs, &outside, &largest, &labeled)
	switch {
	case err != nil:
		return err
	case labeled > 0:
		return noAudit("some shared nodes of %s have the job's own label", scan.Key)
	case pairs > pairsPerLink*links:
		return noAudit("the shared nodes of %s are so large that counting their pairs would take longer", scan.Key)
	}
	if tally.Outside += max(outside, 0); slices.ContainsFunc(scan.Entries, sidecar.Entry.InGraph) {
		tally.LargestHub = max(tally.LargestHub, largest)
	}
	return nil
}
