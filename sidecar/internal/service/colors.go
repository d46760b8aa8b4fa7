package service

import (
	"context"
	"errors"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

// listColors keeps the keys of a palette of nodes for the job's status, so that showing its colors costs no read. Only a
// run gives a node another color, so it reads them again after each.
func (w *worker) listColors(ctx context.Context, agenda sidecar.Agenda) error {
	lastSuccess := agenda.Jobs[w.name].LastSuccess
	if w.job.Colors.Nodes == nil || w.colorsListedFor != nil && w.colorsListedFor.Equal(lastSuccess) {
		return errNotDue
	}
	nodes, err := w.store.ReadColors(ctx, w.job)
	if errors.Is(err, sidecar.ErrUnavailable) {
		return err
	}
	w.colorsListedFor = &lastSuccess
	if listed, unusable := palette.Listed(w.job, nodes); err == nil && unusable == nil { // a run reports either
		w.health.colors.Store(&listed.Colors.Values)
	}
	return nil
}
