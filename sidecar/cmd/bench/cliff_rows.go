package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ssld/ssld/adapters/files/instances"
)

// A cliffRow is a public problem to which cliffs makes its additions.
type cliffRow struct {
	// name is the instance's, with a word after a hyphen where one instance has two rows.
	name      string
	byDefault bool
	load      func(d database, ctx context.Context, instance string) (*plainJob, error)
}

var cliffRows = []cliffRow{
	{"le450_15c", true, database.loadPlainColoring},
	{"car91-colors", false, database.loadPlainColoring},
	{"ear83", true, database.loadPlainTimetable},
	{"car91", false, database.loadPlainTimetable},
	{"scen06", true, database.loadPlainRadioPlan},
	{"siemens1", false, database.loadPlainGSM},
	{"K", false, database.loadPlainGSM},
	{"ta21", true, database.loadPlainShop},
	{"la38", false, database.loadPlainShop},
	{"ta21-due", true, database.loadPlainDueDates},
	{"ta01-due", false, database.loadPlainDueDates},
	{"la21-due", false, database.loadPlainDueDates},
	{"set8", true, database.loadPlainExams},
	{"set1", false, database.loadPlainExams},
	{"dpp13a", true, database.loadPlainFlexibleShop},
	{"mk10", false, database.loadPlainFlexibleShop},
	{"j12011_1", true, database.loadPlainProject},
	{"mk10-staffed", true, database.loadPlainStaffedShop},
}

func (r cliffRow) instance() string {
	instance, _, _ := strings.Cut(r.name, "-")
	return instance
}

// A paletteKind is the key under colors by which a job says which colors exist.
type paletteKind string

const (
	unbounded paletteKind = ""
	upToMax   paletteKind = "max"
	listed    paletteKind = "values"
	ranged    paletteKind = "range"
	slotNodes paletteKind = "nodes"
)

// A plainJob is a problem before any addition. It has rules, a shop or an assignment.
type plainJob struct {
	text      string
	objective objective
	kind      paletteKind
	// colors lists the colors in order, unless they are unbounded.
	colors []int

	rules *problem
	// interferences are the costs of a GSM network, beside its rules.
	interferences []interference
	shop          *shop
	// An assignment brings its poor plan.
	assignment assignment
	poor       plan
}

// hasDurations reports whether the job is a schedule.
func (j *plainJob) hasDurations() bool {
	return j.shop != nil || j.assignment != nil && j.kind != slotNodes
}

// due returns the last color that a node should occupy, if it has one.
func (j *plainJob) due(node int) (color int, has bool) {
	switch {
	case j.assignment != nil:
		return j.assignment.due(node)
	case j.shop != nil && j.shop.Due != nil && j.shop.endsJob(node):
		return j.shop.Due[j.shop.Operations[node].Job], true
	}
	return 0, false
}

// colorsOf returns a plan without its resources.
func (j *plainJob) colorsOf(p plan) plan { return p[:len(p)/(1+len(columnsOf(j.verifier())))] }

func (j *plainJob) verifier() verifier {
	switch {
	case j.assignment != nil:
		return j.assignment
	case j.shop != nil:
		return j.shop
	case j.interferences != nil:
		return &gsmNetwork{problem: *j.rules, interferences: j.interferences}
	}
	return j.rules
}

// hasFrequencies reports whether the colors are numbers of the problem's own, in which its gaps are measured.
func (j *plainJob) hasFrequencies() bool { return j.kind == listed || j.kind == ranged }

// penalty returns a cost as ssld reports it.
func (j *plainJob) penalty(cost int) float64 {
	if j.interferences != nil {
		return float64(cost) / interferenceUnit
	}
	return float64(cost)
}

func (j *plainJob) notation() notation {
	if j.interferences != nil {
		return formatInterference
	}
	return strconv.Itoa
}

// tolerates reports whether a score is at most 3% above the plain job's, or one color, or 10% for lateness.
func (j *plainJob) tolerates(s, plain score) bool {
	margin := plain.cost * 3 / 100
	if j.objective == fewestColors {
		margin = max(margin, 1)
	} else if j.hasDurations() && j.objective == leastPenalty {
		margin = plain.cost / 10
	}
	return s.failure == "" && s.cost <= plain.cost+margin
}

