package service

import (
	"context"
	"errors"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/style"
)

// listedColors is what the job's status knows of its colors' nodes, and of its resources with labels.
type listedColors struct {
	values    []sidecar.Value
	palette   palette.Palette
	resources []sidecar.Job
}

// listColors keeps those, so that showing a job's colors costs no read. It also revises the nodes of a slot that has a new time.
func (w *worker) listColors(ctx context.Context, agenda sidecar.Agenda) error {
	views := w.job.LabeledResources()
	if w.job.Colors.Nodes != nil {
		views = append(views, w.job)
	}
	if views == nil {
		return errNotDue
	}
	return w.listed.afterChange(agenda, w.job, func() error {
		var found listedColors
		was := agenda.Jobs[w.name].Fills
		order, extended := style.ParseOrder(was), false
		for _, view := range views {
			nodes, err := w.store.ReadColors(ctx, view)
			if errors.Is(err, sidecar.ErrUnavailable) {
				return err
			}
			listed, unusable := palette.Listed(view, nodes)
			if err != nil || unusable != nil { // a run reports either
				continue
			}
			if extended = order.Extend(listed) || extended; view.Write.Property == w.job.Write.Property {
				found.values = listed.Colors.Values
				found.palette, _ = palette.FromNodes(view, nodes)
			} else {
				found.resources = append(found.resources, listed)
			}
		}
		if w.health.colors.Store(&found); extended {
			if err := w.store.KeepFills(ctx, w.name, was, order.String()); err != nil {
				return err
			}
		}
		if len(w.job.Agendas) > 0 && found.values != nil {
			return w.store.NoteSlotTimes(ctx, w.job)
		}
		return nil
	})
}
