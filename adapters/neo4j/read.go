package neo4j

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	bolt "github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/ssld/ssld/sidecar"
)

// Read implements sidecar.Reader.
func (s *Store) Read(ctx context.Context, job sidecar.Job) (snapshot *sidecar.Snapshot, err error) {
	// The statements of a read have every name of the job in them, which leaves only the stored format for Verify to check.
	var (
		checking    sync.WaitGroup
		knownFormat bool
		r           *graphReader
	)
	defer checking.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if !job.HasOwnCypher() {
		checking.Go(func() {
			knownFormat = s.transact(ctx, s.brief(nil), func(tx transaction) error { return checkFormat(tx, job.Name) }) == nil
		})
	}
	err = s.transact(ctx, s.lengthy(nil), func(tx transaction) error {
		r = newGraphReader(tx.recording(newReceipt(job)), job)
		if snapshot, err = r.read(); err != nil {
			return err
		}
		return r.recountOutside(snapshot)
	})
	if err == nil {
		checking.Wait()
		snapshot.Verified = knownFormat && !r.sawUnknown
	}
	return snapshot, s.blame(ctx, job, err)
}

// A graphReader reads one job's graph in one transaction. Neo4j's isolation is read committed, so it sees all that was
// committed before it began, and may or may not see what is committed while it reads.
type graphReader struct {
	tx        transaction
	job       sidecar.Job
	collector sidecar.Collector
	// with holds the job's parameters and our own. If it has idsParameter, those are the only nodes to read.
	with params

	keyless []string // the IDs of nodes that came without their key
	// outsideEnds counts the rows of queries that lead to each node that is not in the snapshot, by its ID.
	outsideEnds map[string]int
	// sawUnknown is set once the server has noticed a name that it has never seen.
	sawUnknown bool
}

func newGraphReader(tx transaction, job sidecar.Job) *graphReader {
	return &graphReader{tx: tx, job: job, with: encodeParams(job.Params), outsideEnds: map[string]int{}}
}

// among makes the reader read only the nodes with some IDs.
func (r *graphReader) among(ids []string) *graphReader {
	r.with[idsParameter] = ids
	return r
}

func (r *graphReader) readsAll() bool { return r.with[idsParameter] == nil }

// match binds n to each node to read.
func (r *graphReader) match() string {
	if r.readsAll() {
		return matchNodes(r.job)
	}
	return matchNodesByID(r.job)
}

func (r *graphReader) read() (*sidecar.Snapshot, error) {
	r.collector.NameHub = r.nameHub
	scans, err := r.readNodes()
	for i := 0; i < len(scans) && err == nil; i++ {
		switch p := newPattern(r.job, scans[i]); {
		case p.Query != "":
			err = r.job.Origin.Locate(p.Key, r.readQuery(p.Scan))
		case p.onShared:
			err = r.readGroups(p)
		default:
			err = r.readPairs(p)
		}
	}
	if err != nil {
		return nil, err
	}
	snapshot, err := r.collector.Finish()
	if err == nil { // last, so that it has the end of every link that is still there
		snapshot.Colors, err = r.readColorSet()
	}
	if err == nil && r.job.Fits() != "" {
		err = r.readUnfit(snapshot.Nodes, snapshot.Colors.Nodes)
	}
	if err == nil {
		err = r.readResources(snapshot)
	}
	if err == nil && r.job.NeedsNow() {
		err = r.readTimes(snapshot)
	}
	if err == nil && r.tx.receipt != nil {
		snapshot.Receipt = r.tx.receipt
	}
	return snapshot, err
}

// streamFor runs a statement that holds the operator's Cypher from a key of the job. Verify has found that it only reads,
// but here it may run in a write transaction, so it is checked again before that can commit.
func (t transaction) streamFor(key, cypher string, with params, visit func(row) error) (bolt.ResultSummary, error) {
	summary, err := t.stream(cypher, with, visit)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	if summary.Counters().ContainsUpdates() {
		return nil, writes(key)
	}
	return summary, nil
}

