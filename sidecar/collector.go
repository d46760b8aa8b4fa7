package sidecar

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ssld/ssld/coloring"
)

// A Collector assembles a Snapshot from nodes and conflicts that arrive in any order. The zero value is ready to use.
type Collector struct {
	refs   map[string]Ref
	nodes  []Node    // by Ref; the ID is empty until AddNode
	ends   []int32   // conflict i is between the Refs ends[2i] and ends[2i+1]
	gaps   []float64 // by conflict, up to the last that has one
	groups []group
	// entries are those that are not in the graph, and listed counts their pairs.
	entries    []*collectedEntry
	listed     int
	trackers   []*missingTracker
	badAmounts []badAmount
	badLimit   error
	workplaces []Workplace
	// graphGap reads the gaps of the conflicts in the graph, unless they are plain numbers.
	graphGap *Amount
	// Outside counts the conflicts that the caller itself knows to lead outside the job.
	Outside int
	// NameHub, if set, returns what a message should call the hub with an ID. It is asked about the largest only.
	NameHub func(id string) (string, error)
}

// A HubLink says which shared node a group is on, and by relationships of which type.
type HubLink struct{ ID, Type string }

type group struct {
	hub     HubLink
	members []Ref
	gaps    []float64
}

// A Gap is a gap as the database holds it.
type Gap struct {
	// Value is null if the colors only have to differ.
	Value Value
	// Source names the property or the column, for a message.
	Source string
}

// A Ref stands for a node ID within one Collector, and takes less memory.
type Ref int32

// Ref returns the Ref of an ID, which need not be that of a node of the job.
func (c *Collector) Ref(id string) Ref {
	ref, known := c.refs[id]
	if !known {
		if c.refs == nil {
			c.refs = map[string]Ref{}
		}
		ref = Ref(len(c.nodes))
		c.refs[id] = ref
		c.nodes = append(c.nodes, Node{})
	}
	return ref
}

// Grow makes room for about as many more nodes and conflicts, which saves copying them as they arrive.
func (c *Collector) Grow(nodes, conflicts int) {
	nodes, conflicts = min(nodes, coloring.MaxNodes), min(conflicts, coloring.MaxConflicts)
	nodes += 1 + nodes/100 // the graph may be growing
	if c.refs == nil {
		c.refs = make(map[string]Ref, nodes)
	}
	c.nodes = slices.Grow(c.nodes, nodes)
	c.ends = append(make([]int32, 0, len(c.ends)+2*conflicts), c.ends...) // slices.Grow would write to every page at once
}

// AddNode makes a node part of the job.
func (c *Collector) AddNode(node Node) Ref {
	ref := c.Ref(node.ID)
	c.nodes[ref] = node
	return ref
}

// Has reports whether AddNode was called for the ref.
func (c *Collector) Has(ref Ref) bool { return c.nodes[ref].ID != "" }

// AddConflict records a conflict.
func (c *Collector) AddConflict(a, b Ref, gap Gap) {
	if !gap.Value.IsNull() {
		c.gaps = append(c.gaps, make([]float64, len(c.ends)/2-len(c.gaps))...)
		c.gaps = append(c.gaps, c.distance(a, b, gap))
	}
	c.ends = append(c.ends, int32(a), int32(b))
}

// AddGroup records that all the nodes conflict with each other, each two with the larger of their gaps. The Collector
// keeps the members.
func (c *Collector) AddGroup(members []Ref, gaps []Gap) { c.AddHub(HubLink{}, members, gaps) }

// AddHub is AddGroup for the nodes on a shared node, which messages can then name.
func (c *Collector) AddHub(hub HubLink, members []Ref, gaps []Gap) {
	added := group{hub, members, make([]float64, len(members))}
	for i, gap := range gaps {
		added.gaps[i] = c.distance(members[i], members[i], gap)
	}
	c.groups = append(c.groups, added)
}

// Err returns coloring.ErrTooLarge once more has been collected than any graph may hold.
func (c *Collector) Err() error {
	if len(c.nodes) > coloring.MaxNodes || len(c.ends) > 4*coloring.MaxConflicts || c.listed > 2*coloring.MaxConflicts {
		return coloring.ErrTooLarge
	}
	return nil
}

// Snapshot returns what was collected.
func (c *Collector) Snapshot() (*Snapshot, error) {
	clone := *c
	clone.nodes, clone.ends, clone.gaps = slices.Clone(c.nodes), slices.Clone(c.ends), slices.Clone(c.gaps)
	return clone.Finish()
}

