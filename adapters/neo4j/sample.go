package neo4j

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// The statements of this file only read. Each takes its totals from Neo4j's count store and bounds all else with LIMIT,
// so its cost does not grow with the graph.
const (
	sampledNodes = 1000
	// A sample of links has up to linksPerNode for each of linkedNodes nodes, so that no single node fills it.
	linkedNodes, linksPerNode = 200, 8
	// sampledNeighbors bounds the relationships that are followed from one node.
	sampledNeighbors = 32
	maxElements      = 64
)

// Catalog lists the names in use, the constraints that make a property unique, and what ssld itself has written.
func (s *Store) Catalog(ctx context.Context) (sidecar.Catalog, error) {
	rows, err := s.execute(ctx, s.brief(nil), `RETURN
		COLLECT { CALL db.labels() YIELD label RETURN label ORDER BY label },
		COLLECT { CALL db.relationshipTypes() YIELD relationshipType RETURN relationshipType ORDER BY relationshipType },
		COLLECT { CALL db.propertyKeys() YIELD propertyKey RETURN propertyKey },
		COLLECT { MATCH (job:ColoringJob) RETURN job.name },
		COLLECT { MATCH (run:ColoringRun) RETURN DISTINCT [run.property, run.labelPrefix, run.relationship] }`, nil)
	if err != nil {
		return sidecar.Catalog{}, err
	}
	r := rows[0]
	catalog := sidecar.Catalog{Labels: textsOf(r[0]), Types: textsOf(r[1]), PropertyKeys: textsOf(r[2]), Jobs: textsOf(r[3])}
	for _, written := range as[[]any](r[4]) {
		write := textsOf(written)
		catalog.Writes = append(catalog.Writes, sidecar.Write{Property: write[0], LabelPrefix: write[1], Relationship: write[2]})
	}
	catalog.Unique, err = s.uniqueProperties(ctx)
	return catalog, err
}

// uniqueProperties returns nil if the server refuses to show constraints, which takes a privilege that readers may lack.
func (s *Store) uniqueProperties(ctx context.Context) (map[string][]string, error) {
	rows, err := s.execute(ctx, s.brief(nil), `SHOW CONSTRAINTS YIELD type, entityType, labelsOrTypes, properties
		WHERE entityType = 'NODE' AND size(properties) = 1 AND (type ENDS WITH 'UNIQUENESS' OR type ENDS WITH 'KEY')
		RETURN labelsOrTypes[0], properties[0]`, nil)
	if ctx.Err() != nil || errors.Is(err, sidecar.ErrUnavailable) {
		return nil, err
	}
	if err != nil {
		return nil, nil //nolint:nilerr // The catalog does without them.
	}
	unique := map[string][]string{}
	for _, r := range rows {
		label := as[string](r[0])
		unique[label] = append(unique[label], as[string](r[1]))
	}
	return unique, nil
}

// profileColumns sums up the variable value for each name. The lists and long texts themselves stay on the server.
const profileColumns = `
	WITH name, value, CASE WHEN value IS :: INTEGER | FLOAT THEN toFloat(value) END AS number
	RETURN name, count(value), count(DISTINCT value),
		count(CASE WHEN value IS :: STRING NOT NULL THEN 1 END), count(CASE WHEN number = floor(number) THEN 1 END),
		count(CASE WHEN value IS :: POINT NOT NULL THEN 1 END), count(CASE WHEN value IS :: LIST<ANY> NOT NULL THEN 1 END),
		min(number), max(number), max(CASE WHEN value IS :: STRING THEN size(value) END), count(number),
		count(CASE WHEN value IS :: DATE | LOCAL TIME | ZONED TIME | LOCAL DATETIME | ZONED DATETIME THEN value END),
		count(CASE WHEN value IS :: DURATION THEN value END)
	ORDER BY name`

func decodeProfile(r row) sidecar.PropertyProfile {
	return sidecar.PropertyProfile{
		Name: as[string](r[0]), Present: countOf(r[1]), Distinct: countOf(r[2]),
		Texts: countOf(r[3]), Wholes: countOf(r[4]), Points: countOf(r[5]), Lists: countOf(r[6]),
		Least: as[float64](r[7]), Greatest: as[float64](r[8]), Longest: countOf(r[9]),
		Numbers: countOf(r[10]), Times: countOf(r[11]), Durations: countOf(r[12]),
	}
}

