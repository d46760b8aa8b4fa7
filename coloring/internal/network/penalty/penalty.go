// Package penalty lowers the penalty of a valid plan, by whichever search suits the network.
package penalty

import (
	"math"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/network"
	"github.com/ssld/ssld/coloring/internal/network/anneal"
	"github.com/ssld/ssld/coloring/internal/network/heatbath"
	"github.com/ssld/ssld/coloring/internal/network/kempe"
	"github.com/ssld/ssld/coloring/internal/network/recombine"
)

// Settings say how long to search, and with what.
type Settings struct {
	// Pool's limit should have a deadline unless Rounds is set, since the searches spread their cooling over the budget.
	Pool sched.Pool
	// Rounds, if positive, bounds the search in counted work: slices of a few milliseconds on each lane.
	Rounds int
	Seed   uint64
	// Bound is a penalty that no plan is below. The search ends when it meets it.
	Bound float64
	// Improved, if set, is called on the caller's goroutine with better plans, about a hundred times at most. It must
	// not change them.
	Improved func(values []int32, penalty float64, source string)
}

// A Result is a valid plan.
type Result struct {
	Values  []int32
	Penalty float64
	// Rounds counts the work done.
	Rounds int
}

const (
	// trialShare is the part of the budget that each of two searches gets to show which suits the network.
	trialShare = 0.06
	// reportEvery is the part of the budget between two exact looks at the best plan.
	reportEvery = 0.01
)

// Minimize returns a plan that is no worse than the start, which must be valid and have a value for every variable.
func Minimize(n *network.Network, start []int32, settings Settings) Result {
	s := &search{Settings: settings, net: n, best: Result{Values: start, Penalty: n.Penalty(start)}}
	s.horizon, s.slice = sched.NewHorizon(s.Pool.Limit, s.Rounds), sched.Slice(n.Size())
	if !s.over() {
		s.descend()
	}
	if !s.over() {
		s.choose()
	}
	s.best.Rounds = s.horizon.Rounds
	return s.best
}

type search struct {
	Settings
	net     *network.Network
	horizon *sched.Horizon
	slice   int64
	best    Result
}

// descend takes the single moves that gain at once, such as to a color that a node prefers. It needs no tables, so a
// budget that is too short for those gets this much.
func (s *search) descend() {
	if s.net.SoftGroups.Any() && s.net.Stored == nil { // a limit on changes is not to be spent on the first variables
		state := s.net.NewState(s.best.Values)
		state.SpreadGroups(s.Pool.Limit.Share(0.5).Meter(sched.Unlimited))
		s.offer(state.Value, "descent")
	}
	lane := anneal.NewLane(s.net, rng.New(s.Seed, 0))
	lane.Load(s.best.Values, s.best.Penalty)
	lane.Run(s.Pool.Limit.Share(0.1).Meter(s.slice), 0)
	s.offer(lane.Values(), "descent")
}

// choose runs the Kempe search on a network whose hard rules block single moves. On any other, annealing and
// recombination each get a trial, and the better one the rest.
func (s *search) choose() {
	annealing := s.newAnnealing()
	var tables *recombine.Tables
	if !annealing.byChains || annealing.net != s.net {
		tables = recombine.NewTables(s.setupMeter(), s.net, s.best.Penalty)
	}
	switch {
	case tables != nil:
		population := tables.NewSearch(s.best.Values, s.Pool, s.Seed)
		recombined := s.recombine(population, trialShare)
		if annealing.net != s.net { // around the places that recombination has found for the tied nodes
			annealing = s.newAnnealing()
		}
		if annealing.run(s.horizon.Spent()+trialShare) >= recombined {
			s.recombine(population, 1)
			return
		}
	case annealing.net != s.net: // single moves find places for the tied nodes first
		s.singleMoves().run(3 * trialShare)
		annealing = s.newAnnealing()
	}
	annealing.run(1)
}

// newAnnealing uses the Kempe search where hard rules block single moves, or a limit on the colors leaves only whole classes
// to move. Elsewhere the heat bath is faster. Kempe chains move a variable from one color to another, so they leave the
// nodes of any other tie where the best plan has them, as long as they are few.
func (s *search) newAnnealing() *annealing {
	net, frozen := s.net.FreezeMixed(s.net.Plan(s.best.Values))
	if frozen == 0 {
		net = s.net
	}
	byChains := kempe.MostlyHard(net)
	if !byChains && net.MaxColors == 0 {
		if bath := s.heatBath(); bath != nil {
			return bath
		}
	}
	if 4*frozen <= len(net.VariableOf) {
		if tables := kempe.NewTables(s.setupMeter(), net); tables != nil {
			newLane := func(r rng.Source) lane { return tables.NewLane(r) }
			return &annealing{search: s, net: net, source: "kempe", newLane: newLane, byChains: byChains}
		}
	}
	return s.singleMoves()
}

// heatBath returns nil if the network is too large for its tables.
func (s *search) heatBath() *annealing {
	tables := heatbath.NewTables(s.setupMeter(), s.net)
	if tables == nil {
		return nil
	}
	return &annealing{search: s, net: s.net, source: "heat bath", newLane: func(r rng.Source) lane { return tables.NewLane(r) }}
}

// singleMoves anneals any network.
func (s *search) singleMoves() *annealing {
	if bath := s.heatBath(); bath != nil {
		return bath
	}
	return &annealing{search: s, net: s.net, source: "annealing", newLane: func(r rng.Source) lane { return anneal.NewLane(s.net, r) }}
}

func (s *search) setupMeter() *sched.Meter { return s.Pool.Limit.Share(0.3).Meter(sched.Unlimited) }

func (s *search) over() bool { return s.best.Penalty <= s.Bound || s.horizon.Spent() >= 1 }

// offer keeps a valid plan if it is the best, and returns its exact penalty.
func (s *search) offer(values []int32, source string) float64 {
	penalty := s.net.Penalty(values)
	if penalty < s.best.Penalty {
		if s.best.Values, s.best.Penalty = values, penalty; s.Improved != nil {
			s.Improved(values, penalty, source)
		}
	}
	return penalty
}

// recombine goes on until a part of the budget is spent, and returns the population's least penalty.
func (s *search) recombine(population *recombine.Search, until float64) float64 {
	began, firstRound, reported, offered := s.horizon.Spent(), s.horizon.Rounds, 0.0, math.Inf(1)
	for spent := began; spent < until && !s.over(); spent = s.horizon.Spent() {
		population.Advance(s.slice, float64(s.horizon.Rounds-firstRound)*(1-spent)/max(spent-began, 1e-9))
		s.horizon.Rounds++
		if values, penalty := population.Best(); penalty < offered && (spent >= reported || penalty <= s.Bound) {
			s.offer(values, "recombination")
			reported, offered = spent+reportEvery, penalty
		}
	}
	values, _ := population.Best()
	s.offer(values, "recombination")
	return population.Bred()
}
