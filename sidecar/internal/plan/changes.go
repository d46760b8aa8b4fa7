package plan

import "fmt"

// readChangeLimit fills in the limit on changes, and the shared nodes that it counts.
func (b builder) readChangeLimit() error {
	if b.Job.MaxChanges == nil {
		return nil
	}
	b.Problem.MaxChanges, b.Problem.Stored = b.Job.MaxChanges, b.Stored
	entry, has := b.Job.ChangesEntry()
	if !has {
		return nil
	}
	pairs, read := b.Snapshot.Pairs[entry.Key]
	if !read {
		return notRead(entry.Key)
	}
	for _, members := range pairs.Groups {
		group := make([]int, len(members))
		for i, member := range members {
			group[i] = member.Node
		}
		b.Problem.ChangesPer = append(b.Problem.ChangesPer, group)
	}
	return nil
}

// describeChanges tells of a plan that makes more changes than the job allows.
func (w wording) describeChanges(changes float64) string {
	if kind := w.Job.ChangesPer; kind != "" {
		return fmt.Sprintf("the changes touch %v shared nodes of %s, above max_changes, %d", changes, kind, *w.Job.MaxChanges)
	}
	return fmt.Sprintf("%v nodes change, above max_changes, %d", changes, *w.Job.MaxChanges)
}
