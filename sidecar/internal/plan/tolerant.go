package plan

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// A badValueError is about one property of one node.
type badValueError struct {
	error
	node     int
	property string
}

func (e badValueError) Unwrap() error { return e.error }

// BadValue is the kind of the faults in Model.BadValues.
const BadValue coloring.FaultKind = "bad-value"

// maxBadValues is how many of one property NewTolerant names. It then does without that property on all nodes.
const maxBadValues = 20

// NewTolerant is New for a page, which shows a plan that no run would accept. It takes each bad value out of the snapshot, and lists
// it in BadValues.
func NewTolerant(ctx context.Context, job sidecar.Job, snapshot *sidecar.Snapshot) (*Model, error) {
	faults, counts := replaceBadKeys(job, snapshot.Nodes), map[string]int{}
	for {
		m, err := New(ctx, job, snapshot)
		bad, isBad := errors.AsType[badValueError](err)
		if counts[bad.property]++; !isBad || counts[bad.property] > maxBadValues {
			if err == nil {
				m.BadValues = faults
			}
			return m, err
		}
		faults = append(faults, NodeFault{Fault{Kind: BadValue, Message: err.Error()}, []sidecar.Value{snapshot.Nodes[bad.node].Name()}})
		for i := range snapshot.Nodes {
			if i == bad.node || counts[bad.property] == maxBadValues {
				clearProperty(job, &snapshot.Nodes[i], bad.property)
			}
		}
	}
}

func clearProperty(job sidecar.Job, node *sidecar.Node, property string) {
	if i := slices.Index(job.ExtraProperties(), property); i >= 0 {
		node.Extras[i] = sidecar.Value{}
	}
	for i, value := range []*sidecar.Value{&node.Pinned, &node.Allowed, &node.Weight} {
		if property == []string{job.Nodes.Pinned, job.Nodes.Allowed, job.Nodes.Weight}[i] {
			*value = sidecar.Value{}
		}
	}
}

// replaceBadKeys gives a node whose key is missing or taken its ID for a key.
func replaceBadKeys(job sidecar.Job, nodes Nodes) (faults []NodeFault) {
	for i := len(nodes) - 1; i >= 0 && job.Nodes.Key != ""; i-- {
		if key := nodes[i].Key; key.IsNull() || i > 0 && key.Equal(nodes[i-1].Key) {
			if nodes[i].Key = sidecar.ValueOf(nodes[i].ID); len(faults) < maxBadValues {
				message := fmt.Sprintf("nodes.key: the node with elementId %q has %s = %.80s: give each node a value of its own", nodes[i].ID, job.Nodes.Key, key)
				faults = append(faults, NodeFault{Fault{Kind: BadValue, Message: message}, []sidecar.Value{sidecar.Node{ID: nodes[i].ID, Key: key}.Name()}})
			}
		}
	}
	return faults
}
