package runner

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// A noPlan is the solver's reason for having no plan, in the user's own names.
type noPlan struct {
	*coloring.NoPlanError
	message  string
	unplaced []sidecar.Value
}

func (e *noPlan) Error() string { return e.message }
func (e *noPlan) Unwrap() error { return e.NoPlanError }

// explain puts a *coloring.NoPlanError in the user's names, and leaves any other error as it is.
func (in *Input) explain(err error) error {
	cause, ok := errors.AsType[*coloring.NoPlanError](err)
	if !ok {
		return err
	}
	explained := &noPlan{NoPlanError: cause, message: cause.Explain(in.name, func(color coloring.Color) string { return in.palette.Value(color).String() })}
	if hub := in.Snapshot.LargestHub; cause.Obstacle == coloring.CliqueTooLarge && float64(len(hub.Members)) > cause.Limit {
		explained.message += fmt.Sprintf(". The shared node %s has %d nodes on it", hub.Name, len(hub.Members))
	}
	if cause.Obstacle == coloring.HubTooBusy {
		if hub := in.hubOf(cause.Nodes); hub != "" {
			explained.message += ". Those nodes are on the shared node " + hub
		}
	}
	if cause.Infeasible() {
		explained.message = cmp.Or(in.describeZeroLimit(), explained.message)
	}
	if cause.Changes > 0 {
		explained.message += fmt.Sprintf(". With max_changes: %d, that plan could be written", cause.Changes)
	}
	if !cause.Infeasible() {
		for _, node := range cause.Nodes {
			explained.unplaced = append(explained.unplaced, in.Snapshot.Nodes[node].Name())
		}
	}
	return explained
}

// StatusOf returns the status of a run that ended with an error.
func StatusOf(err error) sidecar.Status {
	switch cause, ok := errors.AsType[*coloring.NoPlanError](err); {
	case !ok:
		return sidecar.StatusFailed
	case cause.Infeasible():
		return sidecar.StatusInfeasible
	}
	return sidecar.StatusNotFound
}