// related returns a test of whether a hard rule joins two nodes.
func (j *plainJob) related() func(a, b int) bool {
	if j.assignment != nil {
		return j.assignment.related
	}
	if s := j.shop; s != nil {
		return func(a, b int) bool {
			return s.Operations[a].Job == s.Operations[b].Job || s.Operations[a].Machine == s.Operations[b].Machine
		}
	}
	rules := j.rules.hardPairs()
	return func(a, b int) bool { return slices.ContainsFunc(rules[a], func(rule pair) bool { return rule.B == b }) }
}

// poorPlan gives a plain coloring twice the colors of the witness.
func (j *plainJob) poorPlan(witness plan) (plan, error) {
	if j.assignment != nil {
		return j.poor, nil
	}
	if j.shop != nil {
		return j.shop.poorPlan(), nil
	}
	rules := *j.rules
	if j.kind == unbounded {
		rules.Domains = sameDomains(len(witness), 1, 2*slices.Max(witness))
	}
	return rules.poorPlan()
}

func (d database) loadPlainColoring(ctx context.Context, instance string) (*plainJob, error) {
	graph, err := d.bench.graph(instance)
	if err != nil {
		return nil, err
	}
	p := &problem{Objective: fewestColors, Domains: sameDomains(graph.Nodes(), 1, graph.Nodes())}
	for u, v := range pairs(graph) {
		p.Pairs = append(p.Pairs, pair{A: u, B: v, Gap: 1, Hard: true})
	}
	if err := d.reset(ctx, graph.Nodes()); err != nil {
		return nil, err
	}
	return &plainJob{text: "nodes: {label: N, key: k}, conflicts: [{relationship: APART}]", objective: fewestColors, rules: p}, d.link(ctx, "APART", p.Pairs)
}

// record returns an instance's row in its family's table of records.
func (b *bench) record(family, instance string) (instances.Record, error) {
	records, err := b.folder.Table(family + "/best_known.csv")
	if err != nil {
		return nil, err
	}
	for _, record := range records {
		if record["instance"] == instance {
			return record, nil
		}
	}
	return nil, fmt.Errorf("%s/best_known.csv has no row for %s", family, instance)
}

func (d database) loadPlainTimetable(ctx context.Context, instance string) (*plainJob, error) {
	record, err := d.bench.record("toronto", instance)
	if err != nil {
		return nil, err
	}
	p, _, err := readToronto(d.bench.folder, instance, record.Int("periods"))
	if err != nil {
		return nil, err
	}
	text := timetableJob(fmt.Sprintf("{max: %d}", record.Int("periods")))
	return &plainJob{text: text, objective: leastPenalty, kind: upToMax, colors: p.Domains[0], rules: p}, d.loadTimetable(ctx, len(p.Domains), p.Groups)
}

func (d database) loadPlainRadioPlan(ctx context.Context, instance string) (*plainJob, error) {
	record, err := d.bench.record("celar", instance)
	if err != nil {
		return nil, err
	}
	links, err := d.bench.folder.CELAR(instance)
	if err != nil {
		return nil, err
	}
	p := newRadioProblem(links, record)
	text, err := d.loadRadioPlan(ctx, links, p)
	return &plainJob{text: text, objective: p.Objective, kind: listed, colors: distinct(slices.Concat(p.Domains...)), rules: p}, err
}

func (d database) loadPlainGSM(ctx context.Context, instance string) (*plainJob, error) {
	n, err := readGSM(d.bench.folder, instance)
	if err != nil {
		return nil, err
	}
	text, err := d.loadGSM(ctx, n)
	return &plainJob{text: text, objective: leastPenalty, kind: ranged, colors: numbers(n.lowest, n.highest), rules: &n.problem, interferences: n.interferences}, err
}

func (d database) loadPlainShop(ctx context.Context, instance string) (*plainJob, error) {
	s, err := readShop(d.bench.folder, instance)
	if err != nil {
		return nil, err
	}
	text, err := d.loadShop(ctx, s)
	return &plainJob{text: text, objective: lowestColors, shop: s}, err
}

func (d database) loadPlainDueDates(ctx context.Context, instance string) (*plainJob, error) {
	s, err := readShop(d.bench.folder, instance)
	if err != nil {
		return nil, err
	}
	s.addDueDates()
	text, err := d.loadShop(ctx, s)
	return &plainJob{text: text, objective: leastPenalty, shop: s}, err
}
