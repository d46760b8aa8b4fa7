package web

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/plan"
	"github.com/ssld/ssld/sidecar/internal/run"
)

type draftsView struct {
	layout.Frame
	Drafts []sidecar.Draft
}

func (v *viewer) showDrafts(visit *visit) error {
	drafts, err := v.Plans.Drafts(visit.request.Context(), visit.Job.Name)
	if err != nil {
		return err
	}
	visit.Tab = "drafts"
	writePage(visit.w, http.StatusOK, draftsPage, draftsView{visit.Frame, drafts})
	return nil
}

// showOfDraft serves one of the views of a plan for a draft, or its comparison with the stored plan.
func (v *viewer) showOfDraft(visit *visit) error {
	name := visit.request.PathValue("view")
	show := v.planViews()[name]
	if show == nil && name != "diff" {
		return notFound("a draft has no page %.80q", name)
	}
	found, err := run.FindDraft(visit.request.Context(), v.Plans, visit.Job.Name, visit.request.PathValue("draft"), "")
	if err != nil {
		return err
	}
	visit.Draft, visit.draftID = found.Draft, found.ID
	draft, err := share(visit, v.drafts, func(ctx context.Context, _ sidecar.Job) (*run.Draft, error) {
		return run.ReadDraft(ctx, v.Plans, found)
	})
	if err != nil {
		return err
	} else if show == nil {
		return v.showDiff(visit, draft)
	}
	visit.store, visit.Job = draft.View(v.Plans), plan.ViewJob(visit.Job)
	return show(visit)
}

// A comparison has the palette of its read.
type comparison struct {
	*run.Comparison
	colors palette.Palette
}

type diffView struct {
	layout.Frame
	*run.Comparison
	Saved sidecar.Draft
	// Ends has the Ending of the stored plan and of the draft.
	Ends  [2]Ending
	Rows  []moveRow
	Pager pager
	// FormToken is empty for a reader who may not publish.
	FormToken string
}

func (v *viewer) showDiff(visit *visit, draft *run.Draft) error {
	if err := visit.demandUnchanged(); err != nil {
		return err
	}
	c, err := share(visit, v.comparisons, func(ctx context.Context, job sidecar.Job) (comparison, error) {
		input, err := run.Load(ctx, v.Plans, job)
		if err != nil {
			return comparison{}, err
		}
		compared, err := run.Compare(input.Model, nil, draft)
		return comparison{compared, input.Colors.Palette}, err
	})
	if err != nil {
		return err
	}
	page := diffView{Frame: visit.Frame, Comparison: c.Comparison, Saved: draft.Draft}
	if page.Pager, err = visit.pager(len(c.Moves), movesPerPage); err != nil {
		return err
	}
	page.Rows, page.Tab = newMoveRows(visit.Job, c.colors, c.Moves[page.Pager.From-1:page.Pager.To]), "diff"
	for i, figures := range []sidecar.Run{c.Before, c.After} {
		page.Ends[i] = endingOf(visit.Job, c.colors, figures.Colors, figures.Highest, figures.End)
	}
	if v.admit(publishing, visit.request) == nil {
		page.FormToken = v.formToken(visit.Job.Name, draft.ID)
	}
	writePage(visit.w, http.StatusOK, diffPage, page)
	return nil
}

// formToken proves that a form came from the page of a draft, which no other origin can read. Replicas with one token agree on it.
func (v *viewer) formToken(job, draftID string) string {
	key := v.Token
	if key == "" {
		key = v.formKey
	}
	mac := hmac.New(sha256.New, []byte(key))
	fmt.Fprintf(mac, "publish %q %q", job, draftID)
	return fmt.Sprintf("%x", mac.Sum(nil))
}

// publishPatience is how long the form waits for its run, which any replica may make.
const publishPatience = 8 * time.Second

// publish takes the form of a draft's page. It leads to the run, or if that has not ended yet, to the list in which it will appear.
func (v *viewer) publish(visit *visit) error {
	r, name := visit.request, visit.request.PathValue("draft")
	r.Body = http.MaxBytesReader(visit.w, r.Body, maxBodyBytes)
	id := r.PostFormValue("id")
	if !hmac.Equal([]byte(r.PostFormValue("form_token")), []byte(v.formToken(visit.Job.Name, id))) {
		return refusal{http.StatusForbidden, "this form is not from the draft's own page, or is from before a restart: load that page again"}
	}
	if _, err := run.FindDraft(r.Context(), v.Plans, visit.Job.Name, name, id); err != nil {
		return err
	}
	fields := map[string]sidecar.Value{"mode": sidecar.ValueOf(string(sidecar.ModePublish)), "draftName": sidecar.ValueOf(name), "draftId": sidecar.ValueOf(id)}
	if _, err := v.Service.Submit(r.Context(), visit.Job, fields); err != nil {
		return err
	}
	location := "../../history"
	for giveUp := time.Now().Add(publishPatience); time.Now().Before(giveUp) && r.Context().Err() == nil; time.Sleep(100 * time.Millisecond) {
		runs, _ := v.History.Runs(r.Context(), visit.Job.Name, shownRuns, 0) // the request stands, whether or not its run can be read
		if i := slices.IndexFunc(runs, func(run sidecar.Run) bool { return run.Publishes == id || run.ID == visit.lastRun.ID }); i >= 0 && runs[i].ID != visit.lastRun.ID {
			location = "../../moves?run=" + url.QueryEscape(runs[i].ID)
			break
		}
	}
	visit.w.Header().Set("Location", location)
	visit.w.WriteHeader(http.StatusSeeOther)
	return nil
}
