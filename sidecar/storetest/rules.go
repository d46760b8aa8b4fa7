package storetest

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// Listed words an entry's pairs by their nodes, gaps and weights, so that a test need not know of every other amount.
func Listed(snapshot *sidecar.Snapshot, key string) (pairs []string) {
	for _, pair := range snapshot.Pairs[key].Listed {
		pairs = append(pairs, fmt.Sprintf("{%v %v %v %v}", pair.Node, pair.Other, pair.Gap, pair.Weight))
	}
	return pairs
}

// readsEachAmount gives every amount a property and a value of its own, on one of two relationships.
func readsEachAmount(f *fixture) {
	settings, properties := map[string]string{"relationship": "C", "rule": "before"}, Properties{}
	for i, amount := range (sidecar.Entry{}).Amounts() {
		settings[amount.Key], properties["own "+amount.Key] = "own "+amount.Key, sidecar.ValueOf(int64(2+i))
	}
	var penalty sidecar.Penalty
	text, err := json.Marshal(settings)
	f.check(err, json.Unmarshal(text, &penalty))
	f.job.Penalties = map[string]sidecar.Penalty{"p": penalty}
	f.Relate(f.ID("a"), "C", f.ID("b"), properties)
	f.Add("b>c")
	pairs := f.read().Pairs["penalties.p"].Listed
	f.equal("pairs", "2", len(pairs))
	for i, amount := range f.job.PenaltyEntry("p").Amounts() {
		f.equal(amount.Key, fmt.Sprint(2+i, amount.Default), *amount.In(&pairs[0]), *amount.In(&pairs[1]))
	}
}

func readsRulesAndPenaltiesOnRelationships(f *fixture) {
	f.Relate(f.ID("b"), "C", f.ID("a"), Properties{"d": Value(f.T, "2"), "w": Value(f.T, "0.5")})
	f.Add("a>b a>b c>c")
	f.Relate(f.ID("a"), "C", f.Create([]string{"Other"}, nil), Properties{"w": Value(f.T, "-1")})
	f.job.Conflicts = []sidecar.Conflict{{Relationship: "C", Rule: coloring.Exactly, Gap: Value(f.T, "4")}}
	f.job.Penalties = map[string]sidecar.Penalty{
		"named":    {Conflict: sidecar.Conflict{Relationship: "C", Gap: Value(f.T, "'d'")}, Weight: Value(f.T, "'w'")},
		"constant": {Conflict: sidecar.Conflict{Relationship: "C"}, Weight: Value(f.T, "0")},
	}
	s := f.read()
	f.equal("the graph, self-loops and links outside", "0 [2] 1", s.Graph.Conflicts(), s.SelfLoops, s.Outside)
	f.equal("a rule", "[{0 1 4 1} {0 1 4 1} {1 0 4 1}]", Listed(s, "conflicts.0"))
	f.equal("named amounts", "[{0 1 0 1} {0 1 0 1} {1 0 2 0.5}]", Listed(s, "penalties.named"))
	f.equal("a constant weight", "[{0 1 0 0} {0 1 0 0} {1 0 0 0}]", Listed(s, "penalties.constant"))
}

func readsPenaltiesOnHubs(f *fixture) {
	f.Hub("b a")
	f.Hub("a b")
	f.Hub("c c")
	hub := f.Hub("c b")
	f.Relate(f.ID("c"), "S", hub, Properties{"w": Value(f.T, "7")})
	f.Relate(hub, "S", f.Create([]string{"Other"}, nil), nil)
	f.job.Conflicts = []sidecar.Conflict{{Shared: "S"}}
	f.job.Penalties = map[string]sidecar.Penalty{"p": {Conflict: sidecar.Conflict{Shared: "S"}, Weight: Value(f.T, "'w'")}}
	s := f.read()
	f.equal("conflicts, links outside and entries with pairs", "2 1 1", s.Graph.Conflicts(), s.Outside, len(s.Pairs))
	f.equal("pairs", "[] [[{0 0 1 0} {1 0 1 0}] [{0 0 1 0} {1 0 1 0}] [{1 0 1 0} {2 0 7 0}]]", Listed(s, "penalties.p"), s.Pairs["penalties.p"].Groups)
}

func keepsDirections(f *fixture) {
	f.Relate(f.ID("c"), "C", f.ID("a"), Properties{"d": Value(f.T, "2")})
	f.Relate(f.ID("a"), "C", f.ID("c"), Properties{"d": Value(f.T, "5")})
	f.Add("b>a")
	f.Relate(f.ID("b"), "S", f.Hub("a"), Properties{"d": Value(f.T, "3")})
	gap := Value(f.T, "'d'")
	f.job.Conflicts = []sidecar.Conflict{
		{Relationship: "C", Rule: coloring.Before}, {Relationship: "C", Directed: true, Gap: gap}, {Shared: "S", Directed: true, Gap: gap},
	}
	s := f.read()
	f.equal("the graph, and before", "0 [{0 2 0 1} {1 0 0 1} {2 0 0 1}]", s.Graph.Conflicts(), Listed(s, "conflicts.0"))
	f.equal("directed", "[{0 2 5 1} {1 0 0 1} {2 0 2 1}] [[{0 0 1 0} {1 3 1 0}]]", Listed(s, "conflicts.1"), s.Pairs["conflicts.2"].Groups)
}

