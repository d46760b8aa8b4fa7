package coloring

import "time"

// Result is a valid coloring and what is known about it.
type Result struct {
	Coloring Coloring
	// Assignment holds the resources, if the problem has any.
	Assignment Assignment
	// Colors is the number of distinct colors in Coloring.
	Colors int
	// Cost is the value of the problem's objective: Colors, the highest color, or Penalty rounded down.
	Cost int
	// Penalty is the sum of the problem's penalties, which Problem.PenaltySums gives one by one.
	Penalty float64
	// LowerBound is a proved lower bound on the cost of any valid coloring.
	LowerBound int
	// Optimal reports that Cost meets LowerBound or, under LeastPenalty, that no valid coloring has a lower Penalty.
	Optimal bool
	// Clique is the largest set of nodes found that all conflict, and is at least as large as the graph's largest group.
	// Other proofs can lift LowerBound above its size.
	Clique []int
	Route  Route
	Stop   StopReason
	// Attempts counts the work done, as Options.Attempts does.
	Attempts int
	// Relaxation describes the last semidefinite program solved, if there was one.
	Relaxation *Relaxation
	// Trace lists the improvements, in order. Of a great many it keeps a sample, with the first and the last.
	Trace   []Progress
	Elapsed time.Duration
}

// Plan returns the Coloring with the Assignment.
func (r Result) Plan() Plan { return Plan{r.Coloring, r.Assignment} }

// measure fills in what follows from the Coloring and the LowerBound. Proved says that no penalty is lower.
func (r *Result) measure(problem Problem, proved bool) {
	r.Colors, r.Penalty = r.Coloring.Count(), problem.Penalty(r.Coloring)
	if problem.Objective() != LeastPenalty {
		r.Cost = problem.Cost(r.Coloring)
		r.Optimal = r.Cost == r.LowerBound
		return
	}
	if r.Cost, r.Optimal = wholePenalty(r.Penalty), proved || r.Penalty == 0; r.Optimal {
		r.LowerBound = r.Cost
	}
}

// A Route names the searches that a problem gets. It follows from the problem alone, and not from its stored plan, a start
// or the budget, and it is the same for Solve and Repair.
type Route struct {
	// Name is a short text for people to read, such as "graph", "network, then penalties" or "job shop".
	Name string
	// Feature is what in the problem decided it, such as "pinned", or "none".
	Feature string
}

// A StopReason says why a solve ended.
type StopReason string

// The reasons for which a solve ends.
const (
	StopOptimal  StopReason = "optimal"  // the colors met the lower bound
	StopBudget   StopReason = "budget"   // the time ran out
	StopCanceled StopReason = "canceled" // the context ended
	StopFinished StopReason = "finished" // the algorithm, or its attempts, ran to the end
)

// Progress is the state of a solve just after an improvement.
type Progress struct {
	Elapsed time.Duration
	// Colors is the cost of the best coloring or, under LeastPenalty, the number of its colors.
	Colors     int
	LowerBound int
	// Penalty is that of the best coloring. Under Count or Span it is 0 until the search turns to the penalties.
	Penalty float64
	// Source names the technique that made the improvement, for people to read.
	Source string
}

// appendToTrace drops every other entry of a trace that has grown too long.
func appendToTrace(trace []Progress, progress Progress) []Progress {
	const maxEntries = 4096
	if len(trace) == maxEntries {
		for i := range maxEntries / 2 {
			trace[i] = trace[2*i]
		}
		trace = trace[:maxEntries/2]
	}
	return append(trace, progress)
}

// Relaxation describes an approximate solution of a semidefinite program. Solves that only feed the rounding are
// loose, so Value is no bound on anything.
type Relaxation struct {
	Rank  int
	Value float64
	// Residual is the largest violation of a constraint; 0 would be feasible.
	Residual float64
}
