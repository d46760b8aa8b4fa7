package memory

import (
	"context"
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
)

// VerifyAgendas implements sidecar.OwnerStore. There are no indexes to advise.
func (s *Store) VerifyAgendas(_ context.Context, job sidecar.Job) (warnings []string, _ error) {
	defer s.lock()()
	for label := range job.Agendas {
		if len(s.owners(job, label)) == 0 {
			warnings = append(warnings, "agendas: no node with the label "+label+" has its key: check the spelling of both")
		}
	}
	return warnings, nil
}

func (s *Store) owners(job sidecar.Job, label string) []*node {
	return slices.DeleteFunc(slices.Clone(s.nodes), func(n *node) bool { return !n.is(label) || n.properties[job.Agendas[label]].IsNull() })
}

func (n *node) asOwner(key string) sidecar.Owner {
	return sidecar.Owner{Key: n.properties[key], Version: n.properties[sidecar.VersionProperty]}
}

// Owners implements sidecar.OwnerStore.
func (s *Store) Owners(_ context.Context, job sidecar.Job, label string, visit func(sidecar.Owner) error) error {
	defer s.lock()()
	for _, n := range s.owners(job, label) {
		if err := visit(n.asOwner(job.Agendas[label])); err != nil {
			return err
		}
	}
	return nil
}

// ReadOwnPlan implements sidecar.OwnerStore.
func (s *Store) ReadOwnPlan(_ context.Context, job sidecar.Job, label string, keys []sidecar.Value) (*sidecar.OwnPlan, error) {
	defer s.lock()()
	owners := s.owners(job, label)
	for _, key := range keys {
		i := slices.IndexFunc(owners, func(n *node) bool { return n.properties[job.Agendas[label]].Equal(key) })
		if i < 0 {
			continue
		}
		own := &sidecar.OwnPlan{Owner: owners[i].asOwner(job.Agendas[label])}
		if job.Colors.Nodes != nil {
			own.Colors = s.colorSet(job).Nodes
		}
		for _, n := range s.nodes {
			if n.is(job.Nodes.Label) && s.concerns(job, n, owners[i]) {
				of, key := n.properties, n.properties[job.Nodes.Key]
				listed := sidecar.OwnNode{Key: key, Stored: of[job.Write.Property], End: of[job.Write.End], Duration: of[job.Nodes.Duration]}
				for _, name := range job.AssignNames() {
					listed.Resources = append(listed.Resources, of[job.Assign[name].Write.Property])
				}
				listed.Revision = s.stored(job.Name).revisions[key.Identity()]
				own.Nodes = append(own.Nodes, listed)
			}
		}
		return own, nil
	}
	return nil, nil
}

func (s *Store) concerns(job sidecar.Job, n, owner *node) bool {
	for _, kind := range job.Assign {
		if owner.is(kind.Nodes.Label) && slices.ContainsFunc(n.properties[kind.Write.Property].List(), owner.properties[kind.Nodes.Key].Equal) {
			return true
		}
	}
	return slices.ContainsFunc(s.links, func(l link) bool {
		return (l.from == n.id && l.to == owner.id || l.to == n.id && l.from == owner.id) &&
			slices.ContainsFunc(job.Scans(), func(scan sidecar.Scan) bool { return scan.Shared == l.kind })
	})
}

func (j *jobRecord) revise(key sidecar.Value, moves []sidecar.Move) {
	revision, known := j.revisions[key.Identity()]
	if known || len(moves) == 0 || moves[0].Of != "" || !moves[0].From.IsNull() {
		revision.Sequence++
	}
	if revision.ChangedAt, revision.Moves = time.Now(), moves; j.revisions == nil {
		j.revisions = map[sidecar.Identity]sidecar.Revision{}
	}
	j.revisions[key.Identity()] = revision
}

func (s *Store) noteRevisions(job sidecar.Job, run sidecar.Run) {
	if len(job.Agendas) == 0 {
		return
	}
	record := s.job(job.Name)
	if job.Colors.Nodes != nil {
		now := job.SlotTimes(s.colorSet(job).Nodes)
		retimed, _ := sidecar.RetimedSlots(record.slotTimes, now)
		record.slotTimes = now
		for _, n := range s.nodes {
			if n.is(job.Nodes.Label) && retimed != nil && (job.HasDurations() || slices.ContainsFunc(retimed, n.properties[job.Write.Property].Equal)) {
				record.revise(n.properties[job.Nodes.Key], nil)
			}
		}
	}
	for _, moves := range run.Revisions() {
		record.revise(moves[0].Node, moves)
	}
}

// NoteSlotTimes implements sidecar.OwnerStore.
func (s *Store) NoteSlotTimes(_ context.Context, job sidecar.Job) error {
	defer s.lock()()
	s.noteRevisions(job, sidecar.Run{})
	return nil
}

// KeepFills implements sidecar.FillKeeper.
func (s *Store) KeepFills(_ context.Context, job, was, fills string) error {
	defer s.lock()()
	if state := &s.stored(job).state; state.Fills == was {
		state.Fills, s.revision = fills, s.revision+1
	}
	return nil
}
