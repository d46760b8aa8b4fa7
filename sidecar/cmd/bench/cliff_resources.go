package main

import (
	"context"
	"time"
)

// An assignment is a problem whose plans have resources beside their colors, or whose nodes take several units.
type assignment interface {
	verifier
	// columns names what a plan holds after all the colors: for each column, the value of every node.
	columns() []string
	// last returns the last color that a node occupies, and due the last that it should.
	last(p plan, node int) int
	due(node int) (color int, has bool)
	// related reports whether a hard rule joins two nodes.
	related(a, b int) bool
}

// absent stands in a plan for a resource that a node does not have.
const absent = -1

func columnsOf(p verifier) []string {
	if v, isVariant := p.(*variant); isVariant {
		p = v.verifier()
	}
	if a, assigns := p.(assignment); assigns {
		return a.columns()
	}
	return nil
}

// unpriced judges plans whose report leaves penalties out.
type unpriced struct{ assignment }

func (unpriced) confirm(report, int) error { return nil }

// loadPlainExams has ssld find the poor plan, for a job that leaves out all penalties but those of the periods.
func (d database) loadPlainExams(ctx context.Context, instance string) (*plainJob, error) {
	read, err := d.bench.folder.Exams(instance)
	if err != nil {
		return nil, err
	}
	s := newRoomedSession(read)
	if err := d.loadRoomedSession(ctx, s); err != nil {
		return nil, err
	}
	poor, err := d.solve(ctx, unpriced{s}, s.rules()+", penalties: {periods: {color: penalty}}", 1, timeLimit(time.Second))
	return &plainJob{text: s.job(), objective: leastPenalty, kind: slotNodes, colors: numbers(1, len(s.Periods)), assignment: s, poor: poor.plan}, err
}

func (d database) loadPlainFlexibleShop(ctx context.Context, instance string) (*plainJob, error) {
	w, err := readFlexibleShop(d.bench.folder, instance)
	if err != nil {
		return nil, err
	}
	return w.plainJob(lowestColors), d.loadWorkshop(ctx, w)
}

func (d database) loadPlainStaffedShop(ctx context.Context, instance string) (*plainJob, error) {
	w, err := readFlexibleShop(d.bench.folder, instance)
	if err != nil {
		return nil, err
	}
	w.staff()
	return w.plainJob(leastPenalty), d.loadWorkshop(ctx, w)
}

func (d database) loadPlainProject(ctx context.Context, instance string) (*plainJob, error) {
	w, err := readProject(d.bench.folder, instance)
	if err != nil {
		return nil, err
	}
	return w.plainJob(lowestColors), d.loadWorkshop(ctx, w)
}

func (w *workshop) plainJob(o objective) *plainJob {
	return &plainJob{text: w.job(), objective: o, assignment: w, poor: w.poorPlan()}
}