// Finish is Snapshot without a copy of the nodes and the conflicts. The Collector cannot be used afterwards.
func (c *Collector) Finish() (*Snapshot, error) {
	if err := c.checkAmounts(); err != nil {
		return nil, err
	}
	snapshot := &Snapshot{Outside: c.Outside, Missing: c.missing()}
	index := c.sortNodes(snapshot)
	snapshot.Workplaces = c.sortedWorkplaces(index)
	builder := coloring.NewBuilder(len(snapshot.Nodes))
	c.addConflicts(builder, index, snapshot)
	largest := c.addGroups(builder, index, snapshot)
	if err := c.addPairs(index, snapshot); err != nil {
		return nil, err
	}
	slices.Sort(snapshot.SelfLoops)
	snapshot.SelfLoops = slices.Compact(snapshot.SelfLoops)
	var err error
	if snapshot.LargestHub.Name = largest; largest != "" && c.NameHub != nil {
		if snapshot.LargestHub.Name, err = c.NameHub(largest); err != nil {
			return nil, err
		}
	}
	snapshot.Graph, err = builder.Build()
	if errors.Is(err, coloring.ErrTooLarge) {
		err = snapshot.LargestHub.Blame(err)
	}
	if err == nil {
		snapshot.OwnHub = c.findOwnHub(snapshot.Graph, index)
	}
	return snapshot, err
}

// Blame adds to the error of a graph that is too large that this is its largest shared node, if it has one.
func (h Hub) Blame(err error) error {
	if len(h.Members) == 0 {
		return err
	}
	return fmt.Errorf("%w; the largest shared node is %s, with %d nodes that all conflict: check that it belongs to this job", err, h.Name, len(h.Members))
}

// addConflicts renumbers the conflicts in place and hands them to the builder, except those that it notes in the snapshot.
func (c *Collector) addConflicts(builder *coloring.Builder, index []int, snapshot *Snapshot) {
	ends, gaps := c.ends[:0], c.gaps[:0]
	for i := 0; i < len(c.ends); i += 2 {
		switch a, b := index[c.ends[i]], index[c.ends[i+1]]; {
		case a < 0 && b < 0:
		case a < 0 || b < 0:
			snapshot.Outside++
		case a == b:
			snapshot.SelfLoops = append(snapshot.SelfLoops, a)
		default:
			if ends = append(ends, int32(a), int32(b)); i/2 < len(c.gaps) {
				gaps = append(gaps, c.gaps[i/2])
			}
		}
	}
	builder.AddPairs(ends, gaps)
	c.ends, c.gaps = nil, nil
}

// addGroups fills in the members of the snapshot's largest hub, and returns its ID.
func (c *Collector) addGroups(builder *coloring.Builder, index []int, snapshot *Snapshot) (largest string) {
	for _, group := range c.groups {
		var (
			members []int
			gaps    []float64
		)
		for i, ref := range group.members {
			if index[ref] >= 0 {
				members, gaps = append(members, index[ref]), append(gaps, group.gaps[i])
			}
		}
		builder.AddGroupGaps(members, gaps)
		if most := len(snapshot.LargestHub.Members); group.hub.ID != "" && len(members) > most {
			if distinct := slices.Compact(slices.Sorted(slices.Values(members))); len(distinct) > most {
				largest, snapshot.LargestHub.Members = group.hub.ID, distinct
			}
		}
	}
	return largest
}

func (c *Collector) findOwnHub(graph *coloring.Graph, index []int) *OwnHub {
	for _, group := range c.groups {
		ref, known := c.refs[group.hub.ID]
		if !known || index[ref] < 0 || group.hub.Type == "" { // a pattern says for itself whether a node is on its own hub
			continue
		}
		neighbors := slices.Collect(graph.Neighbors(index[ref]))
		for _, member := range group.members {
			if _, conflicts := slices.BinarySearch(neighbors, index[member]); !conflicts && index[member] >= 0 {
				return &OwnHub{index[ref], index[member], group.hub.Type}
			}
		}
	}
	return nil
}

// sortNodes sorts the nodes in place and hands them to the snapshot, and returns the index among them of each Ref, or -1.
func (c *Collector) sortNodes(snapshot *Snapshot) []int {
	index := make([]int, len(c.nodes))
	order := make([]Ref, 0, len(c.nodes))
	for ref := range Ref(len(c.nodes)) {
		if index[ref] = -1; c.Has(ref) {
			order = append(order, ref)
		}
	}
	slices.SortFunc(order, func(i, j Ref) int {
		a, b := &c.nodes[i], &c.nodes[j]
		if byKey := a.Key.Compare(b.Key); byKey != 0 {
			return byKey
		}
		return cmp.Or(cmp.Compare(len(a.ID), len(b.ID)), strings.Compare(a.ID, b.ID)) // IDs end in a number
	})
	for i, ref := range order {
		index[ref] = i
	}
	place := slices.Clone(index) // where the node that is now at each position belongs
	for i := range place {
		for j := place[i]; j >= 0 && j != i; j = place[i] {
			c.nodes[i], c.nodes[j], place[i], place[j] = c.nodes[j], c.nodes[i], place[j], j
		}
	}
	snapshot.Nodes = slices.Clip(c.nodes[:len(order)])
	return index
}
