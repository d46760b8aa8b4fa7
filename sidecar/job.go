// Package sidecar defines what the sidecar and a database have to agree on: jobs, snapshots of a job's graph, the
// records of runs, and the interfaces that a database implements.
//
// The program itself is in cmd/ssld, and the Neo4j implementation in adapters/neo4j.
package sidecar

import (
	"slices"
	"time"

	"github.com/ssld/ssld/coloring"
)

// Job says which nodes to color, how, and when. schemas/job.schema.json documents each field.
type Job struct {
	Name       string           `json:"-"`
	Nodes      Nodes            `json:"nodes"`
	Conflicts  []Conflict       `json:"conflicts"`
	Params     map[string]Value `json:"params"`
	AllowEmpty bool             `json:"allow_empty"`
	Colors     Colors           `json:"colors"`
	Write      Write            `json:"write"`
	History    int              `json:"history"`

	// Assign holds the kinds of resource by their names.
	Assign map[string]Assign `json:"assign"`
	// Time, if set, makes the colors moments in the Timezone.
	Time *Timing `json:"time"`
	// Now, unless it is zero, takes the place of the database's time.
	Now time.Time `json:"-"`

	Penalties map[string]Penalty `json:"penalties"`
	// MaxChanges, if set, is the most nodes with a color that one run may change.
	MaxChanges *int `json:"max_changes"`
	// ChangesPer, if set, is a type of relationship. MaxChanges then counts the shared nodes that it joins to changed nodes.
	ChangesPer string `json:"changes_per"`

	Algorithm coloring.Algorithm `json:"algorithm"`
	Budget    Duration           `json:"budget"`
	Attempts  int                `json:"attempts"`
	Seed      uint64             `json:"seed"`
	Workers   int                `json:"workers"`
	Mode      Mode               `json:"mode"`
	// SeedGiven tells a Seed of 0 that was asked for from none at all.
	SeedGiven bool `json:"-"`

	Schedule string   `json:"schedule"`
	Timezone string   `json:"timezone"`
	Watch    Duration `json:"watch"`
	// WatchShare is the most of the time that the watch spends auditing. Zero means DefaultWatchShare.
	WatchShare float64 `json:"watch_share"`

	// ApproveAbove, if set, is the most nodes that the sidecar may change without a person's approval.
	ApproveAbove *int       `json:"approve_above"`
	Notify       []Receiver `json:"notify"`
	// Agendas has the key of each label whose nodes have one.
	Agendas map[string]string `json:"agendas"`

	// Origin is nil for a job that no file holds.
	Origin *Origin `json:"-"`
}

// DefaultWatchShare is the part of the time that a watch may spend auditing unless its job says otherwise.
const DefaultWatchShare = 0.1

// SolverOptions returns the job's settings for the solver.
func (j Job) SolverOptions() coloring.Options {
	return coloring.Options{Algorithm: j.Algorithm, Budget: time.Duration(j.Budget), Attempts: j.Attempts, Seed: j.Seed, Workers: j.Workers}
}

// DefaultHistory is how many runs of a job are kept unless it says otherwise.
const DefaultHistory = 100

// Nodes selects a job's nodes, and names the properties that are read from them.
type Nodes struct {
	Label   string `json:"label"`
	Key     string `json:"key"`
	Where   string `json:"where"`
	Pinned  string `json:"pinned"`
	Allowed string `json:"allowed"`
	Weight  string `json:"weight"`
	// Duration names the property that says how many consecutive colors a node occupies.
	Duration string `json:"duration"`
	// Forbidden names the property that lists the colors which a node may not occupy.
	Forbidden string `json:"forbidden"`
	// Earliest and Latest name the properties that bound a node's start and its end.
	Earliest string `json:"earliest"`
	Latest   string `json:"latest"`
	// Started and Finished, in a job with Time, name those that say when a node really did.
	Started  string `json:"started"`
	Finished string `json:"finished"`
	// Compute may give any of those names a value in place of a stored one.
	Compute *Expressions `json:"compute"`
}

