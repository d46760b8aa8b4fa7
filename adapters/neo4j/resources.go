package neo4j

import (
	"maps"
	"slices"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// resourceLinks is the expression for the relationships of a type from n to resources, each as its ID, that of its end, and a property.
func resourceLinks(kind sidecar.Assign, relationship, property string) string {
	if relationship == "" {
		return "null"
	}
	amount := "null"
	if property != "" {
		amount = "r." + quote(property)
	}
	return "[(n)-[r:" + quote(relationship) + "]->(m:" + quote(kind.Nodes.Label) + ") | [elementId(r), elementId(m), " + amount + "]]"
}

// holdingsQuery lists for each node of a match its ID, and then the fields of its sidecar.Holding.
func holdingsQuery(match string, kind sidecar.Assign) string {
	labels, load := "null", ""
	if kind.Write.LabelPrefix != "" {
		labels = "labels(n)"
	}
	if kind.Split > 0 {
		load = sidecar.LoadProperty
	}
	return listsOfNodes(match, "elementId(n)", exactly(nodeProperty(kind.Write.Property)), nodeProperty(kind.Write.Loads), labels,
		resourceLinks(kind, kind.Write.Relationship, load), resourceLinks(kind, kind.Options, kind.Duration))
}

// rowsQuery returns two columns for each of some of the operator's query: the ID if that holds a node, and otherwise its value.
func rowsQuery(query string, columns []string) string {
	var untyped, returned []string
	for _, column := range columns { // the other two keep the planner from guessing a type
		name := quote("ssld " + column)
		untyped = append(untyped, "["+quote(column)+", 0, ''][0] AS "+name)
		returned = append(returned, "CASE WHEN "+name+" IS :: NODE THEN elementId("+name+") END", "CASE WHEN NOT "+name+" IS :: NODE THEN "+asText.Replace(exactly(name))+" END")
	}
	return "CALL () {\n" + trimQuery(query) + "\n}\nWITH " + strings.Join(untyped, ", ") + "\nRETURN " + listOf(returned)
}

// readReferences passes on the columns of each row of the operator's query. One that the query lacks is empty.
func (r *graphReader) readReferences(key, query string, wanted []string, visit func(map[string]sidecar.Reference)) error {
	columns, _, err := r.tx.plan(key, trimQuery(query), r.job)
	if err != nil {
		return r.job.Origin.Locate(key, err)
	}
	wanted = slices.DeleteFunc(slices.Clone(wanted), func(column string) bool { return !slices.Contains(columns, column) })
	found := map[string]sidecar.Reference{}
	return r.job.Origin.Locate(key, r.stream(key, rowsQuery(query, wanted), func(values row) error {
		for i, column := range wanted {
			list := as[row](values[0])
			found[column] = sidecar.Reference{ID: as[string](list[2*i]), Key: decodeValue(list[2*i+1])}
		}
		visit(found)
		return nil
	}))
}

// The columns that the queries for closed resources and for changeovers must have.
var closedColumns, changeoverColumns = []string{"resource", "color"}, []string{"source", "target", "time"}

// readResources fills in the snapshot's resources and changeovers.
func (r *graphReader) readResources(snapshot *sidecar.Snapshot) error {
	for _, name := range r.job.AssignNames() {
		set, err := r.readResourceSet(name, snapshot.Nodes)
		if err != nil {
			return err
		}
		if snapshot.Resources == nil {
			snapshot.Resources = map[string]*sidecar.ResourceSet{}
		}
		snapshot.Resources[name] = set
	}
	changeovers := r.job.Changeovers()
	for _, key := range slices.Sorted(maps.Keys(changeovers)) {
		if changeovers[key].Query == "" {
			continue
		}
		rows := []sidecar.ChangeoverRow{}
		if err := r.readReferences(key+".query", changeovers[key].Query, append(slices.Clip(changeoverColumns), "resource"), func(row map[string]sidecar.Reference) {
			rows = append(rows, sidecar.ChangeoverRow{Source: row["source"].Key, Target: row["target"].Key, Time: row["time"].Key, Resource: row["resource"]})
		}); err != nil {
			return err
		}
		if snapshot.Changeovers == nil {
			snapshot.Changeovers = map[string][]sidecar.ChangeoverRow{}
		}
		snapshot.Changeovers[key] = rows
	}
	return nil
}

// readResourceSet reads the resources after the nodes' relationships, so that it has the end of every one that is still there.
func (r *graphReader) readResourceSet(name string, nodes []sidecar.Node) (*sidecar.ResourceSet, error) {
	key, kind, view := sidecar.AssignKey(name), r.job.Assign[name], r.job.ResourceJob(name)
	holdings, set := make(map[string]sidecar.Holding, len(nodes)), &sidecar.ResourceSet{Holdings: make([]sidecar.Holding, len(nodes))}
	err := r.streamLists(key, holdingsQuery(r.match(), kind), func(values row) {
		holdings[as[string](values[0])] = sidecar.Holding{
			Stored: decodeValue(values[1]), Loads: decodeValue(values[2]), Labels: decodeLabels(view, values[3]),
			Links: decodeResourceLinks(values[4]), Options: decodeResourceLinks(values[5]),
		}
	})
	if err == nil {
		set.Nodes, err = r.readColorsOf(key+".nodes", view)
	}
	var unfit map[string][]sidecar.Value
	if err == nil && kind.Fits != "" {
		unfit, err = r.findUnfit(key+".fits", view, set.Nodes)
	}
	if err == nil && kind.Closed != "" {
		err = r.readReferences(key+".closed", kind.Closed, closedColumns, func(row map[string]sidecar.Reference) {
			set.Closed = append(set.Closed, sidecar.Closure{Resource: row["resource"], Color: row["color"]})
		})
	}
	if err != nil {
		return nil, err
	}
	for i, node := range nodes {
		holding, present := holdings[node.ID]
		if !present && !node.Key.IsNull() {
			return nil, errKeptChanging
		}
		holding.Unfit = unfit[node.ID]
		set.Holdings[i] = holding
	}
	rows, err := r.tx.rows(`RETURN EXISTS { MATCH (job:ColoringJob {name: $job}) WHERE $property IN job.writtenAssignProperties },
		$relationship <> '' AND EXISTS { MATCH (job:ColoringJob {name: $job}) WHERE $relationship IN job.writtenAssignRelationships }`,
		params{"job": r.job.Name, "property": kind.Write.Property, "relationship": kind.Write.Relationship})
	if err != nil {
		return nil, err
	}
	set.WroteProperty, set.WroteRelationship = as[bool](rows[0][0]), as[bool](rows[0][1])
	return set, nil
}

func decodeResourceLinks(list any) (links []sidecar.ResourceLink) {
	for _, decoded := range as[[]any](list) {
		link := as[row](decoded)
		links = append(links, sidecar.ResourceLink{ID: as[string](link[0]), ResourceID: as[string](link[1]), Amount: decodeValue(link[2])})
	}
	return links
}

func (v *verifier) verifyResourceNames() {
	for _, name := range v.job.AssignNames() {
		key, kind := sidecar.AssignKey(name), v.job.Assign[name]
		v.explain(key+".nodes.label", matchLabel(kind.Nodes.Label, "")+"RETURN n")
		if kind.Options != "" {
			v.explain(key+".options", "MATCH (n) RETURN "+resourceLinks(kind, kind.Options, kind.Duration))
		}
	}
}

// verifyResourceQueries follows the pieces, which the statement for the resources has in it.
func (v *verifier) verifyResourceQueries() {
	verify := func(key, query string, needed []string) {
		if query == "" {
			return
		}
		columns := v.explainTheirs(key, trimQuery(query))
		if i := slices.IndexFunc(needed, func(column string) bool { return !slices.Contains(columns, column) }); i >= 0 && v.err == nil {
			v.err = v.job.Origin.Locate(key, badJob("%s returns the columns %q, and needs %q: name one with AS %s", key, columns, needed, needed[i]))
		}
	}
	for _, name := range v.job.AssignNames() {
		v.explain(sidecar.AssignKey(name)+".nodes", colorsQuery(v.job.ResourceJob(name)))
		verify(sidecar.AssignKey(name)+".closed", v.job.Assign[name].Closed, closedColumns)
	}
	if v.job.Time != nil {
		verify(sidecar.ClosedKey, v.job.Time.Closed, closedTimeColumns)
	}
	changeovers := v.job.Changeovers()
	for _, key := range slices.Sorted(maps.Keys(changeovers)) {
		verify(key+".query", changeovers[key].Query, changeoverColumns)
	}
}

// writeResources writes the updates of one kind.
func writeResources(tx transaction, key string, write sidecar.ResourceWrite, updates []sidecar.Update) error {
	loads := &nodeWriter{tx: tx, key: key + ".loads", clause: "SET " + nodeProperty(write.Loads) + " = update[1]"}
	for _, update := range updates {
		if write.Loads != "" && (update.Recolors() || update.Redivides) {
			loads.add(update.ID, encodeValue(update.Loads))
		}
	}
	if err := loads.flush(); err != nil {
		return err
	}
	return writeColors(tx, key, write.Write, sidecar.Change{Updates: updates})
}

// encodeAssign adds to a run's properties those that only a job with resources has.
func encodeAssign(properties params, run sidecar.Run) {
	if len(run.Assign) == 0 {
		return
	}
	names := slices.Sorted(maps.Keys(run.Assign))
	properties["assignNames"], properties["extraMoves"], properties["relinked"] = names, run.ExtraMoves, run.Relinked
	addList(properties, "assignProperties", names, func(name string) string { return run.Assign[name].Property })
	addList(properties, "assignRelationships", names, func(name string) string { return run.Assign[name].Relationship })
	addList(properties, "assignLabelPrefixes", names, func(name string) string { return run.Assign[name].LabelPrefix })
	addList(properties, "assignLoads", names, func(name string) string { return run.Assign[name].Loads })
	addList(properties, "linkedOf", run.EarlierLinks, func(link sidecar.EarlierLink) string { return link.Of })
}

func decodeAssign(stored params) (writes map[string]sidecar.ResourceWrite) {
	for i, name := range as[[]any](stored["assignNames"]) {
		text := func(list string) string {
			if texts := as[[]any](stored[list]); i < len(texts) {
				return as[string](texts[i])
			}
			return ""
		}
		if writes == nil {
			writes = map[string]sidecar.ResourceWrite{}
		}
		writes[as[string](name)] = sidecar.ResourceWrite{
			Write: sidecar.Write{Property: text("assignProperties"), Relationship: text("assignRelationships"), LabelPrefix: text("assignLabelPrefixes")},
			Loads: text("assignLoads"),
		}
	}
	return writes
}
