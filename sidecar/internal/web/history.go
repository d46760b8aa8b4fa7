package web

import (
	"context"
	"fmt"
	"net/http"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
)

const runsPerPage, movesPerPage = 50, 200

type historyView struct {
	layout.Frame
	Runs  []runRow
	Pager pager
}

// A runPart is what one read gives of the history: some runs without moves, or one run with some of its moves.
type runPart struct {
	runs []sidecar.Run
	// kept counts the moves that the history still has of the one run.
	kept int
}

func (v *viewer) showHistory(visit *visit) error {
	part, err := share(visit, v.runs, func(ctx context.Context, job sidecar.Job) (runPart, error) {
		runs, err := v.History.Runs(ctx, job.Name, maxRuns, 0)
		return runPart{runs: runs}, err
	})
	if err != nil {
		return err
	}
	page := historyView{Frame: visit.Frame}
	if page.Pager, err = visit.pager(len(part.runs), runsPerPage); err != nil {
		return err
	}
	page.Runs, page.Tab = newRunRows(visit.Job, visit.status.Palette, part.runs[page.Pager.From-1:page.Pager.To]), "history"
	writePage(visit.w, http.StatusOK, historyPage, page)
	return nil
}

type movesView struct {
	layout.Frame
	Run   runRow
	Rows  []moveRow
	Pager pager
}

func (v *viewer) showMoves(visit *visit) error {
	id, offset := visit.query.Get("run"), visit.offset(movesPerPage)
	if id == "" {
		return badRequest("run must be the ID of a run")
	}
	part, err := sharePart(visit, v.runs, fmt.Sprintf("%q %d", id, offset), func(ctx context.Context, job sidecar.Job) (runPart, error) {
		run, kept, found, err := v.Plans.ReadMoves(ctx, job.Name, id, offset, movesPerPage)
		if err == nil && !found {
			err = notFound("this job has no run %.80q: its history keeps the last %d runs", id, job.History)
		}
		return runPart{[]sidecar.Run{run}, kept}, err
	})
	if err != nil {
		return err
	}
	run := newRunRows(visit.Job, visit.status.Palette, part.runs)[0]
	page := movesView{Frame: visit.Frame, Run: run, Rows: run.Rows}
	if page.Pager, err = visit.pager(part.kept, movesPerPage); err != nil {
		return err
	}
	for i := 0; i < len(page.Rows) && run.Key != "" && run.Key != visit.Job.Nodes.Key; i++ { // the same value may now name another node
		page.Rows[i].Address = ""
	}
	page.Tab = "history"
	writePage(visit.w, http.StatusOK, movesPage, page)
	return nil
}