func firstNodes(label string) string { return matchLabel(label, "") + "WITH n LIMIT $nodes\n" }

// labelQuery returns the first columns of a LabelSample.
func labelQuery(label string) string {
	return "CALL () { " + matchLabel(label, "") + "RETURN count(n) AS total }\n" +
		"CALL () { " + firstNodes(label) + `RETURN collect(n) AS nodes }
		RETURN total, size(nodes), [other IN labels(nodes[0]) WHERE other <> $label AND all(n IN nodes WHERE other IN labels(n))],
			COLLECT { UNWIND nodes AS n CALL (n) { MATCH (n)-[r]-() RETURN r LIMIT $neighbors } RETURN DISTINCT type(r) }`
}

// SampleLabel counts the nodes of a label, and describes the first thousand.
func (s *Store) SampleLabel(ctx context.Context, label string) (sidecar.LabelSample, error) {
	with := params{"nodes": sampledNodes, "neighbors": sampledNeighbors, "label": label}
	return obtain(ctx, s, s.lengthy(nil), func(tx transaction) (sample sidecar.LabelSample, _ error) {
		rows, err := tx.rows(labelQuery(label), with)
		if err != nil {
			return sample, err
		}
		r := rows[0]
		sample = sidecar.LabelSample{Nodes: countOf(r[0]), Sampled: countOf(r[1]), Within: textsOf(r[2]), Types: textsOf(r[3])}
		if rows, err = tx.rows(firstNodes(label)+"UNWIND keys(n) AS name WITH name, n[name] AS value"+profileColumns, with); err != nil {
			return sample, err
		}
		for _, r := range rows {
			profile := decodeProfile(r)
			if profile.Lists == profile.Present {
				if profile.Elements, err = tx.elements(label, profile.Name); err != nil {
					return sample, err
				}
			}
			sample.Properties = append(sample.Properties, profile)
		}
		return sample, nil
	})
}

// elements returns what the lists under a property hold, or nil if that is more than maxElements.
func (t transaction) elements(label, property string) ([]sidecar.Value, error) {
	rows, err := t.rows(firstNodes(label)+"UNWIND n[$name] AS element WITH DISTINCT element LIMIT $most RETURN "+exactly("element"),
		params{"nodes": sampledNodes, "name": property, "most": maxElements + 1})
	if err != nil || len(rows) > maxElements {
		return nil, err
	}
	elements := append([]sidecar.Value{}, decodeValues(slices.Concat(rows...))...)
	slices.SortFunc(elements, sidecar.Value.Compare)
	return elements, nil
}

// ProfileProperty describes one property on up to so many nodes of a label. It leaves out the elements of lists.
func (s *Store) ProfileProperty(ctx context.Context, label, property string, nodes int) (sidecar.PropertyProfile, error) {
	rows, err := s.execute(ctx, s.lengthy(nil), firstNodes(label)+"WITH $name AS name, n[$name] AS value"+profileColumns,
		params{"nodes": nodes, "name": property})
	if err != nil || len(rows) == 0 {
		return sidecar.PropertyProfile{Name: property}, err
	}
	return decodeProfile(rows[0]), nil
}

// SampleType returns the labels at either end of the first relationships of a type.
func (s *Store) SampleType(ctx context.Context, kind string) ([]string, error) {
	rows, err := s.execute(ctx, s.lengthy(nil), "MATCH (a)-[:"+quote(kind)+"]->(b) WITH a, b LIMIT $links\n"+
		"UNWIND labels(a) + labels(b) AS label RETURN collect(DISTINCT label)", params{"links": sampledNodes})
	return textsOf(firstCell(rows)), err
}

// linkTotalsQuery counts the outgoing and the incoming relationships of a type on the nodes of a label.
func linkTotalsQuery(label, kind string) string {
	own, link := "(:"+quote(label)+")", "[:"+quote(kind)+"]"
	return "CALL () { MATCH " + own + "-" + link + "->() RETURN count(*) AS outgoing }\n" +
		"CALL () { MATCH " + own + "<-" + link + "-() RETURN count(*) AS incoming } RETURN outgoing, incoming"
}

