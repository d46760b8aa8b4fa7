package solver

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/assign"
	"github.com/ssld/ssld/coloring/internal/core/obstacle"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
	"github.com/ssld/ssld/coloring/internal/graph/repair"
)

// An assignRun is the run of a problem with resources or changeovers.
type assignRun struct {
	*run
	model *assign.Model
}

// Toward brings a valid plan of such a problem as near to a stored one as it can be without getting worse.
func Toward(p *spec.Problem, plan, stored spec.Plan) spec.Plan {
	return assign.NewModel(p).Toward(plan, stored)
}

// newAssignRun raises the bounds, and returns a contradiction that needs no search.
func (s *run) newAssignRun() (assignRun, *obstacle.Error) {
	p := s.problem
	if assign.Relaxes(p) {
		if err := s.findObstacle(); err != nil {
			return assignRun{}, err
		}
		s.boundByConstraints()
	} else if err := obstacle.FindCycle(p); err != nil {
		return assignRun{}, err
	}
	a := assignRun{s, assign.NewModel(p)}
	if p.Objective != spec.LeastPenalty {
		s.raiseBound(a.model.Bound(), "resources")
	}
	return a, a.model.Obstacle()
}

// given returns a coloring with its resources, and counts its faults.
func (s *run) given(colors []int32) (plan spec.Plan, faults int) {
	if colors == nil {
		return plan, 0
	}
	return spec.Plan{Colors: slices.Clone(colors), Assignment: s.problem.Assigned}, s.problem.Checker.Faults(colors)
}

func (s *run) solveWithResources(start []int32) ([]int32, *obstacle.Error) {
	p := s.problem
	if p.Nodes() == 0 {
		return []int32{}, nil
	}
	a, err := s.newAssignRun()
	if err != nil {
		return nil, err
	}
	plan, faults := s.given(start)
	if faults > 0 {
		// A plan that has only lost its resources, or never had any, keeps its colors as far as it can.
		colored, broken := len(start)-len(obstacle.Uncolored(start)), plan
		if plan = (spec.Plan{}); 2*colored > len(start) || a.model.Holding(broken) != a.model {
			plan = a.repair(s.limit.Share(0.2), broken)
		}
		if plan.Colors == nil {
			return a.searchAfresh(broken)
		}
	}
	a.model = a.model.Holding(plan)
	return a.search(plan)
}

// searchAfresh follows a repair that has failed. For half of the time, the frozen nodes that can stay where they are must.
func (a assignRun) searchAfresh(broken spec.Plan) ([]int32, *obstacle.Error) {
	if holding, whole := a.model.Holding(broken), a.limit; holding != a.model {
		a.limit = whole.Share(0.5)
		colors, err := assignRun{a.run, holding}.search(spec.Plan{})
		if a.limit = whole; err == nil {
			return colors, nil
		}
	}
	return a.search(spec.Plan{})
}

func (s *run) repairWithResources(stored []int32) ([]int32, *obstacle.Error) {
	p := s.problem
	a, err := s.newAssignRun()
	plan, faults := s.given(stored)
	if faults > 0 {
		if err != nil {
			return nil, err
		}
		broken := plan
		if plan = a.repair(s.limit, broken); plan.Colors == nil {
			if plan.Colors, err = a.searchAfresh(broken); err != nil {
				return nil, err
			}
			plan = a.model.Toward(spec.Plan{Colors: plan.Colors, Assignment: s.Assignment}, broken)
		}
	}
	if plan, err = a.withinChanges(plan); err != nil {
		return nil, err
	}
	cost, penalty := a.model.Measure(plan)
	a.improved(cost, penalty, "repair")
	if s.Assignment = plan.Assignment; p.Objective != spec.LeastPenalty {
		_ = a.boundByClique()
	}
	return plan.Colors, nil
}

// repair returns a plan without colors if it fails.
func (a assignRun) repair(limit sched.Limit, stored spec.Plan) spec.Plan {
	settings := assign.RepairSettings{Limit: limit, Seed: a.options.Seed, Slots: a.Route.Coloring == SlotsAndResources, MovesPerFault: repair.MovesPerFault}
	plan, _ := a.model.Repair(stored, settings)
	return plan
}

// withinChanges returns a plan without a fault if it keeps the limit on changes, and otherwise a repair of the stored plan that does.
func (a assignRun) withinChanges(plan spec.Plan) (spec.Plan, *obstacle.Error) {
	p := a.problem
	if p.MaxChanges == nil || plan.Colors != nil && a.model.Changes(plan) <= *p.MaxChanges {
		return plan, nil
	}
	if nearest := a.repair(a.limit.Share(0.3), a.model.Stored()); nearest.Colors != nil && (plan.Colors == nil || a.model.Changes(nearest) < a.model.Changes(plan)) {
		plan = nearest
	}
	if plan.Colors == nil || a.model.Changes(plan) <= *p.MaxChanges {
		return plan, nil
	}
	return plan, &obstacle.Error{Nearest: plan.Colors, Changes: a.model.Changes(plan), Limit: float64(*p.MaxChanges)}
}

// search takes a start that has no colors or no fault.
func (a assignRun) search(start spec.Plan) ([]int32, *obstacle.Error) {
	p := a.problem
	start, tooMany := a.withinChanges(start)
	if tooMany != nil {
		start = spec.Plan{}
	}
	if err := a.boundByClique(); err != nil {
		return nil, err
	}
	if a.LowerBound > a.costLimit {
		return nil, a.exhausted()
	}
	result := a.model.Solve(start, assign.Settings{
		Pool: a.pool(a.limit), Rounds: a.options.Attempts, Seed: a.options.Seed, Slots: a.Route.Coloring == SlotsAndResources,
		CostBound: a.LowerBound, PenaltyBound: a.PenaltyBound, Improved: a.improved,
	})
	switch a.Attempts += result.Rounds; {
	case result.Valid:
	case result.Proved:
		return nil, a.exhausted()
	case tooMany != nil:
		return nil, tooMany
	default:
		return nil, a.notFound(result.Colors, 0)
	}
	_, penalty := a.model.Measure(result.Plan)
	if result.Proved && p.Objective == spec.LeastPenalty {
		a.PenaltyBound = penalty
	} else if result.Proved {
		a.raiseBound(a.cost, "exact")
	}
	a.Assignment, a.PenaltyProved = result.Assignment, penalty <= a.PenaltyBound*(1+spec.Rounding)
	return result.Colors, nil
}

// boundByClique looks for one only briefly, and not at all in a shop, whose machines are its cliques.
func (a assignRun) boundByClique() *obstacle.Error {
	whole := a.limit
	defer func() { a.limit = whole }()
	if a.limit = whole.Share(0.05); a.Route.Coloring != SlotsAndResources {
		return nil
	}
	return a.run.boundByClique()
}

func (a assignRun) improved(cost int, penalty float64, source string) {
	step := Progress{Colors: cost, LowerBound: a.LowerBound, Penalty: penalty, Source: source}
	if a.cost = cost; a.problem.Objective == spec.LeastPenalty {
		step.LowerBound = a.wholePenaltyBound()
	}
	if a.options.Report != nil {
		a.options.Report(step)
	}
}
