package neo4j

import (
	"errors"
	"fmt"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/ssld/ssld/sidecar"
)

// Following each node's relationships jumps all over the store, and makes an element ID for each end. One pass over all
// relationships of a type, with integer IDs, takes the server a tenth of that time. This file reads them so where it pays.
//
// Cypher's id() is deprecated, and the server holds the whole list while it sends it. So a server that refuses such a
// statement, or lacks the memory, is read node by node from then on.

const (
	// A pass over a type pays as long as one in maxTypeRatio of its relationships starts at a node of the job.
	maxTypeRatio = 4
	// maxByType keeps the server's list under about 300 MB.
	maxByType = 10_000_000
	// A pass sends nothing until it has ended, while a list for each node keeps the server and the client busy together.
	// That is faster where the lists are long and each node's relationships are stored side by side, and otherwise twice as
	// slow. The first orderSample relationships tell the order, and maxInRows bounds the loss if they mislead.
	minPerRow, maxInRows   = 100, 500_000
	orderSample, minPerRun = 1000, 8
	// A relationship travels as one integer, with the ID of its end in the low endBits bits.
	endBits = 32
)

// A byTypeError comes from a statement that reading node by node does without.
type byTypeError struct{ error }

func (e byTypeError) Unwrap() error { return e.error }

var errLargeIDs = errors.New("the IDs of two nodes do not fit into one integer")

// cannotReadByType reports whether reading node by node may avoid an error.
func cannotReadByType(err error) bool {
	if _, marked := errors.AsType[byTypeError](err); !marked {
		return false
	}
	if reply, ok := errors.AsType[*bolt.Neo4jError](err); ok {
		return isMemory(reply) || reply.Title() == "SyntaxError" || reply.Title() == "ArithmeticError"
	}
	return errors.Is(err, errLargeIDs)
}

// A typeCount has the server's counts for a scan: the job's nodes, and the relationships that start at them.
type typeCount struct {
	nodes, own int
	suitsRows  bool
}

// countTypes returns the counts of each scan, or nil unless all of them are to be read by type. Its cost does not grow
// with the graph.
func (r *graphReader) countTypes(scans []sidecar.Scan) ([]typeCount, error) {
	if !r.tx.byType || r.job.Nodes.Where != "" || !r.readsAll() || len(scans) == 0 {
		return nil, nil
	}
	// The counts are no part of the graph, so a change in them need not void a receipt.
	tx, label := r.tx.recording(nil), quote(r.job.Nodes.Label)
	var counts []typeCount
	for _, scan := range scans {
		if len(scan.Properties) > 0 {
			return nil, nil
		}
		rows, err := tx.rows(fmt.Sprintf(`CALL () { MATCH (n:%s) RETURN count(n) AS nodes }
			CALL () { MATCH (:%[1]s)-[r:%s]->() RETURN count(r) AS own }
			CALL () { MATCH ()-[r:%[2]s]->() RETURN count(r) AS total }
			RETURN nodes, own, total, CASE WHEN $minPerRow * nodes <= own AND 0 < own <= $maxInRows THEN
				$minPerRun * COUNT { MATCH (start)-[:%[2]s]->() WITH start LIMIT %d RETURN DISTINCT start } <= %[3]d
			END`, label, quote(scan.Relationship), orderSample), params{"minPerRow": minPerRow, "maxInRows": maxInRows, "minPerRun": minPerRun})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", scan.Key, err)
		}
		own, total := as[int64](rows[0][1]), as[int64](rows[0][2])
		if total > maxTypeRatio*own || total > maxByType {
			return nil, nil
		}
		counts = append(counts, typeCount{countOf(rows[0][0]), int(own), as[bool](rows[0][3])})
	}
	return counts, nil
}

// A typeReader reads relationships by the integer IDs of their ends.
type typeReader struct {
	*graphReader
	refs    refTable
	outside sidecar.Ref // stands for every node that is not the job's
}

// readByType reads the nodes, and then the relationships of each scan.
func (r *graphReader) readByType(scans []sidecar.Scan, counts []typeCount) error {
	conflicts := 0
	for _, count := range counts {
		conflicts += count.own
	}
	r.collector.Grow(counts[0].nodes, conflicts)
	t := &typeReader{graphReader: r, outside: r.collector.Ref("")} // no node has this ID
	if err := t.readNumberedNodes(); err != nil {
		return err
	}
	for i, scan := range scans {
		read := t.readPass
		if counts[i].suitsRows {
			read = t.readRows
		}
		if err := read(scan, r.collector.Begin(scan)); err != nil {
			return err
		}
	}
	return nil
}

func (t *typeReader) readNumberedNodes() error {
	return t.stream("nodes", nodesQuery(t.match(), t.job, "id(n)"), func(batch row) error {
		for _, decoded := range as[[]any](batch[0]) {
			values := as[row](decoded)
			id := as[int64](values[len(values)-1])
			if id>>(endBits-1) != 0 {
				return errLargeIDs
			}
			if ref, added := t.addKeyed(values); added {
				t.refs.set(id, ref)
			}
		}
		return nil
	})
}

// readPass reads what typeQuery asks for.
func (t *typeReader) readPass(scan sidecar.Scan, found *sidecar.ScanCollector) error {
	return t.stream(scan.Key, typeQuery(scan), func(batch row) error {
		if as[int64](batch[1])>>endBits != 0 {
			return errLargeIDs
		}
		for _, decoded := range as[[]any](batch[0]) {
			ends := as[int64](decoded)
			if source, inside := t.refs.get(ends >> endBits); inside {
				t.add(found, source, ends&(1<<endBits-1))
			} else if _, inside := t.refs.get(ends & (1<<endBits - 1)); inside {
				t.collector.Outside++
			}
		}
		return nil
	})
}

// readRows reads what neighborsQuery asks for.
func (t *typeReader) readRows(scan sidecar.Scan, found *sidecar.ScanCollector) error {
	var fromOutside int // the incoming relationships that no node of the job accounts for
	err := t.streamLists(scan.Key, neighborsQuery(t.job, scan), func(values row) {
		source, inside := t.refs.get(as[int64](values[0]))
		if !inside {
			return
		}
		fromOutside += countOf(values[2])
		for _, target := range as[[]any](values[1]) {
			if t.add(found, source, as[int64](target)) {
				fromOutside--
			}
		}
	})
	t.collector.Outside += max(fromOutside, 0)
	return err
}

// add records a relationship from a node of the job, and reports whether it ends at one.
func (t *typeReader) add(found *sidecar.ScanCollector, source sidecar.Ref, targetID int64) bool {
	target, inside := t.refs.get(targetID)
	if !inside {
		target = t.outside
	}
	found.AddPair(source, sidecar.Link{Node: target})
	return inside
}

// A refTable finds a Ref by a node's integer ID. It has pages, since IDs come in runs.
type refTable []*[refsPerPage]sidecar.Ref // each one more than the Ref, or 0

const refsPerPage = 1024

func (t *refTable) set(id int64, ref sidecar.Ref) {
	page := int(id / refsPerPage)
	if page >= len(*t) {
		*t = append(*t, make(refTable, page+1-len(*t))...)
	}
	if (*t)[page] == nil {
		(*t)[page] = new([refsPerPage]sidecar.Ref)
	}
	(*t)[page][id%refsPerPage] = ref + 1
}

func (t *refTable) get(id int64) (ref sidecar.Ref, found bool) {
	if page := id / refsPerPage; page < int64(len(*t)) && (*t)[page] != nil {
		ref = (*t)[page][id%refsPerPage]
	}
	return ref - 1, ref != 0
}
