package neo4j

import (
	"context"
	"fmt"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// colorsQuery returns a row for each node with the colors' label: its ID, its key, whether it is closed, and its values.
func colorsQuery(job sidecar.Job) string {
	colors, closed := job.Colors.Nodes, "false"
	if colors.Where != "" {
		closed = "CASE WHEN " + enclose(colors.Where) + " THEN false ELSE true END"
	}
	values := mapped(job.ColorProperties(), func(name string) string {
		if colors.Compute.Has(name) && colors.Where != "" && name != colors.OrderProperty() { // a closed node may lack what the expression needs
			return "CASE WHEN " + enclose(colors.Where) + " THEN " + colorValue(job, name) + " END"
		}
		return colorValue(job, name)
	})
	// The colors are few, and are read last, when starting again would cost the most.
	return matchLabel(colors.Label, "") + "RETURN elementId(n), " + asText.Replace(exactly(colorValue(job, colors.Key))) + ", " + closed +
		", " + asText.Replace(exactlyEach(values))
}

// linksOf is the expression for the relationships that the job writes from n, each as its ID and that of its end.
func linksOf(job sidecar.Job) string {
	if job.Write.Relationship == "" || job.Colors.Nodes == nil {
		return "null"
	}
	return "[(n)-[r:" + quote(job.Write.Relationship) + "]->(m:" + quote(job.Colors.Nodes.Label) + ") | [elementId(r), elementId(m)]]"
}

// ReadColors implements sidecar.ColorReader.
func (s *Store) ReadColors(ctx context.Context, job sidecar.Job) ([]sidecar.ColorNode, error) {
	return obtain(ctx, s, s.lengthy(nil), func(tx transaction) ([]sidecar.ColorNode, error) { return newGraphReader(tx, job).readColors() })
}

func (r *graphReader) readColors() ([]sidecar.ColorNode, error) {
	return r.readColorsOf("colors.nodes", r.job)
}

func (r *graphReader) readColorsOf(key string, job sidecar.Job) (nodes []sidecar.ColorNode, err error) {
	err = r.stream(key, colorsQuery(job), func(values row) error {
		nodes = append(nodes, sidecar.ColorNode{
			ID: as[string](values[0]), Key: decodeValue(values[1]), Closed: as[bool](values[2]), Values: decodeValues(as[[]any](values[3])),
		})
		return nil
	})
	return nodes, err
}

// readColorSet returns nil for a job without colors.nodes. It also looks at the job's runs, since an earlier release kept no
// note on the job of what it had written.
func (r *graphReader) readColorSet() (*sidecar.ColorSet, error) {
	if r.job.Colors.Nodes == nil {
		return nil, nil
	}
	nodes, err := r.readColors()
	if err != nil {
		return nil, err
	}
	rows, err := r.tx.rows(`RETURN EXISTS { (:ColoringJob {name: $job, writtenProperty: $property}) } OR
			EXISTS { (:ColoringRun {job: $job, status: 'written', property: $property}) },
		EXISTS { (:ColoringJob {name: $job, writtenRelationship: $relationship}) }`,
		params{"job": r.job.Name, "property": r.job.Write.Property, "relationship": r.job.Write.Relationship})
	if err != nil {
		return nil, err
	}
	return &sidecar.ColorSet{Nodes: nodes, WroteProperty: as[bool](rows[0][0]), WroteRelationship: as[bool](rows[0][1])}, nil
}

// writeLinks finds relationships and nodes by their element IDs, so its work does not grow with the number of nodes that
// a color has.
func writeLinks(tx transaction, key, kind string, updates []sidecar.Update) error {
	var removed []string
	for _, update := range updates {
		removed = append(removed, update.RemoveLinks...)
	}
	for batch := range slices.Chunk(removed, updatesPerStatement) {
		if _, err := tx.rows("UNWIND $ids AS id MATCH ()-[r]->() WHERE elementId(r) = id DELETE r", params{"ids": batch}); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	links := &nodeWriter{tx: tx, key: key,
		clause: "MATCH (color) WHERE elementId(color) = update[1] CREATE (n)-[:" + quote(kind) + "]->(color)"}
	if slices.ContainsFunc(updates, func(update sidecar.Update) bool { return update.LinkLoads != nil }) {
		links.clause = "MATCH (color) WHERE elementId(color) = update[1] CREATE (n)-[:" + quote(kind) + " {" + sidecar.LoadProperty + ": update[2]}]->(color)"
	}
	for _, update := range updates {
		for i, color := range update.AddLinks {
			if i < len(update.LinkLoads) {
				links.add(update.ID, color, encodeValue(update.LinkLoads[i]))
			} else {
				links.add(update.ID, color)
			}
		}
	}
	return links.flush()
}