// linksQuery returns a row for each sampled link: its near end, its far end, whether it is outgoing, the share of the far
// end's relationships that lead to different nodes of the label, its numbers, and the names of its texts.
func linksQuery(label, kind string) (string, params) {
	own, link := ":"+quote(label), "[:"+quote(kind)+"]"
	numbers := func(of string) string {
		return "[name IN keys(" + of + ") WHERE " + of + "[name] IS :: INTEGER | FLOAT | [name, toFloat(" + of + "[name])]]"
	}
	describe := func(node string) string {
		return "[elementId(" + node + "), labels(" + node + "), COUNT { (" + node + ")-" + link + "->() }, COUNT { (" + node + ")<-" + link + "-() }, " +
			"CASE WHEN m" + own + " THEN " + numbers(node) + " END]"
	}
	cypher := "MATCH (n" + own + ")-" + link + "-() WITH n LIMIT $scanned WITH DISTINCT n LIMIT $nodes\n" +
		"CALL (n) { MATCH (n)-[r:" + quote(kind) + "]-(m) WHERE m <> n RETURN r, m LIMIT $links }\n" +
		"CALL (m) { MATCH (m)-" + link + "-(other) WITH other LIMIT $neighbors\n" +
		"  RETURN count(*) AS seen, count(DISTINCT CASE WHEN other" + own + " THEN other END) AS members }\n" +
		"RETURN " + describe("n") + ", " + describe("m") + ", startNode(r) = n, toFloat(members) / seen, " + numbers("r") +
		", [name IN keys(r) WHERE (r[name] IS :: STRING | BOOLEAN)]"
	return cypher, params{"scanned": 100 * linkedNodes, "nodes": linkedNodes, "links": linksPerNode, "neighbors": sampledNeighbors}
}

// SampleLinks counts the relationships of a type on the nodes of a label, and returns some of them.
func (s *Store) SampleLinks(ctx context.Context, label, kind string) (sidecar.LinkSample, error) {
	return obtain(ctx, s, s.lengthy(nil), func(tx transaction) (sample sidecar.LinkSample, _ error) {
		rows, err := tx.rows(linkTotalsQuery(label, kind), nil)
		if err != nil {
			return sample, err
		}
		sample = sidecar.LinkSample{Outgoing: countOf(rows[0][0]), Incoming: countOf(rows[0][1])}
		rows, err = tx.rows(linksQuery(label, kind))
		for _, r := range rows {
			far := decodeSampledEnd(as[row](r[1]))
			sample.Links = append(sample.Links, sidecar.SampledLink{
				Near: decodeSampledEnd(as[row](r[0])), Far: far, Outgoing: as[bool](r[2]), Numbers: byName(r[4], as[float64]), Texts: textsOf(r[5]),
				Members: max(1, int(math.Round(as[float64](r[3])*float64(far.Outgoing+far.Incoming)))),
			})
		}
		return sample, err
	})
}

func decodeSampledEnd(r row) sidecar.SampledEnd {
	return sidecar.SampledEnd{ID: as[string](r[0]), Labels: textsOf(r[1]), Outgoing: countOf(r[2]), Incoming: countOf(r[3]), Numbers: byName(r[4], as[float64])}
}

// SampleSpacing returns the distance within which a typical one of the sampled nodes has so many others, going by a
// property that holds points. It is 0 if no two points lie apart.
func (s *Store) SampleSpacing(ctx context.Context, label, property string, neighbors int) (float64, error) {
	rows, err := s.execute(ctx, s.lengthy(nil), firstNodes(label)+`WITH n[$name] AS place WHERE place IS :: POINT NOT NULL
		WITH collect(DISTINCT place) AS places UNWIND places[..60] AS a UNWIND places AS b
		WITH a, point.distance(a, b) AS distance WHERE distance > 0
		WITH a, distance ORDER BY distance
		WITH a, last(collect(distance)[..$neighbors]) AS reach
		RETURN percentileDisc(reach, 0.5)`, params{"nodes": sampledNodes, "name": property, "neighbors": neighbors})
	return as[float64](firstCell(rows)), err
}
