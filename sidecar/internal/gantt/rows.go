package gantt

import (
	"cmp"
	"container/heap"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/layout"
)

// A row is a hub, or else holds the tasks that are on none.
type row struct {
	// Type is the hub's type of relationship, or its labels if a pattern finds it. It is set if the job has several.
	Name, Type string
	hub
}

// A hub is a shared node or a resource.
type hub struct {
	sidecar.HubNode
	open coloring.Calendar
	// changeover is nil, or gives the idle places between two tasks.
	changeover func(earlier, later *task) int
}

// A lane holds tasks of one row that do not overlap, in the order of time. A row has at least one, and as many as it has
// tasks at once: several on a hub with at_most, or in a plan that is broken.
type lane struct {
	row   *row
	tasks []*task
}

// addRows adds the lanes of the hubs, by type and then by name, with "M2" before "M10".
func (p *Plan) addRows(hubs []hub, types []string, byID map[string]*task, open coloring.Calendar) {
	type namedHub struct {
		hub
		name string
	}
	named := make([]namedHub, len(hubs))
	for i, hub := range hubs {
		named[i] = namedHub{hub, layout.Clip(hubName(hub.HubNode, p.job.Nodes.Key))}
	}
	collator := collate.New(language.Und, collate.Numeric)
	slices.SortFunc(named, func(a, b namedHub) int {
		return cmp.Or(slices.Index(types, a.Type)-slices.Index(types, b.Type), collator.CompareString(a.name, b.name), strings.Compare(a.ID, b.ID))
	})
	onHub := make(map[*task]bool, len(p.tasks))
	for _, hub := range named {
		var tasks []*task
		for _, id := range hub.Members {
			if t := byID[id]; t != nil {
				tasks, onHub[t] = append(tasks, t), true
			}
		}
		r := &row{Name: hub.name, hub: hub.hub}
		if byPattern := strings.HasPrefix(hub.Type, "conflicts."); len(types) > 1 && byPattern {
			r.Type = strings.Join(hub.Labels, ":")
		} else if len(types) > 1 {
			r.Type = hub.Type
		}
		p.addRow(r, tasks)
	}
	if rest := slices.DeleteFunc(slices.Clone(p.tasks), func(t *task) bool { return onHub[t] }); len(rest) > 0 {
		p.addRow(&row{Name: "(on no hub)", hub: hub{open: open}}, rest)
	}
}

// nameSuffix matches the end of properties such as machineName and asset_id.
var nameSuffix = regexp.MustCompile(`(Name|Code|Id|ID|Number|(?i:_(name|code|id|number)))$`)

// hubName returns the value of the property that is most likely to be a hub's name. A number comes after the hub's label,
// and so does the database's ID if there is no such property.
func hubName(hub sidecar.HubNode, jobKey string) string {
	label := ""
	if len(hub.Labels) > 0 {
		label = slices.Min(hub.Labels) + " "
	}
	properties := slices.Sorted(maps.Keys(hub.Properties))
	var candidates []string
	for _, usual := range []string{"name", "title", jobKey, "code", "id", "key", "number"} {
		if i := slices.IndexFunc(properties, func(name string) bool { return strings.EqualFold(name, usual) }); i >= 0 {
			candidates = append(candidates, properties[i])
		}
	}
	for _, name := range properties {
		if nameSuffix.MatchString(name) {
			candidates = append(candidates, name)
		}
	}
	for _, name := range candidates {
		if text, isText := hub.Properties[name].Text(); !isText {
			return label + hub.Properties[name].Plain()
		} else if strings.TrimSpace(text) != "" {
			return text
		}
	}
	return label + hub.ID
}

// addRow gives the milestones lanes of their own, where they hide no name and part no bars that follow each other.
func (p *Plan) addRow(r *row, tasks []*task) {
	bars := slices.DeleteFunc(slices.Clone(tasks), (*task).isMilestone)
	milestones := slices.DeleteFunc(tasks, func(t *task) bool { return !t.isMilestone() })
	if len(bars) > 0 || len(milestones) == 0 {
		p.addLanes(r, bars)
	}
	if len(milestones) > 0 {
		p.addLanes(r, milestones)
	}
}

// addLanes puts each task into the lane that has been free the longest, or else into a new one.
func (p *Plan) addLanes(r *row, tasks []*task) {
	slices.SortFunc(tasks, func(a, b *task) int { return cmp.Or(a.first-b.first, a.end-b.end, strings.Compare(a.name, b.name)) })
	lanes := []*lane{{row: r}}
	byEnd := laneHeap{lanes[0]}
	for _, t := range tasks {
		if free := byEnd[0]; free.end() <= t.first {
			free.tasks = append(free.tasks, t)
			heap.Fix(&byEnd, 0)
		} else {
			lanes = append(lanes, &lane{r, []*task{t}})
			heap.Push(&byEnd, lanes[len(lanes)-1])
		}
	}
	for _, l := range lanes {
		p.lanes = append(p.lanes, *l)
	}
}

func (l *lane) end() int {
	if len(l.tasks) == 0 {
		return 0
	}
	last := l.tasks[len(l.tasks)-1]
	return max(last.end, last.first+1)
}

// A laneHeap has the lane that ends first on top.
type laneHeap []*lane

func (h laneHeap) Len() int           { return len(h) }
func (h laneHeap) Less(i, j int) bool { return h[i].end() < h[j].end() }
func (h laneHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }

func (h *laneHeap) Push(pushed any) {
	l, _ := pushed.(*lane)
	*h = append(*h, l)
}

func (h *laneHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
