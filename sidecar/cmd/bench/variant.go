package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
)

// A variant is a plain job with one addition, which is chosen so that the witness, a good plan of the plain job, meets it.
// It judges plans by the plain job's rules and the added ones, and their cost is the plain job's objective.
type variant struct {
	// plainJob is a copy, in which an addition may bound the colors and replace the rules.
	plainJob
	witness, poor plan
	random        *rand.Rand
	// moot is set if the addition means nothing in this job, or the job has it already.
	moot bool
	// err says why the addition could not be made.
	err error

	// parts are what mergeJob adds to the job's text.
	parts []string
	// The rest of the graph: relationships ADDED, shared nodes, the nodes' property added, and nodes that are the colors.
	links  []pair
	groups [][]int
	values map[int]any
	slots  []map[string]int
	// stored and names are as in a trial.
	stored plan
	names  map[string]int

	requirements []requirement
	// pays counts how often a plan pays the added penalty, if there is one, which has the weight.
	pays   func(plan) int
	weight float64
	// paid is the added penalty of the plan that cost saw last, for confirm.
	paid float64
}

// A requirement is an added hard rule, with its part of the job.
type requirement struct {
	text  string
	holds func(plan) bool
}

// newVariant makes the same choices whenever it has the same witness. It fails unless the witness meets the addition.
func newVariant(job *plainJob, witness, poor plan, add func(*variant)) (*variant, error) {
	v := &variant{plainJob: *job, witness: witness, poor: poor, random: rand.New(rand.NewPCG(1, 0)), values: map[int]any{}}
	if add(v); v.moot || v.err != nil {
		return v, v.err
	}
	if _, err := v.cost(witness); err != nil {
		return nil, fmt.Errorf("the witness: %w", err)
	}
	var err error
	v.text, err = mergeJob(append([]string{v.text}, v.parts...)...)
	return v, err
}

func (v *variant) cost(colors plan) (int, error) {
	cost, err := v.verifier().cost(colors)
	if err != nil {
		return 0, err
	}
	for _, r := range v.requirements {
		if !r.holds(colors) {
			return 0, fmt.Errorf("the plan breaks %s", r.text)
		}
	}
	if v.pays != nil {
		v.paid = v.weight * float64(v.pays(colors))
	}
	return cost, nil
}

// confirm compares the added penalty by itself, and leaves the rest of the report to the plain job.
func (v *variant) confirm(r report, cost int) error {
	if v.pays != nil {
		added, rest := r.Penalties["added"], 0.0
		if err := (report{Penalty: &added}).requirePenaltyNear(v.paid); err != nil {
			return fmt.Errorf("the added penalty: %w", err)
		}
		for name, sum := range r.Penalties {
			if name != "added" {
				rest += sum
			}
		}
		if r.Penalty = &rest; v.objective == leastPenalty {
			r.LowerBound -= int(math.Ceil(added))
		}
	}
	return v.verifier().confirm(r, cost)
}

// loadVariant replaces the last variant's data in the graph.
func (d database) loadVariant(ctx context.Context, v *variant) error {
	for _, statement := range []string{"MATCH ()-[r:ADDED]->() DELETE r", "MATCH (a:Added) DETACH DELETE a", "MATCH (n:N) REMOVE n.added"} {
		if _, err := d.Query(ctx, statement, nil); err != nil {
			return err
		}
	}
	var values [][]any
	for _, node := range slices.Sorted(maps.Keys(v.values)) {
		values = append(values, []any{node, v.values[node]})
	}
	return errors.Join(d.link(ctx, "ADDED", v.links), d.share(ctx, v.groups),
		forEach(ctx, d, values, "MATCH (n:N {k: row[0]}) SET n.added = row[1]"), forEach(ctx, d, v.slots, "MERGE (s:Slot {number: row.number}) ON CREATE SET s:Added SET s += row"))
}

// set adds a part to the job.
func (v *variant) set(format string, args ...any) {
	v.parts = append(v.parts, fmt.Sprintf(format, args...))
}

// require adds a part to the job, with the test of whether a plan meets it.
func (v *variant) require(holds func(plan) bool, format string, args ...any) {
	v.set(format, args...)
	v.requirements = append(v.requirements, requirement{v.parts[len(v.parts)-1], holds})
}

// penalize adds a penalty, and keeps the job's objective. Where that is a penalty too, the weight is the largest power of
// ten with which neither one breach nor all of the witness's cost more than a thousandth of the witness.
func (v *variant) penalize(pays func(plan) int, format string, args ...any) {
	v.pays, v.weight = pays, 1
	if v.objective == leastPenalty {
		var cost int
		cost, v.err = v.verifier().cost(v.witness)
		v.weight = math.Pow10(int(math.Floor(math.Log10(v.penalty(max(cost, 1)) / 1000 / float64(max(pays(v.witness), 1))))))
	}
	v.set("colors: {minimize: %s}, penalties: {added: {%s, weight: %v}}", v.objective.setting(), fmt.Sprintf(format, args...), v.weight)
}

