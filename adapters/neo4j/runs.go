package neo4j

import (
	"cmp"
	"fmt"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

func encodeRun(run sidecar.Run, texts *valueTexts) params {
	properties := params{
		"schemaVersion": run.FormatVersion(),
		"id":            run.ID, "job": run.Job, "trigger": string(run.Trigger), "status": string(run.Status),
		"mode": string(run.Mode), "algorithm": orNull(string(run.Algorithm)), "error": orNull(run.Error), "undoes": orNull(run.Undoes),
		"route": orNull(run.Route.Name), "scope": orNull(string(run.Scope)), "fallbackReason": orNull(run.Fallback),
		"key": orNull(run.Key), "property": orNull(run.Write.Property), "labelPrefix": orNull(run.Write.LabelPrefix),
		"nodes": run.Nodes, "conflicts": run.Conflicts, "colors": run.Colors, "lowerBound": run.LowerBound,
		"minimize": orNull(string(run.Minimize)), "highestColor": run.Highest,
		"optimal": run.Optimal, "changed": run.Changed, "relabeled": run.Relabeled,
		"readSeconds": run.ReadTime.Seconds(), "solveSeconds": run.SolveTime.Seconds(), "writeSeconds": run.WriteTime.Seconds(),
	}
	if run.Write.Relationship != "" {
		properties["relationship"], properties["relinked"] = run.Write.Relationship, run.Relinked
	}
	if run.Seed != nil {
		properties["seed"] = int64(*run.Seed) // the database has no unsigned integers, so one from 2^63 shows as negative
	}
	if run.End.Kind() != 0 {
		properties["end"] = encodeTime(run.End)
	}
	for name, text := range map[string]string{"restores": run.Restores, "digest": run.Digest, "draft": run.Draft, "publishes": run.Publishes} {
		properties[name] = orNull(text)
	}
	for name, set := range map[string]bool{"overwrote": run.Overwrote, "dryRun": run.Trial, "held": run.Held} {
		if set {
			properties[name] = true
		}
	}
	if !run.ScheduledAt.IsZero() {
		properties["scheduledAt"] = run.ScheduledAt.UTC()
	}
	addMoves := func(prefix string, moves []sidecar.Move) {
		addList(properties, prefix+"Nodes", moves, func(m sidecar.Move) string { return texts.of(m.Node) })
		addList(properties, prefix+"From", moves, func(m sidecar.Move) string { return texts.of(m.From) })
		addList(properties, prefix+"To", moves, func(m sidecar.Move) string { return texts.of(m.To) })
		if len(run.Assign) > 0 {
			addList(properties, prefix+"Of", moves, func(m sidecar.Move) string { return m.Of })
			addList(properties, prefix+"Loads", moves, func(m sidecar.Move) string { return texts.of(m.FromLoads) })
		}
	}
	if addMoves("changed", run.Moves); len(run.Moves) > sidecar.ListedMoves {
		addMoves("first", run.Moves[:sidecar.ListedMoves])
	}
	addList(properties, "strayNodes", run.StrayLabels, func(l sidecar.NodeLabel) string { return texts.of(l.Node) })
	addList(properties, "strayLabels", run.StrayLabels, func(l sidecar.NodeLabel) string { return l.Label })
	addList(properties, "linkedNodes", run.EarlierLinks, func(l sidecar.EarlierLink) string { return texts.of(l.Node) })
	addList(properties, "linkedColors", run.EarlierLinks, func(l sidecar.EarlierLink) string { return texts.of(l.Color) })
	addList(properties, "linkedColorIds", run.EarlierLinks, func(l sidecar.EarlierLink) string { return l.ColorID })
	encodeAssign(properties, run)
	addList(properties, "classColors", run.Classes, func(c sidecar.Class) string { return texts.of(c.Color) })
	addList(properties, "classSizes", run.Classes, func(c sidecar.Class) int { return c.Size })
	addList(properties, "traceSeconds", run.Trace, func(p coloring.Progress) float64 { return p.Elapsed.Seconds() })
	addList(properties, "traceColors", run.Trace, func(p coloring.Progress) int { return p.Colors })
	addList(properties, "traceBounds", run.Trace, func(p coloring.Progress) int { return p.LowerBound })
	if run.Penalties != nil {
		properties["penalty"] = run.Penalties.Total()
		addList(properties, "penaltyNames", run.Penalties.Names(), func(name string) string { return name })
		addList(properties, "penaltySums", run.Penalties.Names(), func(name string) float64 { return run.Penalties[name] })
		addList(properties, "tracePenalties", run.Trace, func(p coloring.Progress) float64 { return p.Penalty })
	}
	return properties
}

// valueTexts writes the user's values as JSON text, since a list property can hold neither nulls nor mixed types. It
// keeps a failure in err.
type valueTexts struct{ err error }

func (t *valueTexts) of(value sidecar.Value) string {
	if _, isNumber := value.Number(); isNumber || value.IsNull() { // the same text, without copies
		return value.String()
	}
	text, err := value.LegacyJSON()
	t.err = cmp.Or(err, t.err)
	return string(text)
}

// decodePenalties reads the penalties of a run's or a job's node, and returns nil if it has none.
func decodePenalties(stored params) sidecar.PenaltySums {
	names, sums := as[[]any](stored["penaltyNames"]), as[[]any](stored["penaltySums"])
	if len(names) == 0 || len(names) != len(sums) {
		return nil
	}
	penalties := sidecar.PenaltySums{}
	for i, name := range names {
		penalties[as[string](name)] = as[float64](sums[i])
	}
	return penalties
}

func addList[Item, Entry any](properties params, name string, items []Item, entry func(Item) Entry) {
	if len(items) > 0 {
		properties[name] = mapped(items, entry)
	}
}

func orNull(text string) any {
	if text == "" {
		return nil
	}
	return text
}

func decodeRun(stored params) (sidecar.Run, error) {
	text := func(name string) string { return as[string](stored[name]) }
	seconds := func(decoded any) time.Duration { return time.Duration(as[float64](decoded) * float64(time.Second)) }
	run := sidecar.Run{
		ID: text("id"), Job: text("job"), Trigger: sidecar.Trigger(text("trigger")), Mode: sidecar.Mode(text("mode")),
		Algorithm: coloring.Algorithm(text("algorithm")), Status: sidecar.Status(text("status")),
		Route: coloring.Route{Name: text("route")}, Scope: sidecar.Scope(text("scope")), Fallback: text("fallbackReason"),
		Key: text("key"), Write: sidecar.Write{Property: text("property"), LabelPrefix: text("labelPrefix"), Relationship: text("relationship")},
		Relinked: countOf(stored["relinked"]), Overwrote: as[bool](stored["overwrote"]),
		End: decodePlanEnd(stored), Assign: decodeAssign(stored), ExtraMoves: countOf(stored["extraMoves"]),
		Restores: text("restores"), Digest: text("digest"), Draft: text("draft"), Publishes: text("publishes"),
		Trial: as[bool](stored["dryRun"]), Held: as[bool](stored["held"]),
		Error: text("error"), Undoes: text("undoes"), Optimal: as[bool](stored["optimal"]),
		StartedAt: as[time.Time](stored["startedAt"]), FinishedAt: as[time.Time](stored["finishedAt"]), ScheduledAt: as[time.Time](stored["scheduledAt"]),
		ReadTime: seconds(stored["readSeconds"]), SolveTime: seconds(stored["solveSeconds"]), WriteTime: seconds(stored["writeSeconds"]),
		Nodes: countOf(stored["nodes"]), Conflicts: countOf(stored["conflicts"]), Colors: countOf(stored["colors"]),
		LowerBound: countOf(stored["lowerBound"]), Changed: countOf(stored["changed"]), Relabeled: countOf(stored["relabeled"]),
		Minimize: coloring.Objective(text("minimize")), Highest: countOf(stored["highestColor"]), Penalties: decodePenalties(stored),
	}
	if run.End.Kind() != 0 {
		run.Write.End = run.Assign[sidecar.EndName].Property
	}
	if seed, found := stored["seed"].(int64); found {
		run.Seed = new(uint64(seed))
	}
	var err error
	entry := func(name string, i int) any {
		if list := as[[]any](stored[name]); i < len(list) {
			return list[i]
		}
		return nil
	}
	value := func(name string, i int) (decoded sidecar.Value) {
		if decoded.UnmarshalJSON([]byte(as[string](entry(name, i)))) != nil {
			err = fmt.Errorf("entry %d of %s in (:ColoringRun {id: %q}) is missing or not JSON: delete that run", i, name, run.ID)
		}
		return decoded
	}
	for i := range as[[]any](stored["changedNodes"]) {
		move := sidecar.Move{Node: value("changedNodes", i), From: value("changedFrom", i), To: value("changedTo", i)}
		if move.Of = as[string](entry("changedOf", i)); move.Of != "" {
			move.FromLoads = value("changedLoads", i)
		}
		run.Moves = append(run.Moves, move)
	}
	for i, label := range as[[]any](stored["strayLabels"]) {
		run.StrayLabels = append(run.StrayLabels, sidecar.NodeLabel{Node: value("strayNodes", i), Label: as[string](label)})
	}
	for i, id := range as[[]any](stored["linkedColorIds"]) {
		run.EarlierLinks = append(run.EarlierLinks, sidecar.EarlierLink{
			Node: value("linkedNodes", i), Color: value("linkedColors", i), ColorID: as[string](id), Of: as[string](entry("linkedOf", i)),
		})
	}
	for i, size := range as[[]any](stored["classSizes"]) {
		run.Classes = append(run.Classes, sidecar.Class{Color: value("classColors", i), Size: countOf(size)})
	}
	for i, at := range as[[]any](stored["traceSeconds"]) {
		run.Trace = append(run.Trace, coloring.Progress{
			Elapsed: seconds(at), Colors: countOf(entry("traceColors", i)), LowerBound: countOf(entry("traceBounds", i)),
			Penalty: as[float64](entry("tracePenalties", i)),
		})
	}
	return run, err
}