func readsLimits(f *fixture) {
	f.Set(f.Hub("c a b"), Properties{"units": Value(f.T, "2.0")})
	f.Hub("a b")
	f.Hub("b")
	closed := f.Hub("c")
	f.Set(closed, Properties{"units": Value(f.T, "0")})
	f.job.Conflicts = []sidecar.Conflict{{Shared: "S", AtMost: Value(f.T, "'units'")}, {Shared: "S", AtMost: Value(f.T, "3")}}
	s := f.read()
	named, constant := s.Pairs["conflicts.0"], s.Pairs["conflicts.1"]
	f.equal("groups", "[[{0 0 1 0} {1 0 1 0}] [{0 0 1 0} {1 0 1 0} {2 0 1 0}] [{2 0 1 0}]]", named.Groups)
	f.equal("limits and pairs", "[1 2 0] [3 3] 0 0", named.Limits, constant.Limits, named.Size(), s.Graph.Conflicts())
	Mentions(f.T, named.Hubs[2], "(:Hub", closed)
	for value, want := range map[string]string{"-1": "a whole number from 0", "1.5": "a whole number from 0", "'2'": "toInteger"} {
		f.Set(closed, Properties{"units": Value(f.T, value)})
		_, err := f.store.Read(f.Context(), f.job)
		Mentions(f.T, err, "conflicts.0: the shared node (:Hub", "has units = ", want)
	}
}

func readsExtras(f *fixture) {
	f.Edit("a.wish=[1,2] a.size=3 b.wish=4")
	f.job.Penalties = map[string]sidecar.Penalty{"p": {Prefer: "wish", Weight: Value(f.T, "'size'")}, "q": {Change: true, Weight: Value(f.T, "'size'")}}
	f.Edit("b.minutes=9")
	f.job.Nodes.Duration = "minutes"
	nodes := f.read().Nodes
	f.equal("values", "[null 3 [1, 2]] [9 null 4]", nodes[0].Extras, nodes[1].Extras)
}

func refusesBadAmounts(f *fixture) {
	f.Relate(f.ID("a"), "C", f.ID("b"), Properties{"text": Value(f.T, "'2.5'"), "low": Value(f.T, "-1"), "d": Value(f.T, "3")})
	f.Add("b>c")
	onC := sidecar.Conflict{Relationship: "C"}
	for want, penalty := range map[string]sidecar.Penalty{
		`"a" and "b" has text = "2.5", which is text`:            {Conflict: onC, Weight: Value(f.T, "'text'")},
		`"a" and "b" has low = -1: a weight must be`:             {Conflict: onC, Weight: Value(f.T, "'low'")},
		`"a" and "b" has low = -1: a gap must be`:                {Conflict: sidecar.Conflict{Relationship: "C", Gap: Value(f.T, "'low'")}},
		`"b" and "c" has d = null: the rule exactly needs a gap`: {Conflict: sidecar.Conflict{Relationship: "C", Rule: coloring.Exactly, Gap: Value(f.T, "'d'")}},
	} {
		f.job.Penalties = map[string]sidecar.Penalty{"p": penalty}
		_, err := f.store.Read(f.Context(), f.job)
		Mentions(f.T, err, "penalties.p: the link between "+want)
	}
	f.job.Penalties = map[string]sidecar.Penalty{"p": {Conflict: sidecar.Conflict{Shared: "Cc"}}}
	_, err := f.store.Verify(f.Context(), f.job)
	Mentions(f.T, err, "penalties.p.shared", `never seen the relationship type "Cc"`)
}

func storesPenalties(f *fixture) {
	const want = "map[a`'}):0 b:2.5]"
	lease, run := f.lease("me", time.Hour), f.newRun("one", sidecar.StatusUnchanged)
	run.Penalties, run.Trace = sidecar.PenaltySums{"a`'})": 0, "b": 2.5}, []coloring.Progress{{Penalty: 2.5}}
	f.check(f.store.Record(f.Context(), f.job, lease, run))
	f.equal("the run", want+" 2.5", f.runs(0)[0].Penalties, f.runs(0)[0].Trace[0].Penalty)
	f.record(lease, "failure", sidecar.StatusFailed)
	f.equal("the job after a failure", want, f.agenda().Jobs["j"].PenaltySums())
	f.record(lease, "plain", sidecar.StatusUnchanged)
	f.equal("after a run without penalties", "<nil> true", f.agenda().Jobs["j"].Penalties, f.runs(0)[0].Penalties == nil)
}

// readsWhatChangesTouch has a shared node with a single node on it, and one that also has a node from outside the job.
func readsWhatChangesTouch(f *fixture) {
	f.Relate(f.Hub("a b"), "S", f.Create([]string{"Other"}, nil), nil)
	f.Hub("b")
	f.Add("a>c")
	f.job.MaxChanges, f.job.ChangesPer = new(1), "S"
	entry, _ := f.job.ChangesEntry()
	s := f.read()
	f.equal("groups, conflicts and links outside", "[[{0 0 1 0} {1 0 1 0}] [{1 0 1 0}]] 1 0", s.Pairs[entry.Key].Groups, s.Graph.Conflicts(), s.Outside)
}
