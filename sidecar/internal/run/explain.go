package run

import (
	"context"
	"errors"

	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// LoadExplainer is Load, and in the same read learns which entry and which shared node each conflict comes from.
func LoadExplainer(ctx context.Context, reader sidecar.Reader, job sidecar.Job) (*plan.Explainer, error) {
	return explainerOf(Load(ctx, twinReader{reader}, job))
}

// LoadTolerantExplainer is LoadExplainer with plan.NewTolerant.
func LoadTolerantExplainer(ctx context.Context, reader sidecar.Reader, job sidecar.Job) (*plan.Explainer, error) {
	return explainerOf(load(ctx, twinReader{reader}, job, plan.NewTolerant))
}

func explainerOf(input *Input, err error) (*plan.Explainer, error) {
	if err != nil {
		return nil, err
	}
	return &plan.Explainer{Model: input.Model}, nil
}

// A twinReader reads a job with its twins, and verifies it as it is.
type twinReader struct{ sidecar.Reader }

func (r twinReader) Read(ctx context.Context, job sidecar.Job) (*sidecar.Snapshot, error) {
	job, _ = plan.WithTwins(job)
	return r.Reader.Read(ctx, job)
}

// ErrNeedsWholeGraph is returned by ExplainLocally for a job or a node that takes a full read to explain.
var ErrNeedsWholeGraph = errors.New("the explanation needs the whole graph")

// ExplainLocally is Explainer.Explain, but reads only the node, its constraints and the nodes at their other ends. All that
// it has to know of the rest is inUse, the colors that the other nodes have.
func ExplainLocally(ctx context.Context, store sidecar.Store, job sidecar.Job, key sidecar.Value, inUse []sidecar.Value) (plan.NodeExplanation, error) {
	if !ExplainsLocally(job) {
		return plan.NodeExplanation{}, ErrNeedsWholeGraph
	}
	explainer, err := LoadTolerantExplainer(ctx, regionReader{store, key, inUse}, job)
	if _, tooLarge := errors.AsType[notLocal](err); tooLarge {
		return plan.NodeExplanation{}, ErrNeedsWholeGraph
	} else if err != nil {
		return plan.NodeExplanation{}, err
	}
	return explainer.Explain(key)
}

// ExplainsLocally reports whether ExplainLocally takes a job. With durations, the colors that the other nodes have do not
// tell which ones they occupy.
func ExplainsLocally(job sidecar.Job) bool {
	return WhyNotLocal(job) == "" && job.Nodes.Duration == ""
}

// A regionReader reads the region around one node as if it were the whole graph.
type regionReader struct {
	sidecar.Store
	key   sidecar.Value
	inUse []sidecar.Value
}

func (r regionReader) Read(ctx context.Context, job sidecar.Job) (snapshot *sidecar.Snapshot, err error) {
	err = r.ReadLocal(ctx, job, func(reader sidecar.LocalReader) error {
		found, err := reader.Find([]sidecar.Value{r.key})
		if err != nil {
			return err
		}
		around := newRegion(reader, job)
		if err := around.expand(idsOf(found)); err != nil {
			return err
		}
		nodes := make([]sidecar.Node, len(r.inUse))
		for i, value := range r.inUse {
			nodes[i] = placeholder(job, i, value)
		}
		snapshot, err = around.snapshotWith(nodes)
		return err
	})
	return snapshot, err
}
