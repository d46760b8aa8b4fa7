package sidecar

import (
	"context"
	"errors"
	"fmt"
	"regexp"
)

// Proposed is the name of the draft that holds a plan which is above Job.ApproveAbove.
const Proposed = "proposed"

// A job has at most MaxDrafts drafts with MaxDraftEntries entries in all, beside Proposed.
const (
	MaxDrafts       = 100
	MaxDraftEntries = 20_000_000
)

// ErrNoDraft is returned for a draft that has been published, replaced or deleted.
var ErrNoDraft = errors.New("the draft has been published, replaced or deleted since, and nothing was written")

var draftName = regexp.MustCompile(`^[\pL\pN][\pL\pN._-]{0,63}$`)

// CheckDraftName refuses a name that a draft cannot have, or if it is to be saved, one that only ssld gives.
func CheckDraftName(name string, toSave bool) error {
	if !draftName.MatchString(name) {
		return fmt.Errorf("%.80q is no name for a draft: use up to 64 letters, digits, dots, dashes and underscores, and begin with a letter or a digit", name)
	} else if toSave && name == Proposed {
		return fmt.Errorf("the name %q is kept for the plan that waits under approve_above: choose another", name)
	}
	return nil
}

// A Draft describes a whole plan that is stored apart from the user's nodes.
type Draft struct {
	// Run is the one that saved it, without its long lists. Its ID is the draft's, and its Draft the name.
	Run
	Entries int
	// Waiting marks the one that is JobState.WaitingDraft.
	Waiting bool
}

// A WholePlan is what a draft holds.
type WholePlan struct {
	// Entries has those of one node side by side.
	Entries []PlanEntry
	// SlotTimes has the times of the colors' nodes that are in use. The Of of each is the property.
	SlotTimes []PlanEntry
}

// A PlanEntry is a node's value in a plan.
type PlanEntry struct {
	Node Value
	// Of is as in a Move.
	Of string
	// Previous is what was stored when the plan was made, and Loads goes with the Value of a split node.
	Value, Previous, Loads Value
}

// DraftStore reads and deletes drafts. Writer.Record saves the Plan of a run as one, in place of any of that name, and a commit
// deletes the one that its run Publishes, or else fails with ErrNoDraft.
type DraftStore interface {
	// Drafts lists those of a job, the newest first, at a cost that does not depend on their size.
	Drafts(ctx context.Context, job string) ([]Draft, error)
	// ReadDraft returns the plan of the draft with an ID, or ErrNoDraft.
	ReadDraft(ctx context.Context, job, id string) (*WholePlan, error)
	// DeleteDraft returns ErrNoDraft if the lease's job has none with the ID.
	DeleteDraft(ctx context.Context, lease Lease, id string) error
	// EndWaiting notes that the draft with an ID no longer holds, if it is the one that the job waits for. The draft stays.
	EndWaiting(ctx context.Context, job, id string) error
}
