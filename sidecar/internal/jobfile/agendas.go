package jobfile

import (
	"slices"

	"github.com/ssld/ssld/sidecar"
)

func (c *jobChecker) checkAgendas() {
	job := c.job
	hasOwners := len(job.Assign) > 0 || slices.ContainsFunc(job.Entries(), func(entry sidecar.Entry) bool { return entry.Finder().FindsSharedNodes() })
	switch {
	case len(job.Agendas) == 0:
	case job.Nodes.Key == "":
		c.reject("agendas", "an event must keep its name from one plan to the next: add nodes.key")
	case job.Time != nil && job.Write.End == "":
		c.reject("agendas", "an agenda reads each node's end from the node: add write.end")
	case !hasOwners:
		c.reject("agendas", "only shared nodes and resources have agendas, and the job has neither: add an entry with shared or match, or assign")
	}
}