// stream is streamFor with the job's parameters. It ends once more has been collected than a graph may hold.
func (r *graphReader) stream(key, cypher string, visit func(row) error) error {
	summary, err := r.tx.streamFor(key, cypher, maps.Clone(r.with), func(values row) error {
		if err := visit(values); err != nil {
			return err
		}
		return r.collector.Err()
	})
	r.sawUnknown = r.sawUnknown || err == nil && slices.ContainsFunc(summary.Notifications(), isAboutUnknownName)
	return err
}

// readNodes reads the nodes, and the relationships that are best read by type. It returns the scans that are left.
func (r *graphReader) readNodes() ([]sidecar.Scan, error) {
	var typed, rest []sidecar.Scan
	for _, scan := range r.job.Scans() {
		if scan.Relationship != "" && scan.Where == "" {
			typed = append(typed, scan)
		} else {
			rest = append(rest, scan)
		}
	}
	counts, err := r.countTypes(typed)
	if r.tx.receipt != nil {
		r.tx.receipt.byType = counts != nil
	}
	if counts != nil {
		if err = r.readByType(typed, counts); err != nil {
			err = byTypeError{err}
		}
	} else if rest = append(typed, rest...); err == nil {
		err = r.streamLists("nodes", nodesQuery(r.match(), r.job), func(values row) { r.addKeyed(values) })
	}
	if err != nil {
		return nil, err
	}
	return rest, r.addKeyless()
}

// streamLists is stream for a statement whose rows each have a list of lists.
func (r *graphReader) streamLists(key, cypher string, visit func(row)) error {
	return r.stream(key, cypher, func(batch row) error {
		for _, values := range as[[]any](batch[0]) {
			visit(as[row](values))
		}
		return nil
	})
}

// readPairs reads a pattern with source and target.
func (r *graphReader) readPairs(p pattern) error {
	query, found := targetsQuery(r.match(), p), r.collector.Begin(p.Scan)
	if !p.Finder().CanBeAnchored() {
		query = joinedTargetsQuery(p)
	}
	var fromOutside int // the incoming relationships that no node of the job accounts for
	err := r.streamLists(p.Key, query, func(values row) {
		source := r.collector.Ref(as[string](values[0]))
		if !r.collector.Has(source) {
			return
		}
		if p.plain != "" {
			fromOutside += countOf(values[2])
		}
		for _, decoded := range as[[]any](values[1]) {
			if _, target := r.decodeEnd(decoded); r.collector.Has(target.Node) {
				found.AddPair(source, target)
				fromOutside--
			} else if p.plain != "" {
				found.AddPair(source, target)
			}
		}
	})
	r.collector.Outside += max(fromOutside, 0)
	return err
}

// decodeNode reads what nodeColumns asks for.
func decodeNode(job sidecar.Job, values row) sidecar.Node {
	node := sidecar.Node{
		ID:      as[string](values[columnID]),
		Key:     decodeValue(values[columnKey]),
		Stored:  decodeValue(values[columnStored]),
		Pinned:  decodeValue(values[columnPinned]),
		Allowed: decodeValue(values[columnAllowed]),
		Weight:  decodeValue(values[columnWeight]),

		Extras: decodeValues(as[[]any](values[columnExtras])),
	}
	node.Labels = decodeLabels(job, values[columnLabels])
	for _, decoded := range as[[]any](values[columnLinks]) {
		node.Links = append(node.Links, sidecar.ColorLink{ID: as[string](as[row](decoded)[0]), ColorID: as[string](as[row](decoded)[1])})
	}
	return node
}

// decodeLabels keeps those that start with the job's prefix.
func decodeLabels(job sidecar.Job, list any) (labels []string) {
	for _, decoded := range as[[]any](list) {
		if label := as[string](decoded); strings.HasPrefix(label, job.Write.LabelPrefix) && label != job.Nodes.Label {
			labels = append(labels, label)
		}
	}
	return labels
}

