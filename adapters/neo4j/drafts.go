package neo4j

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// draftFormat is the schemaVersion of a draft, which counts apart from that of runs.
const draftFormat = 1

// entriesPerPart bounds the size of one property, and of one message.
const entriesPerPart = 50_000

// saveDraft stores the plan of a run, if it has one, with those of the run's properties that are no long lists.
func saveDraft(tx transaction, run sidecar.Run, properties params) error {
	if run.Plan == nil {
		return nil
	}
	figures := maps.Clone(properties)
	maps.DeleteFunc(figures, func(name string, _ any) bool {
		return name != "changed" && slices.ContainsFunc([]string{"changed", "first", "stray", "linked", "class", "trace"}, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	})
	var texts valueTexts
	figures["schemaVersion"], figures["entries"], figures["slotTimes"] = draftFormat, len(run.Plan.Entries), encodeEntries(run.Plan.SlotTimes, &texts)
	_, err := tx.rows(`CALL () { MATCH (old:ColoringDraft {job: $job, draft: $figures.draft}) `+deleteOldDraft+` }
		CREATE (draft:ColoringDraft $figures) SET draft.finishedAt = datetime.realtime()`, params{"job": run.Job, "figures": figures})
	for part := 0; err == nil && part*entriesPerPart < len(run.Plan.Entries); part++ {
		entries := run.Plan.Entries[part*entriesPerPart:]
		_, err = tx.rows(`CREATE (:ColoringDraftPart {draftId: $id, part: $part, entries: $entries})`,
			params{"id": run.ID, "part": part, "entries": encodeEntries(entries[:min(len(entries), entriesPerPart)], &texts)})
	}
	return cmp.Or(err, texts.err)
}

const deleteOldDraft = `CALL (old) { MATCH (part:ColoringDraftPart {draftId: old.id}) DETACH DELETE part } DETACH DELETE old`

// encodeEntries gives each a line, with its fields as JSON between tabs, neither of which JSON text can hold.
func encodeEntries(entries []sidecar.PlanEntry, texts *valueTexts) string {
	var lines strings.Builder
	for _, entry := range entries {
		fields := []sidecar.Value{entry.Node, entry.Value, entry.Previous, sidecar.ValueOf(entry.Of), entry.Loads}
		if entry.Of == "" {
			fields = fields[:3]
		}
		for i, field := range fields {
			if i > 0 {
				lines.WriteByte('\t')
			}
			lines.WriteString(texts.of(field))
		}
		lines.WriteByte('\n')
	}
	return lines.String()
}

func appendEntries(entries []sidecar.PlanEntry, lines string) ([]sidecar.PlanEntry, error) {
	for line := range strings.Lines(lines) {
		var fields [5]sidecar.Value
		for i, rest := 0, strings.TrimSuffix(line, "\n"); i < 3 || i < len(fields) && rest != ""; i++ {
			var field string
			field, rest, _ = strings.Cut(rest, "\t")
			if err := decodeJSON(field, &fields[i]); err != nil {
				return nil, err
			}
		}
		of, _ := fields[3].Text()
		entries = append(entries, sidecar.PlanEntry{Node: fields[0], Value: fields[1], Previous: fields[2], Of: of, Loads: fields[4]})
	}
	return entries, nil
}

// decodeJSON takes the usual values without a decoder, which costs many times as much.
func decodeJSON(text string, into *sidecar.Value) error {
	switch {
	case text == "null":
		return nil
	case len(text) >= 2 && text[0] == '"' && strings.IndexAny(text[1:], `"\`) == len(text)-2:
		*into = sidecar.ValueOf(text[1 : len(text)-1])
		return nil
	}
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		*into = sidecar.ValueOf(whole)
		return nil
	}
	return into.UnmarshalJSON([]byte(text))
}

// Drafts implements sidecar.DraftStore.
func (s *Store) Drafts(ctx context.Context, job string) (drafts []sidecar.Draft, _ error) {
	rows, err := s.execute(ctx, s.brief(nil), `MATCH (draft:ColoringDraft {job: $job}) WITH draft ORDER BY draft.finishedAt DESC
		RETURN [name IN keys(draft) WHERE name <> 'slotTimes' | [name, draft[name]]], EXISTS { (:ColoringJob {name: $job, waitingDraft: draft.id}) }`, params{"job": job})
	for _, r := range rows {
		stored := byName(r[0], as[any])
		run, decodeErr := decodeRun(stored)
		drafts, err = append(drafts, sidecar.Draft{Run: run, Entries: countOf(stored["entries"]), Waiting: as[bool](r[1])}), cmp.Or(err, decodeErr)
	}
	return drafts, err
}

// ReadDraft implements sidecar.DraftStore.
func (s *Store) ReadDraft(ctx context.Context, job, id string) (*sidecar.WholePlan, error) {
	return obtain(ctx, s, s.lengthy(nil), func(tx transaction) (*sidecar.WholePlan, error) {
		const find = `MATCH (draft:ColoringDraft {job: $job, id: $id}) RETURN draft.schemaVersion, draft.entries, draft.slotTimes, draft.draft`
		with := params{"job": job, "id": id}
		rows, err := tx.rows(find, with)
		if err != nil || len(rows) == 0 {
			return nil, cmp.Or(err, sidecar.ErrNoDraft)
		}
		if version := countOf(rows[0][0]); version > draftFormat {
			return nil, &failure{message: fmt.Sprintf("the draft %v has schemaVersion %d, and this ssld knows only up to %d: upgrade ssld", rows[0][3], version, draftFormat)}
		}
		count := countOf(rows[0][1])
		whole := &sidecar.WholePlan{Entries: make([]sidecar.PlanEntry, 0, min(max(count, 0), sidecar.MaxDraftEntries))}
		var damage error
		whole.SlotTimes, damage = appendEntries(nil, as[string](rows[0][2]))
		if _, err = tx.stream(`MATCH (part:ColoringDraftPart {draftId: $id}) WITH part ORDER BY part.part RETURN part.entries`, with, func(r row) error {
			if damage == nil {
				whole.Entries, damage = appendEntries(whole.Entries, as[string](r[0]))
			}
			return nil
		}); err != nil || damage == nil && len(whole.Entries) == count {
			return whole, err
		}
		if still, err := tx.rows(find, with); err != nil || len(still) == 0 {
			return nil, cmp.Or(err, sidecar.ErrNoDraft)
		}
		return nil, &failure{message: fmt.Sprintf("a ColoringDraftPart of the draft %v is missing or was edited: delete the draft, and make it again", rows[0][3])}
	})
}

// DeleteDraft implements sidecar.DraftStore.
func (s *Store) DeleteDraft(ctx context.Context, lease sidecar.Lease, id string) error {
	return s.transact(ctx, s.lengthy(&lease), func(tx transaction) error {
		rows, err := tx.rows(matchOwnLease+` RETURN true`, params{"job": lease.Job, "term": lease.Term, "holder": lease.Holder})
		if err != nil || len(rows) == 0 {
			return cmp.Or(err, sidecar.ErrLeaseLost)
		}
		return deleteDraft(tx, lease.Job, id)
	})
}

const endWaiting = `MATCH (job:ColoringJob {name: $job, waitingDraft: $id})` + lockJob + `WHERE job.waitingDraft = $id REMOVE job.waitingDraft, job.waitingSince`

func deleteDraft(tx transaction, job, id string) error {
	rows, err := tx.rows(`CALL () { `+endWaiting+` } MATCH (old:ColoringDraft {job: $job, id: $id}) `+deleteOldDraft+` RETURN true`, params{"job": job, "id": id})
	if err == nil && len(rows) == 0 {
		return sidecar.ErrNoDraft
	}
	return err
}

// EndWaiting implements sidecar.DraftStore.
func (s *Store) EndWaiting(ctx context.Context, job, id string) error {
	_, err := s.execute(ctx, s.brief(unleased), endWaiting, params{"job": job, "id": id})
	return err
}
