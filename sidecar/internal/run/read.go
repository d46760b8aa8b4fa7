package run

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// verifyDelay is how long a read may take before the job is verified beside it. A shorter read often makes that needless,
// and a mistake must not wait for the end of a longer one.
const verifyDelay = 250 * time.Millisecond

// An Input is the model of a first read, which the search works on.
type Input struct {
	*plan.Model
	// NotAudited, if set, says why Audit read the whole of a large graph.
	NotAudited error
	readTime   time.Duration
}

// Load verifies a job and reads its graph. It writes nothing.
func Load(ctx context.Context, reader sidecar.Reader, job sidecar.Job) (*Input, error) {
	return load(ctx, reader, job, plan.New)
}

// An interpreter is plan.New or plan.NewTolerant.
type interpreter func(context.Context, sidecar.Job, *sidecar.Snapshot) (*plan.Model, error)

func load(ctx context.Context, reader sidecar.Reader, job sidecar.Job, interpret interpreter) (*Input, error) {
	began := time.Now()
	snapshot, warnings, err := verifyAndRead(ctx, reader, job)
	if err != nil {
		return nil, err
	}
	model, err := interpret(ctx, job, snapshot)
	if err != nil {
		return nil, err
	}
	model.WarnOfWhole()
	model.Warnings = append(warnings, model.Warnings...)
	return &Input{Model: model, readTime: time.Since(began)}, nil
}

// LoadForRun is the first read of a run that names no changed nodes: Audit for a repair that can then be local, and
// otherwise Load.
func LoadForRun(ctx context.Context, store sidecar.Store, job sidecar.Job) (*Input, error) {
	if job.Mode == sidecar.ModeRepair && WhyNotLocal(job) == "" {
		return Audit(ctx, store, job, AuditOptions{})
	}
	return Load(ctx, store, job)
}

// verifyAndRead verifies first if the job has Cypher of the operator's, which must not run before it is known only to
// read. An error from verifying is the better explanation, and ends the read.
func verifyAndRead(ctx context.Context, reader sidecar.Reader, job sidecar.Job) (snapshot *sidecar.Snapshot, warnings []string, err error) {
	if job.HasOwnCypher() {
		if warnings, err = reader.Verify(ctx, job); err == nil {
			snapshot, err = reader.Read(ctx, job)
		}
		return snapshot, warnings, err
	}
	reading, stop := context.WithCancel(ctx)
	defer stop()
	verify := sync.OnceValue(func() (err error) {
		if warnings, err = Recovered(func() ([]string, error) { return reader.Verify(ctx, job) }); err != nil {
			stop()
		}
		return err
	})
	delay := time.AfterFunc(verifyDelay, func() { _ = verify() }) // the call below gets the error
	defer delay.Stop()
	snapshot, err = reader.Read(reading, job)
	if delay.Stop() && err == nil && snapshot.Verified {
		return snapshot, nil, nil
	}
	err = cmp.Or(verify(), err)
	return snapshot, warnings, err
}