// addKeyed adds a node, unless it lacks the job's key.
func (r *graphReader) addKeyed(values row) (ref sidecar.Ref, added bool) {
	node := decodeNode(r.job, values)
	if r.job.Nodes.Key != "" && node.Key.IsNull() {
		r.keyless = append(r.keyless, node.ID)
		return 0, false
	}
	return r.collector.AddNode(node), true
}

// decodeEnd reads what the function end asks for.
func (r *graphReader) decodeEnd(decoded any) (id string, link sidecar.Link) {
	if list, withValues := decoded.([]any); withValues {
		decoded, link.Values = list[0], decodeValues(list[1:])
	}
	id = as[string](decoded)
	link.Node = r.collector.Ref(id)
	return id, link
}

// addKeyless adds the nodes that really have no key, so that the run can name them. A node that is deleted while it
// is read has no properties either, and is no reason to fail.
func (r *graphReader) addKeyless() error {
	if len(r.keyless) == 0 {
		return nil
	}
	rows, err := r.tx.rows(matchNodesByID(r.job)+"WITH n WHERE "+nodeValue(r.job, r.job.Nodes.Key)+" IS NULL RETURN elementId(n)", withIDs(r.job, r.keyless))
	for _, present := range rows {
		r.collector.AddNode(sidecar.Node{ID: as[string](present[0])})
	}
	return err
}

func (r *graphReader) readGroups(p pattern) error {
	var links []sidecar.Link
	found := r.collector.Begin(p.Scan)
	return r.stream(p.Key, groupsQuery(r.match(), p), func(values row) error {
		links = links[:0]
		for _, decoded := range as[[]any](values[0]) {
			_, link := r.decodeEnd(decoded)
			links = append(links, link)
		}
		hub := sidecar.SharedNode{ID: as[string](values[2])}
		if p.HasLimits() {
			hub.Name, hub.Values = describeHub(r.job, hub.ID, as[row](values[3])), decodeValues(as[[]any](values[4]))
		}
		if found.AddHub(hub, links); p.Constrains() {
			r.collector.Outside += max(countOf(values[1]), 0)
		}
		return nil
	})
}

func (r *graphReader) nameHub(id string) (string, error) {
	rows, err := r.tx.rows("MATCH (hub) WHERE elementId(hub) = $id RETURN "+hubDescription(r.job), params{"id": id})
	if len(rows) == 0 {
		return describeHub(r.job, id, row{nil}), err
	}
	return describeHub(r.job, id, as[row](rows[0][0])), err
}

// describeHub words what hubDescription asks for.
func describeHub(job sidecar.Job, id string, description row) string {
	var pattern strings.Builder
	for _, label := range as[[]any](description[0]) {
		pattern.WriteString(":" + as[string](label))
	}
	if i := slices.IndexFunc(description[1:], func(value any) bool { return value != nil }); i >= 0 {
		fmt.Fprintf(&pattern, " {%s: %.80s}", likelyKeys(job)[i], decodeValue(description[1+i]))
	}
	return fmt.Sprintf("(%s) with elementId %q", strings.TrimSpace(pattern.String()), id)
}

func (r *graphReader) readQuery(scan sidecar.Scan) error {
	columns, _, err := r.tx.plan(scan.Key, userQuery(scan), r.job)
	if err != nil {
		return err
	}
	found := r.collector.Begin(scan)
	return r.stream(scan.Key, pairsQuery(scan, columns), func(values row) error {
		if !as[bool](values[2]) {
			return errNotNodes
		}
		source := r.collector.Ref(as[string](values[0]))
		for _, decoded := range as[[]any](values[1]) {
			id, target := r.decodeEnd(decoded)
			found.AddPair(source, target)
			r.noteOutside(as[string](values[0]), source, id, target.Node)
		}
		return nil
	})
}
