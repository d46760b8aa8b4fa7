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

// chooseByType reports whether all the job's relationships are to be read by type, and if so makes room for them. It
// asks only for counts that the server keeps.
func (r *graphReader) chooseByType(scans []sidecar.Scan) (bool, error) {
	if !r.tx.byType || r.job.Nodes.Where != "" || len(scans) == 0 {
		return false, nil
	}
	// The counts are no part of the graph, so a change in them need not void a receipt.
	tx, label := r.tx.recording(nil), quote(r.job.Nodes.Label)
	var nodes, conflicts int64
	for _, scan := range scans {
		if len(scan.Properties) > 0 {
			return false, nil
		}
		rows, err := tx.rows(fmt.Sprintf(`CALL () { MATCH (n:%s) RETURN count(n) AS nodes }
			CALL () { MATCH (:%[1]s)-[r:%s]->() RETURN count(r) AS own }
			CALL () { MATCH ()-[r:%[2]s]->() RETURN count(r) AS total }
			RETURN nodes, own, total`, label, quote(scan.Relationship)), nil)
		if err != nil {
			return false, fmt.Errorf("%s: %w", scan.Key, err)
		}
		own, total := as[int64](rows[0][1]), as[int64](rows[0][2])
		if total > maxTypeRatio*own || total > maxByType {
			return false, nil
		}
		nodes, conflicts = as[int64](rows[0][0]), conflicts+own
	}
	r.collector.Grow(int(nodes), int(conflicts))
	return true, nil
}

// readByType reads the nodes, and then the relationships of each scan.
func (r *graphReader) readByType(scans []sidecar.Scan) error {
	var refs refTable
	outside := r.collector.Ref("") // no node has this ID
	err := r.stream("nodes", numberedNodesQuery(r.job), func(batch row) error {
		for _, decoded := range as[[]any](batch[0]) {
			values := as[row](decoded)
			id := as[int64](values[len(values)-1])
			if id>>(endBits-1) != 0 {
				return errLargeIDs
			}
			if ref, added := r.addKeyed(values); added {
				refs.set(id, ref)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i, scan := range scans {
		if err := r.stream(scan.Key, typeQuery(scan), func(batch row) error {
			if as[int64](batch[1])>>endBits != 0 {
				return errLargeIDs
			}
			for _, decoded := range as[[]any](batch[0]) {
				ends := as[int64](decoded)
				source, hasSource := refs.get(ends >> endBits)
				switch target, hasTarget := refs.get(ends & (1<<endBits - 1)); {
				case hasSource && hasTarget:
					r.relationships[i].AddPair(source, sidecar.Link{Node: target})
				case hasSource:
					r.relationships[i].AddPair(source, sidecar.Link{Node: outside})
				case hasTarget:
					r.collector.Outside++
				}
			}
			return nil
		}); err != nil {
			return err
		}
	}
	return nil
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
