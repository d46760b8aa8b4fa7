package neo4j

import (
	"context"
	"fmt"

	"github.com/ssld/ssld/sidecar"
)

// An auditor runs the statements of one step of an audit. After a failure it runs no more, and each has no rows.
type auditor struct {
	tx  transaction
	job sidecar.Job
	// with holds the job's parameters and our own.
	with params
	err  error
}

func newAuditor(tx transaction, job sidecar.Job) *auditor {
	return &auditor{tx: tx, job: job, with: encodeParams(job.Params)}
}

// audit runs one step in a transaction of its own.
func audit[T any](ctx context.Context, s *Store, job sidecar.Job, step func(*auditor) T) (T, error) {
	return obtain(ctx, s, s.lengthy(nil), func(tx transaction) (T, error) {
		a := newAuditor(tx, job)
		result := step(a)
		return result, a.err
	})
}

// giveUp fails the step with sidecar.ErrNoAudit.
func (a *auditor) giveUp(reason string, args ...any) {
	a.err = fmt.Errorf("%w, since %s", sidecar.ErrNoAudit, fmt.Sprintf(reason, args...))
}

// parameter returns the expression for a value, under a name that is unlikely to be the operator's.
func (a *auditor) parameter(value any) string {
	name := fmt.Sprintf("ssld audit %d", len(a.with))
	a.with[name] = value
	return "$" + quote(name)
}

func (a *auditor) rows(cypher string) (rows []row) {
	if a.err == nil {
		rows, a.err = a.tx.rows(cypher, a.with)
	}
	return rows
}

// numbers runs a statement that returns one row of integers.
func (a *auditor) numbers(cypher string, into ...*int) {
	for _, r := range a.rows(cypher) {
		for i, number := range into {
			*number = countOf(r[i])
		}
	}
}

// CountLabel implements sidecar.Auditor.
func (s *Store) CountLabel(ctx context.Context, job sidecar.Job) (int, error) {
	return obtain(ctx, s, s.lengthy(nil), func(tx transaction) (int, error) { return localReader{tx, job}.Size() })
}

// matchNear binds near to each node of the job.
func (a *auditor) matchNear() string { return matchNodes(a.job) + "WITH n AS " + near + "\n" }

// farInJob is the expression, never null, for whether far belongs to the job.
func (a *auditor) farInJob() string {
	labeled := far + ":" + quote(a.job.Nodes.Label)
	if a.job.Nodes.Where == "" {
		return labeled
	}
	return "EXISTS { WITH " + far + " AS n WHERE " + labeled + " AND " + enclose(a.job.Nodes.Where) + " RETURN n }"
}

// matchHubs binds near to each shared node once, and matchMembers then binds far to its nodes.
func (a *auditor) matchHubs(p pattern) string {
	return a.matchNear() + p.forward("", far) + "WITH DISTINCT " + far + " AS " + near + "\n"
}

func (a *auditor) matchMembers(p pattern) string {
	return p.backward(between, near) + "WITH * WHERE " + a.farInJob() + "\n"
}

// encloses reports whether the server's own counts show that every relationship of a scan joins two nodes of the job.
// Its statements then need not look at labels, and can go through the relationships in the order in which they are stored.
func (a *auditor) encloses(scan sidecar.Scan) bool {
	if a.job.Nodes.Where != "" || scan.Relationship == "" || scan.Where != "" {
		return false
	}
	var all, from, to int
	kind, label := quote(scan.Relationship), quote(a.job.Nodes.Label)
	a.numbers("CALL () { MATCH ()-[r:"+kind+"]->() RETURN count(r) AS every }\n"+
		"CALL () { MATCH (:"+label+")-[r:"+kind+"]->() RETURN count(r) AS outgoing }\n"+
		"CALL () { MATCH ()-[r:"+kind+"]->(:"+label+") RETURN count(r) AS incoming }\n"+
		"RETURN every, outgoing, incoming", &all, &from, &to)
	return from == all && to == all
}
