package runner

import (
	"cmp"
	"context"
	"slices"

	"github.com/ssld/ssld/sidecar"
)

// verifyAndRead does the two side by side, unless the job has Cypher of the operator's, which must not run before it is
// known only to read. An error of the first is the better explanation, and ends the second.
func verifyAndRead(ctx context.Context, reader sidecar.Reader, job sidecar.Job) (snapshot *sidecar.Snapshot, warnings []string, err error) {
	if hasOwnCypher(job) {
		if warnings, err = reader.Verify(ctx, job); err == nil {
			snapshot, err = reader.Read(ctx, job)
		}
		return snapshot, warnings, err
	}
	reading, stop := context.WithCancel(ctx)
	defer stop()
	verified := make(chan error, 1)
	go func() {
		err := Recovering(func() (err error) {
			warnings, err = reader.Verify(ctx, job)
			return err
		})
		if err != nil {
			stop()
		}
		verified <- err
	}()
	snapshot, err = reader.Read(reading, job)
	err = cmp.Or(<-verified, err)
	return snapshot, warnings, err
}

func hasOwnCypher(job sidecar.Job) bool {
	return job.Nodes.Where != "" || job.Colors.Nodes != nil && job.Colors.Nodes.Where != "" ||
		slices.ContainsFunc(job.Scans(), func(scan sidecar.Scan) bool { return scan.Query != "" })
}
