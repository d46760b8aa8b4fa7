package run

import (
	"cmp"
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// repairGrace is how long an interrupted repair may go on. Its work is bounded, and cutting it short would open colors that
// are not needed and that no watch takes back.
const repairGrace = 2 * time.Second

// A Search is a run's solve, which goes on in the background. It needs nothing of the database, so the run can talk to
// that meanwhile.
type Search struct {
	seed   uint64
	began  time.Time
	cancel context.CancelCauseFunc
	// planned is closed once there is a first plan, and ended once the fields below it are set.
	planned, ended chan struct{}

	result coloring.Result
	err    error
	took   time.Duration
}

// BeginSearch starts to solve an order's Input, which must be the whole graph. The search ends with its budget, with ctx,
// or when it is stopped.
func BeginSearch(ctx context.Context, order Order) *Search {
	return beginSearch(ctx, order, order.Input.Model)
}

func beginSearch(ctx context.Context, order Order, model *plan.Model) *Search {
	s := &Search{seed: chooseSeed(order.Job), began: time.Now(), planned: make(chan struct{}), ended: make(chan struct{})}
	ctx, s.cancel = context.WithCancelCause(ctx)
	options, havePlan := order.Job.SolverOptions(), sync.OnceFunc(func() { close(s.planned) })
	options.Start, options.Seed, options.FindCore = model.Stored, s.seed, true
	options.Progress = func(progress coloring.Progress) {
		if havePlan(); order.Progress != nil {
			order.Progress(model.With(model.Stored).Progress(progress))
		}
	}
	go func() {
		defer close(s.ended)
		defer s.cancel(nil)
		s.result, s.err = Recovered(func() (coloring.Result, error) { return solve(ctx, order, model, options) })
		s.took = time.Since(s.began)
	}()
	return s
}

// Stop ends the search, and waits for that.
func (s *Search) Stop() {
	s.cancel(nil)
	<-s.ended
}

// wait returns the search's outcome. If ctx ends first, so does the search.
func (s *Search) wait(ctx context.Context) (coloring.Result, error) {
	defer context.AfterFunc(ctx, func() { s.cancel(context.Cause(ctx)) })()
	<-s.ended
	return s.result, s.err
}

func solve(ctx context.Context, order Order, model *plan.Model, options coloring.Options) (result coloring.Result, err error) {
	var grace time.Duration
	if order.Job.Mode == sidecar.ModeRepair {
		grace = repairGrace
	}
	search, stop := Until(ctx, order.Interrupt, grace, errCutShort)
	defer stop()
	if order.Job.Mode == sidecar.ModeRepair {
		result, err = coloring.Repair(search, model.Problem, model.Stored, options)
	} else {
		result, err = coloring.Solve(search, model.Problem, options)
	}
	if ctx.Err() != nil || search.Err() != nil && StatusOf(err) == sidecar.StatusNotFound {
		return result, cmp.Or(context.Cause(ctx), errCutShort)
	}
	return result, err
}

// seedLimit keeps a drawn seed exact for readers of JSON that have only floating point numbers.
const seedLimit = 1 << 53

// chooseSeed draws a new seed unless the job asks for a search that repeats. Otherwise each night's run would go through
// the search of the night before.
func chooseSeed(job sidecar.Job) uint64 {
	if job.SeedGiven || job.Seed != 0 || job.Attempts > 0 || job.Algorithm != coloring.SSLDPlus {
		return job.Seed
	}
	return rand.Uint64N(seedLimit)
}

// thin returns at most plan.MaxDisplayed of a solve's improvements, evenly spread from the first to the last. A penalty may
// fall thousands of times, and its plot needs the whole way down.
func thin(trace []coloring.Progress) []coloring.Progress {
	if len(trace) <= plan.MaxDisplayed {
		return trace
	}
	kept := make([]coloring.Progress, plan.MaxDisplayed)
	for i := range kept {
		kept[i] = trace[i*(len(trace)-1)/(plan.MaxDisplayed-1)]
	}
	return kept
}
