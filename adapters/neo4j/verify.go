package neo4j

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/ssld/ssld/sidecar"
)

// Verify implements sidecar.Reader. It has the server plan each statement, which runs none of them.
func (s *Store) Verify(ctx context.Context, job sidecar.Job) ([]string, error) {
	return obtain(ctx, s, s.brief(nil), func(tx transaction) ([]string, error) {
		v := &verifier{tx: tx, job: job, err: checkFormat(tx, job.Name)}
		if v.verify(); v.err != nil {
			return nil, v.err
		}
		return v.warnings, nil
	})
}

// A verifier keeps its first failure, after which it plans nothing more.
type verifier struct {
	tx       transaction
	job      sidecar.Job
	warnings []string
	err      error
}

// verify plans each piece of the operator's Cypher alone, and then the statements that have it in them.
func (v *verifier) verify() {
	job := v.job
	stored := slices.DeleteFunc(job.NodeProperties(), job.Nodes.Compute.Has)
	v.explain("nodes.label", matchLabel(job.Nodes.Label, "")+"RETURN "+listOf(propertiesOf("n.", stored)))
	if colors := job.Colors.Nodes; colors != nil {
		v.explain("colors.nodes.label", matchLabel(colors.Label, "")+"RETURN n")
	}
	for _, scan := range job.Scans() {
		if kind := scan.Relationship + scan.Shared; kind != "" {
			v.explain(scan.Key, "MATCH ()-[r:"+quote(kind)+"]->(m) RETURN "+
				end("m", append(propertiesOf("r.", scan.Properties), propertiesOf("m.", scan.HubProperties)...)))
		}
	}
	v.verifyResourceNames()
	for _, piece := range piecesOf(job) {
		v.explainTheirs(piece.key, piece.statement)
	}
	v.verifyResourceQueries()
	if job.Colors.Nodes != nil {
		v.explain("colors.nodes", colorsQuery(job))
	}
	for _, scan := range job.Scans() {
		switch p := newPattern(job, scan); {
		case scan.Query != "":
			if columns := v.explainTheirs(scan.Key, userQuery(scan)); v.err == nil {
				v.err = job.Origin.Locate(scan.Key, v.verifyQuery(scan, columns))
			}
		case scan.Match != "":
			v.explainTheirs(scan.Key, p.match()+"RETURN "+
				listOf(append(propertiesOf(sidecar.LinkVariable+".", scan.Properties), propertiesOf(p.second+".", scan.HubProperties)...)))
		}
	}
}

// verifyQuery checks the columns of a query, and plans the statement that reads it.
func (v *verifier) verifyQuery(scan sidecar.Scan, columns []string) error {
	if !slices.Contains(columns, "source") || !slices.Contains(columns, "target") {
		return badJob("%s returns the columns %q: end it with RETURN a AS source, b AS target", scan.Key, columns)
	}
	for _, entry := range scan.Entries {
		for _, amount := range entry.Amounts() {
			if amount.NeedsColumn() && !slices.Contains(columns, amount.Property) {
				return badJob("%s has no column %q for the %s: its columns are %q", entry.SourceKey(), amount.Property, amount.Key, columns)
			}
		}
	}
	v.explain(scan.Key, pairsQuery(scan, columns))
	if reply, ok := errors.AsType[*bolt.Neo4jError](v.err); ok && strings.Contains(reply.Msg, "Type mismatch") {
		return fmt.Errorf("%s: %w", scan.Key, errNotNodes) // the server would quote our Cypher around the operator's
	}
	return v.err
}

// plan has the server plan a statement that came from a key of the job, and returns its columns.
func (t transaction) plan(key, cypher string, job sidecar.Job) ([]string, bolt.ResultSummary, error) {
	result, err := t.tx.Run(t.ctx, "EXPLAIN "+cypher, encodeParams(job.Params))
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", key, fromDriver(err))
	}
	columns, err := result.Keys()
	if err != nil {
		return nil, nil, fromDriver(err)
	}
	summary, err := result.Consume(t.ctx)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", key, fromDriver(err))
	}
	return columns, summary, nil
}

