package neo4j

import (
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// maxKeyRanges is how many ranges of the key's index a search for instants reads. Each is a pass over all nodes if the
// key has no index, so more instants than this share their ranges.
const maxKeyRanges = 16

// keysParameter holds what a search for keys looks for.
const keysParameter = "$`" + idsParameter + "`"

// matchKeys returns the ID and the key of each node with the job's label that passes a test. It leaves out nodes.where,
// which could lead the planner away from the key's index.
func matchKeys(job sidecar.Job, test string) string {
	return matchLabel(job.Nodes.Label, "") + "WHERE " + test + " RETURN elementId(n), " + exactly(nodeValue(job, job.Nodes.Key))
}

// findQuery finds the keys that Cypher compares as sidecar.Value does.
func findQuery(job sidecar.Job) string {
	return matchKeys(job, nodeValue(job, job.Nodes.Key)+" IN "+keysParameter)
}

// findInstantsQuery can use the key's index, in which datetimes are ordered by their instants first.
func findInstantsQuery(job sidecar.Job) string {
	const one = "`ssld range`"
	key := nodeValue(job, job.Nodes.Key)
	return "UNWIND " + keysParameter + " AS " + one + "\n" + matchKeys(job, key+" > "+one+".after AND "+key+" < "+one+".before AND "+instantOf(key)+" IN "+one+".keys")
}

// findUUIDsQuery needs Cypher 25, since the driver cannot send a UUID and Cypher 5 cannot make one.
func findUUIDsQuery(job sidecar.Job) string {
	return "CYPHER 25 " + matchKeys(job, nodeValue(job, job.Nodes.Key)+" IN [text IN "+keysParameter+" | uuid(text)]")
}

// Find has a search for each kind of key that Cypher compares in its own way.
func (r localReader) Find(keys []sidecar.Value) (nodes []sidecar.Node, err error) {
	tx, job := r.tx, r.job
	var plain, instants, clocks, uuids []sidecar.Value
	for _, key := range keys {
		_, isUUID := key.Native().(sidecar.UUID)
		switch t, isTime := key.Time(); {
		case t.Kind() == sidecar.ZonedDateTime:
			instants = append(instants, inUTC(key))
		case t.Kind() == sidecar.ZonedTime:
			clocks = append(clocks, inUTC(key))
		case isTime:
			plain = append(plain, sidecar.ValueOf(t))
		case isUUID:
			uuids = append(uuids, key)
		default:
			plain = append(plain, key)
		}
	}
	if uuids != nil {
		if used, err := hasUUIDKeys(tx, job); err != nil {
			return nil, err
		} else if !used {
			uuids = nil
		}
	}
	key := nodeValue(job, job.Nodes.Key)
	for _, search := range []struct {
		cypher string
		values []any
	}{
		{findQuery(job), encodeValues(plain)},
		{findInstantsQuery(job), keyRanges(instants)},
		{matchKeys(job, instantOf(key)+" IN "+keysParameter), encodeValues(clocks)},
		{findUUIDsQuery(job), encodeValues(uuids)},
	} {
		if len(search.values) == 0 {
			continue
		}
		found, err := collect(tx, "nodes.key", search.cypher, withIDs(job, search.values), func(values row) sidecar.Node {
			return sidecar.Node{ID: as[string](values[0]), Key: decodeValue(values[1])}
		})
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, found...)
	}
	return nodes, nil
}

// keyRanges sorts instants into the ranges of findInstantsQuery.
func keyRanges(instants []sidecar.Value) (ranges []any) {
	slices.SortFunc(instants, sidecar.Value.Compare)
	instants = slices.CompactFunc(instants, sidecar.Value.Equal)
	for keys := range slices.Chunk(instants, max(1, (len(instants)+maxKeyRanges-1)/maxKeyRanges)) {
		first, _ := keys[0].Time()
		last, _ := keys[len(keys)-1].Time()
		ranges = append(ranges, params{
			"after": first.Instant().Add(-time.Nanosecond), "before": last.Instant().Add(time.Nanosecond), "keys": encodeValues(keys),
		})
	}
	return ranges
}

// hasUUIDKeys looks at one node. Most keys that spell a UUID are text, on a server that may not know the type.
func hasUUIDKeys(tx transaction, job sidecar.Job) (bool, error) {
	key := nodeValue(job, job.Nodes.Key)
	rows, err := tx.rows(matchLabel(job.Nodes.Label, "")+"WHERE "+key+" IS NOT NULL RETURN valueType("+key+") LIMIT 1", encodeParams(job.Params))
	return firstCell(rows) == "UUID NOT NULL", err
}