// place counts the colors from 1.
func (v *variant) place(color int) int {
	if !v.hasFrequencies() {
		return color
	}
	at, _ := slices.BinarySearch(v.colors, color)
	return at + 1
}

// last returns the last color that a node occupies.
func (v *variant) last(colors plan, node int) int {
	if v.assignment != nil {
		return v.assignment.last(colors, node)
	}
	if v.shop != nil {
		return colors[node] + v.shop.Operations[node].Duration - 1
	}
	return v.rules.lastColor(colors, node)
}

// end returns the last color that any node occupies.
func (v *variant) end(colors plan) (end int) {
	for node := range v.colorsOf(colors) {
		end = max(end, v.last(colors, node))
	}
	return end
}

// gap runs from the last color of a to the first of b, and is above 0 only if b comes after a.
func (v *variant) gap(colors plan, a, b int) int { return colors[b] - v.last(colors, a) }

// placesBetween is gap in places.
func (v *variant) placesBetween(colors plan, a, b int) int {
	return v.place(colors[b]) - v.place(v.last(colors, a))
}

// loads counts, for each place, those of the nodes that occupy it or another place of the window that ends there.
func (v *variant) loads(colors plan, nodes []int, window int) []int {
	loads := make([]int, v.place(v.end(colors))+window)
	for _, node := range nodes {
		for place := v.place(colors[node]); place < v.place(v.last(colors, node))+window; place++ {
			loads[place]++
		}
	}
	return loads
}

func (v *variant) nodes() int { return len(v.colorsOf(v.witness)) }

func (v *variant) allNodes() []int { return numbers(0, v.nodes()-1) }

// link joins a random pair of nodes that fits, and returns it. It passes over pairs with a hard rule of the plain job, which
// might imply the added one.
func (v *variant) link(fits func(a, b int) bool) (source, target int) {
	nodes, related := v.random.Perm(v.nodes()), v.related()
	for _, a := range nodes {
		for _, b := range nodes {
			if a != b && fits(a, b) && !related(a, b) {
				v.links = append(v.links, pair{A: a, B: b})
				return a, b
			}
		}
	}
	v.err = errors.New("the witness has no pair of nodes that fits")
	return 0, 0
}

// linkInOrder joins two nodes of which the second comes some places after the first in the witness.
func (v *variant) linkInOrder(least int) (a, b int) {
	return v.link(func(a, b int) bool { return v.placesBetween(v.witness, a, b) >= least })
}

// group gives a shared node to ten random nodes. It returns them, and a limit of at least 2 that they keep in the witness.
func (v *variant) group(window int) (nodes []int, limit int) {
	nodes = v.random.Perm(v.nodes())[:min(10, v.nodes())]
	v.groups = append(v.groups, nodes)
	return nodes, max(slices.Max(v.loads(v.witness, nodes, window)), 2)
}

// makeColors gives an unbounded job a quarter more colors than the witness needs, and all that the stored plan does.
func (v *variant) makeColors() {
	if v.colors == nil {
		v.colors = numbers(1, max(v.end(v.witness)*5/4+1, v.end(v.stored)))
	}
}

// bound makes the job say which colors exist.
func (v *variant) bound() {
	if v.makeColors(); v.kind == unbounded {
		v.require(v.isInPalette, "colors: {max: %d}", len(v.colors))
	}
}

func (v *variant) isInPalette(colors plan) bool { return v.end(colors) <= v.colors[len(v.colors)-1] }

// replacePalette gives the job another way to say which colors exist.
func (v *variant) replacePalette(format string, args ...any) {
	v.set("colors: {max: null, values: null, range: null}")
	v.require(v.isInPalette, "colors: {"+format+"}", args...)
}

// property gives each color a property, by its place.
func (v *variant) property(name string, value func(place int) int) {
	if v.bound(); v.kind == slotNodes {
		v.addToSlots(name, value)
		return
	}
	values := make([]int, len(v.colors))
	for at := range values {
		values[at] = value(at + 1)
	}
	v.set("colors: {properties: {%s: %s}}", name, flowList(values))
}

// addToSlots gives the node of each color a property, by its place.
func (v *variant) addToSlots(property string, value func(place int) int) {
	for at, color := range v.colors {
		v.slots = append(v.slots, map[string]int{"number": color, property: value(at + 1)})
	}
}

// dayLength makes about eight days of the colors.
func (v *variant) dayLength() int { return max(len(v.colors)/8, 2) }

// days gives the colors the property day, and returns a color's.
func (v *variant) days() func(color int) int {
	v.makeColors()
	day := func(place int) int { return (place - 1) / v.dayLength() }
	v.property("day", day)
	return func(color int) int { return day(v.place(color)) }
}

// revise changes a copy of the rules.
func (v *variant) revise(change func(*problem)) {
	rules := *v.rules
	change(&rules)
	v.rules = &rules
}

// measureSpan makes a plain coloring minimize its highest color, as is the default with gaps, before and durations.
func (v *variant) measureSpan() {
	if v.objective == fewestColors {
		v.objective = lowestColors
		v.revise(func(rules *problem) { rules.Objective = lowestColors })
	}
	v.set("colors: {minimize: %s}", v.objective.setting())
}