// NodeProperties lists all that a store reads from a node of the job, apart from its color and its end.
func (j Job) NodeProperties() []string {
	names := append(j.inputProperties(), j.Nodes.Key, j.Nodes.Pinned, j.Nodes.Allowed, j.Nodes.Weight)
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// ExtraProperties lists the properties that a store reads into Node.Extras, in that order: the duration, the forbidden
// colors, the times, and those that the penalties, the kinds of resource and the changeovers name.
func (j Job) ExtraProperties() []string {
	if j.Write.End != "" {
		return append(j.inputProperties(), j.Write.End)
	}
	return j.inputProperties()
}

func (j Job) inputProperties() []string {
	names := slices.DeleteFunc(slices.Concat(j.assignProperties(), j.timingProperties(), []string{j.Nodes.Duration, j.Nodes.Forbidden}), func(name string) bool { return name == "" })
	for _, penalty := range j.Penalties {
		names = append(names, penalty.NodeProperties()...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Conflict is one source of conflicts. Exactly one of Relationship, Shared, Match and Query is set, as in its Finder.
type Conflict struct {
	Relationship string `json:"relationship"`
	Shared       string `json:"shared"`
	Query        string `json:"query"`
	// Match is a Cypher pattern. Where is a predicate on its variables, or on those that Relationship or Shared stands for.
	Match string `json:"match"`
	Where string `json:"where"`
	// Gap is a number, or the name of the relationship's property or the query's column that holds one.
	Gap Value `json:"gap"`
	// MaxGap, under coloring.Before, is the longest distance. It is given and measured as Gap is.
	MaxGap Value `json:"max_gap"`
	// Rule says what must hold for each pair, and defaults to coloring.Apart.
	Rule coloring.RuleKind `json:"rule"`
	// By names a property of the colors, which the rule then compares in place of the colors.
	By string `json:"by"`
	// Modulo, if positive, makes the rule compare remainders.
	Modulo int `json:"modulo"`
	// Directed makes the gap count only when the source comes first. On a shared node, each node keeps its own gap after itself.
	Directed bool `json:"directed"`
	// AtMost is how many of a shared node's nodes may have one color: a number, or the name of the shared
	// node's property that holds one. Window, if positive, makes that hold for any so many consecutive colors.
	AtMost Value `json:"at_most"`
	Window int   `json:"window"`
	// Load is how many units each node counts for under AtMost. It is given as Gap is.
	Load Value `json:"load"`
	// Changeover is the idle time between two nodes that directly follow each other on a shared node.
	Changeover *Changeover `json:"changeover"`
	// Of names a kind of resource, which the rule then looks at in place of the color.
	Of string `json:"of"`
}

// HasLimit reports whether the entry counts the nodes on each shared node, and so makes no pairs.
func (c Conflict) HasLimit() bool { return !c.AtMost.IsNull() }

// Colors constrains a job's colors.
type Colors struct {
	Max      int                `json:"max"`
	Values   []Value            `json:"values"`
	Capacity float64            `json:"capacity"`
	Balance  bool               `json:"balance"`
	Minimize coloring.Objective `json:"minimize"`
	// Range stands in for Values.
	Range *Range `json:"range"`
	// Properties holds, under each name, a value for every color: of the palette, or else up to Max.
	Properties map[string][]Value `json:"properties"`
	// Nodes stands in for Values and Properties.
	Nodes *ColorNodes `json:"nodes"`
	// Within names a property of the colors. All the colors that a node occupies must have one value of it.
	Within string `json:"within"`
	// Measure says what durations and gaps count. Without it, durations and the gaps of before count places, and other gaps
	// count the numbers of Values or Range.
	Measure Measure `json:"measure"`
	// FillOrder, for showing a job with Nodes, lists keys in the order in which they were given their fills.
	FillOrder []Value `json:"-"`
}

// A Measure is the unit of a job's durations and gaps.
type Measure string

// The measures.
const (
	MeasureValues Measure = "values" // the numbers of the palette
	MeasurePlaces Measure = "places" // the positions in the palette
)

// A Range is a palette of evenly spaced numbers, from From up to and including To. A Step of 0 means 1.
type Range struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
	Step float64 `json:"step"`
}

// Write says where the colors go.
type Write struct {
	Property string `json:"property"`
	// LabelPrefix, if set, gives each node a label for its color too, since Neo4j Browser fills nodes by label.
	LabelPrefix string `json:"label_prefix"`
	// Relationship, if set, is the type of a relationship that each node gets to its color's node. It needs Colors.Nodes.
	Relationship string `json:"relationship"`
	// End, in a job with Time, is the property that gets each node's end.
	End string `json:"end"`
}

// Label returns the label of the nodes that have a color.
func (w Write) Label(color Value) string {
	if whole, ok := color.Whole(); ok {
		color = ValueOf(whole)
	}
	return w.LabelPrefix + color.Plain()
}

// A Mode says what a run aims for.
type Mode string

// The modes.
const (
	ModeOptimize Mode = "optimize" // the fewest colors, or the least penalty
	ModeRepair   Mode = "repair"   // the fewest changed nodes
	ModeUndo     Mode = "undo"     // the values from before the last write; no job has this mode
	ModeApply    Mode = "apply"    // the plan in a file; no job has this mode
	ModePublish  Mode = "publish"  // the plan in a draft; no job has this mode
	ModeRestore  Mode = "restore"  // the plan after an earlier run; no job has this mode
)

// Duration is a time.Duration that is written as text, such as "1m30s".
type Duration time.Duration

// UnmarshalText implements encoding.TextUnmarshaler.
func (d *Duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	*d = Duration(parsed)
	return err
}

func (d Duration) String() string { return time.Duration(d).String() }

// A Secret is text that shows as asterisks wherever it is printed, logged or encoded.
type Secret string

func (Secret) String() string { return "****" }

// GoString implements fmt.GoStringer.
func (s Secret) GoString() string { return s.String() }

// MarshalText implements encoding.TextMarshaler.
func (s Secret) MarshalText() ([]byte, error) { return []byte(s.String()), nil }
