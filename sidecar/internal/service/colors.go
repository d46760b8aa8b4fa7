package service

import (
	"context"
	"errors"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

// listColors keeps the keys of a palette of nodes, and of resources with labels, for the job's status, so that showing its colors costs no read. Only a
// run gives a node another color, so it reads them again after each.
func (w *worker) listColors(ctx context.Context, agenda sidecar.Agenda) error {
	lastSuccess, views := agenda.Jobs[w.name].LastSuccess, w.job.LabeledResources()
	if w.job.Colors.Nodes != nil {
		views = append(views, w.job)
	}
	if views == nil || w.colorsListedFor != nil && w.colorsListedFor.Equal(lastSuccess) {
		return errNotDue
	}
	var resources []sidecar.Job
	for _, view := range views {
		nodes, err := w.store.ReadColors(ctx, view)
		if errors.Is(err, sidecar.ErrUnavailable) {
			return err
		}
		switch listed, unusable := palette.Listed(view, nodes); {
		case err != nil || unusable != nil: // a run reports either
		case view.Write.Property == w.job.Write.Property:
			w.health.colors.Store(&listed.Colors.Values)
		default:
			resources = append(resources, listed)
		}
	}
	w.colorsListedFor = &lastSuccess
	w.health.resources.Store(&resources)
	return nil
}