// explain is plan, and fails on a statement that writes or has an unknown name in it.
func (v *verifier) explain(key, cypher string) (columns []string) {
	if v.err != nil {
		return nil
	}
	var summary bolt.ResultSummary
	if columns, summary, v.err = v.tx.plan(key, cypher, v.job); v.err != nil {
		return nil
	}
	if summary.StatementType() != bolt.StatementTypeReadOnly {
		v.err = writes(key)
	}
	for _, notice := range summary.Notifications() {
		if v.err == nil {
			v.err = v.heed(key, notice)
		}
	}
	return columns
}

// explainTheirs is explain for a statement in which any mistake is the operator's.
func (v *verifier) explainTheirs(key, cypher string) []string {
	earlier := v.err
	columns := v.explain(key, cypher)
	if v.err != nil && earlier == nil {
		v.err = jobCypherError{v.job.Origin.Locate(key, v.err)}
	}
	return columns
}

var errNotNodes = badJob("source and target must be nodes: return the nodes themselves")

func writes(key string) error {
	return badJob("%s writes to the database, and a job's Cypher may only read: take out its CREATE, MERGE, SET, "+
		"REMOVE, DELETE or writing procedure", key)
}

// The server gives a missing name only within its prose.
var missingName = regexp.MustCompile(`(?s)\(the missing [a-z ]+ is: (.*)\)|\(Missing parameters: (.*)\)`)

// The codes of the server's notices about names that it has never seen.
const (
	unknownLabel    = "Neo.ClientNotification.Statement.UnknownLabelWarning"
	unknownType     = "Neo.ClientNotification.Statement.UnknownRelationshipTypeWarning"
	unknownProperty = "Neo.ClientNotification.Statement.UnknownPropertyKeyWarning"
)

func isAboutUnknownName(notice bolt.Notification) bool {
	return slices.Contains([]string{unknownLabel, unknownType, unknownProperty}, notice.Code())
}

// heed turns the server's notices about unknown names into errors. To Neo4j a mistyped label is merely one that no
// node has, and ignoring that would yield a "perfect" plan of one color.
func (v *verifier) heed(key string, notice bolt.Notification) error {
	name := notice.Description()
	if match := missingName.FindStringSubmatch(name); match != nil {
		name = match[1] + match[2]
	}
	switch notice.Code() {
	case unknownLabel:
		return v.unknown(key, "label", name, "CALL db.labels()")
	case unknownType:
		return v.unknown(key, "relationship type", name, "CALL db.relationshipTypes()")
	case "Neo.ClientNotification.Statement.ParameterNotProvided":
		return badJob("%s uses the parameter $%s: give it a value under params", key, name)
	case unknownProperty:
		if warning := fmt.Sprintf("job %s reads the property %q, which the database has never seen: check its spelling", v.job.Name, name); !slices.Contains(v.warnings, warning) {
			v.warnings = append(v.warnings, warning)
		}
	}
	return nil
}

func (v *verifier) unknown(key, what, name, listing string) error {
	rows, err := v.tx.rows(listing, nil)
	if err != nil {
		return err
	}
	unknown := &sidecar.UnknownNameError{Key: key, Kind: what, Name: name, Known: textsOf(slices.Concat(rows...))}
	if !v.job.AllowEmpty {
		return unknown
	}
	if unknown.IsPattern() {
		v.warnings = append(v.warnings, fmt.Sprintf("job %s: %v", v.job.Name, unknown))
	}
	return nil
}

// checkFormat refuses a job that a later release has stored anything for.
func checkFormat(tx transaction, job string) error {
	rows, err := tx.rows(`
		CALL () {
			MATCH (job:ColoringJob {name: $job}) RETURN job.schemaVersion AS version
			UNION MATCH (run:ColoringRun {job: $job}) RETURN run.schemaVersion AS version
		}
		WITH version WHERE version > $known
		RETURN version LIMIT 1`, params{"job": job, "known": sidecar.HighestReadableFormat()})
	if len(rows) > 0 {
		return &failure{message: fmt.Sprintf("job %q has records with schemaVersion %v, and this ssld knows only up to %d: upgrade ssld",
			job, rows[0][0], sidecar.HighestReadableFormat())}
	}
	return err
}
