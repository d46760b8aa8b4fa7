// Package gantt draws a stored plan with durations as a web page, with a row for each hub or resource and a bar for each node.
//
// Read turns the graph into a Plan, and Plan.Page lays out as much of it as a browser shows with ease. All lengths go by
// the number of bars and the proportions of their durations, never by the unit of time.
package gantt

import (
	"context"
	"maps"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
	"github.com/ssld/ssld/sidecar/internal/palette"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// A Plan is the stored plan of a job, sorted into rows and lanes.
type Plan struct {
	job     sidecar.Job
	palette palette.Palette
	// tasks has the nodes with a color, and uncolored counts the others.
	tasks     []*task
	uncolored int
	lanes     []lane
	// orders has the late ones first.
	orders []*order
	// now is a place, or 0 for a job without time.
	now int
}

// A task is a node with a color. It occupies the places from first up to, but without, end.
type task struct {
	name       string
	first, end int
	pin        coloring.Color
	// chain numbers the sets of nodes that before joins, from 0. It is noChain for a node on its own.
	chain int

	key     sidecar.Value
	node    int
	order   *order
	started bool
	// due is the last place that it may occupy without being late.
	due     float64
	hasDue  bool
	dueText string
}

const noChain = -1

func (t *task) isMilestone() bool { return t.end == t.first }

// Read reads the stored plan, whether or not it is valid.
func Read(ctx context.Context, reader sidecar.HubReader, job sidecar.Job) (*Plan, error) {
	var types []string
	for _, conflict := range job.Conflicts {
		if conflict.Shared != "" && conflict.Where == "" && conflict.Of == "" && !slices.Contains(types, conflict.Shared) {
			types = append(types, conflict.Shared)
		}
	}
	shown := shownPart(job)
	snapshot, hubs, err := reader.ReadWithHubs(ctx, shown, types)
	if err != nil {
		return nil, err
	}
	model, err := plan.NewTolerant(ctx, shown, snapshot)
	if err != nil {
		return nil, err
	}
	p, byID := &Plan{job: job, palette: model.Colors.Palette}, make(map[string]*task, len(snapshot.Nodes))
	chains := findChains(len(snapshot.Nodes), model.Problem.Rules)
	for i, node := range snapshot.Nodes {
		if model.Stored[i] == coloring.None {
			p.uncolored++
			continue
		}
		t := &task{name: layout.Clip(node.Name().Plain()), first: int(model.Stored[i]), chain: chains[i], key: node.Name(), node: i, started: model.IsFact(i)}
		if last, value := model.Due(i); !value.IsNull() {
			t.due, t.hasDue, t.dueText = last, true, layout.Clip(p.palette.Describe(job, value))
		}
		if t.end = int(model.Problem.Last(i, model.Stored[i])) + 1; model.Problem.Pinned != nil && !model.IsFact(i) {
			t.pin = model.Problem.Pinned[i]
		}
		p.tasks, byID[node.ID] = append(p.tasks, t), t
	}
	all := resourceHubs(model)
	for _, shared := range hubs {
		all = append(all, hub{HubNode: shared, open: model.OpenAt(shared.ID)})
	}
	for _, hub := range all {
		if !slices.Contains(types, hub.Type) {
			types = append(types, hub.Type)
		}
	}
	if axis := model.Colors.Axis(); axis != nil {
		p.now = int(axis.Floor(model.Now))
	}
	p.addRows(all, types, byID, model.OpenAt(""))
	p.findOrders()
	return p, nil
}

// Len returns the number of nodes.
func (p *Plan) Len() int { return len(p.tasks) + p.uncolored }

// shownPart leaves out of a job what the chart does not show. A pattern with shared nodes stays, for the rows that it gives.
// With time, so does any entry with shared nodes, whose hours may make a node longer.
func shownPart(job sidecar.Job) sidecar.Job {
	job.Conflicts = slices.DeleteFunc(slices.Clone(job.Conflicts), func(c sidecar.Conflict) bool {
		return c.Of != "" || (job.Time == nil || !c.Finder().FindsSharedNodes()) && c.Rule != coloring.Before && (c.Finder().PlainType() != "" || !c.Finder().FindsSharedNodes())
	})
	dueDates := map[string]sidecar.Penalty{}
	for name, penalty := range job.Penalties {
		if penalty.Late != "" {
			dueDates[name] = sidecar.Penalty{Late: penalty.Late}
		}
	}
	job.Penalties, job.Nodes.Allowed, job.Nodes.Forbidden, job.Nodes.Weight, job.Write = dueDates, "", "", "", sidecar.Write{Property: job.Write.Property}
	job.Nodes.Earliest, job.Nodes.Latest = "", ""
	job.ChangesPer, job.Assign = "", maps.Clone(job.Assign)
	for name, kind := range job.Assign {
		kind.Nodes.Capacity = ""
		job.Assign[name] = sidecar.Assign{
			Nodes: kind.Nodes, Options: kind.Options, Optional: true, Duration: kind.Duration, Split: kind.Split, Changeover: kind.Changeover,
			Write: sidecar.ResourceWrite{Write: sidecar.Write{Property: kind.Write.Property}},
		}
	}
	return job
}

// resourceHubs returns each open resource as a hub of the nodes that have it, whose type is the name of its kind.
func resourceHubs(model *plan.Model) (hubs []hub) {
	for kind, k := range model.Kinds {
		first, changeovers := len(hubs), model.Changeovers(kind)
		for resource := range coloring.Color(k.Resources.Len()) {
			key := k.Resources.Value(resource + 1)
			h := hub{
				HubNode: sidecar.HubNode{ID: key.Plain(), Type: k.Name, Labels: []string{k.Nodes.Label}, Properties: map[string]sidecar.Value{"name": key}},
				open:    model.OpenOn(kind, coloring.Resource(resource+1)),
			}
			if changeovers != nil {
				h.changeover = func(earlier, later *task) int {
					return changeovers(coloring.Resource(resource+1), earlier.node, later.node)
				}
			}
			hubs = append(hubs, h)
		}
		for node, parts := range model.Assigned[kind] {
			for _, part := range parts {
				hub := &hubs[first+int(part.Resource)-1]
				hub.Members = append(hub.Members, model.Nodes[node].ID)
			}
		}
	}
	return hubs
}

// findChains returns each node's chain. Chains are numbered in the order of their first nodes, so that their fills stay
// the same from plan to plan.
func findChains(nodes int, rules []coloring.Rule) []int {
	// Each node points to an earlier one of its chain, or else to itself.
	earlier, chains := make([]int, nodes), slices.Repeat([]int{noChain}, nodes)
	for node := range earlier {
		earlier[node] = node
	}
	head := func(node int) int {
		for ; earlier[node] != node; node = earlier[node] {
			earlier[node] = earlier[earlier[node]]
		}
		return node
	}
	joined := make([]bool, nodes)
	for _, rule := range rules {
		for _, pair := range rule.Pairs {
			a, b := head(pair.Node), head(pair.Other)
			earlier[max(a, b)], joined[pair.Node], joined[pair.Other] = min(a, b), true, true
		}
	}
	count := 0
	for node := range chains {
		if first := head(node); first != node {
			chains[node] = chains[first]
		} else if joined[node] {
			chains[node], count = count, count+1
		}
	}
	return chains
}
