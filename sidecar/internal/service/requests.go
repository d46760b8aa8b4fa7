package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/run"
)

// maxTries is how often a request or a scheduled time is taken up before it fails for good.
const maxTries = 5

// ErrBadRequest marks a request that no run can answer.
var ErrBadRequest = errors.New("bad request")

// settings are what a request asks for, with the job's settings for what it leaves out.
type settings struct {
	mode   sidecar.Mode
	dryRun bool
	budget sidecar.Duration
	// draft and draftID are as in a run.Order.
	draft, draftID string
}

// modeDraft asks for a run in the job's mode that saves a draft. An earlier release refuses it, where it would pass over a new field and write.
const modeDraft sidecar.Mode = "draft"

// parseRequest reads a request's fields. Those that it does not know are the user's own notes, unless one is a
// misspelledField.
func parseRequest(job sidecar.Job, fields map[string]sidecar.Value) (settings, error) {
	w := settings{mode: job.Mode, budget: job.Budget}
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		value := fields[name]
		text, _ := value.Text()
		var expected string
		switch name {
		case "mode":
			if w.mode = sidecar.Mode(text); !isRequestMode(w.mode) {
				expected = "'optimize' or 'repair', or else 'draft' or 'publish'"
			}
		case "draftName":
			w.draft = value.Plain()
		case "draftId":
			if w.draftID = text; text == "" {
				expected = "the id of the draft, as text"
			}
		case "dryRun":
			var isBool bool
			if w.dryRun, isBool = value.Bool(); !isBool {
				expected = "true or false"
			}
		case "budget":
			most := cmp.Or(job.Budget, sidecar.Duration(coloring.DefaultBudget))
			if w.budget.UnmarshalText([]byte(text)) != nil || w.budget <= 0 || w.budget > most {
				expected = fmt.Sprintf("a time as text, such as '500ms', and at most the job's %v", most)
			}
		case "schemaVersion":
			if version, ok := value.Whole(); !ok || version > sidecar.FormatVersion {
				expected = fmt.Sprintf("at most %d for this release of ssld", sidecar.FormatVersion)
			}
		case "job", "status", "claims", "claimedAt", "leaseTerm", changedKeys: // usual on a claimed request, and not worth a comparison
		default:
			if meant := misspelledField(name, value); meant != "" {
				return w, fmt.Errorf("%w: unknown field %q: did you mean %q?", ErrBadRequest, name, meant)
			}
		}
		if expected != "" {
			return w, fmt.Errorf("%w: %s is %.80s, and must be %s", ErrBadRequest, name, value, expected)
		}
	}
	if err := w.checkDraft(); err != nil {
		return w, fmt.Errorf("%w: %w", ErrBadRequest, err)
	}
	if w.mode == modeDraft {
		w.mode, w.dryRun = job.Mode, true
	}
	return w, nil
}

func (w settings) checkDraft() error {
	switch named := w.mode == modeDraft || w.mode == sidecar.ModePublish; {
	case named != (w.draft != ""):
		return errors.New("a draft's name and the mode 'draft' or 'publish' go together: give both or neither")
	case w.draftID != "" && w.mode != sidecar.ModePublish:
		return errors.New("a draft's id is for the mode 'publish'")
	case w.mode == modeDraft && w.dryRun:
		return errors.New("the mode 'draft' stores a draft, so it cannot be a dry run")
	case named:
		return sidecar.CheckDraftName(w.draft, w.mode == modeDraft)
	}
	return nil
}

// Submit stores a request for a job, for whichever replica gets to it, and returns the request's id.
func (s *Service) Submit(ctx context.Context, job sidecar.Job, fields map[string]sidecar.Value) (string, error) {
	asked, err := parseRequest(job, fields)
	if err != nil {
		return "", err
	}
	keys, problem := readChangedKeys(fields, asked.mode)
	if problem != "" {
		return "", fmt.Errorf("%w: %s", ErrBadRequest, problem)
	}
	id := run.NewID()
	stored := map[string]sidecar.Value{"id": sidecar.ValueOf(id), "job": sidecar.ValueOf(job.Name)}
	if maps.Copy(stored, fields); keys != nil {
		stored[changedKeys] = storableKeys(keys)
	}
	defer s.pollSoon()
	return id, s.store.Submit(ctx, stored)
}

// A runPlan sorts requests into runs. Those of the same mode, kind and draft share one, with the largest of their budgets and
// the union of their changed keys.
type runPlan struct {
	job    sidecar.Job
	orders []run.Order
	keys   []keyUnion // by order
	// lastFailure is why the job's last run for requests did not finish, if this replica knows.
	lastFailure error
}

// add returns the reason for each request that gets no run.
func (p *runPlan) add(requests []sidecar.Request) (rejected map[string]string) {
	rejected = map[string]string{}
	for _, request := range requests {
		w, err := parseRequest(p.job, request.Fields)
		if err == nil && request.Claims > maxTries {
			err = fmt.Errorf("given up after %d runs that did not finish: %w", maxTries,
				cmp.Or(p.lastFailure, errors.New("see the job's runs and the sidecar's log")))
		}
		if err != nil {
			rejected[request.ID] = err.Error()
			continue
		}
		i := slices.IndexFunc(p.orders, func(o run.Order) bool {
			return o.Job.Mode == w.mode && o.DryRun == w.dryRun && o.Draft == w.draft && o.DraftID == w.draftID
		})
		if i < 0 && len(p.orders) > 2*sidecar.MaxDrafts {
			rejected[request.ID] = "too many requests for different drafts are waiting: ask again later"
			continue
		}
		if i < 0 {
			i, p.orders = len(p.orders), append(p.orders, run.Order{Job: p.job, Trigger: sidecar.TriggerRequest, DryRun: w.dryRun, Draft: w.draft, DraftID: w.draftID})
			p.orders[i].Job.Mode, p.orders[i].Job.Budget, p.keys = w.mode, w.budget, append(p.keys, keyUnion{})
		}
		order := &p.orders[i]
		order.Requests = append(order.Requests, request.ID)
		p.keys[i].add(order, request.Fields)
		if order.Job.Budget != 0 && (w.budget == 0 || w.budget > order.Job.Budget) {
			order.Job.Budget = w.budget // zero is the job's default, which no request exceeds
		}
	}
	return rejected
}
