package coloring

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"
)

// An Algorithm names a way to color.
type Algorithm string

const (
	// SSLDPlus starts as SSLD does, and spends the rest of the budget on a portfolio of stronger searches and on proofs.
	SSLDPlus Algorithm = "ssld-plus"
	// SSLD lets a semidefinite program pick the first color and DSATUR the rest, many times over.
	SSLD Algorithm = "ssld"
	// SSLDLovasz is SSLD on the Lovász embedding, which is slower and no better.
	SSLDLovasz Algorithm = "ssld-lovasz"
	// RandomOrder is SSLD with a random order in place of the embedding: the control that shows what the program adds.
	RandomOrder Algorithm = "random-order"
	// GISD makes a greedy independent set the first color, and lets DSATUR do the rest, once.
	GISD Algorithm = "gisd"
	// DSATUR is Brélaz's greedy algorithm, once.
	DSATUR Algorithm = "dsatur"
)

// Algorithms lists the algorithms, the default first.
func Algorithms() []Algorithm {
	return []Algorithm{SSLDPlus, SSLD, SSLDLovasz, RandomOrder, GISD, DSATUR}
}

// DefaultBudget is the budget of a solve that has neither a budget nor a number of attempts.
const DefaultBudget = 10 * time.Second

// MaxWorkers is the most workers that a solve accepts.
const MaxWorkers = 1024

// Options steer a solve. The zero value asks for the default algorithm on all cores for DefaultBudget.
type Options struct {
	Algorithm Algorithm
	// Budget is the time that the solve may take.
	Budget time.Duration
	// Attempts bounds the search of each component in counted work: rounding attempts, or for SSLDPlus, slices of a few
	// milliseconds. Unless a Budget or the context ends it first, the result then depends only on the problem, the
	// algorithm and the seed.
	Attempts int
	Seed     uint64
	// Workers is the number of cores to use; 0 means all.
	Workers int
	// Start is the coloring to beat, and is returned, holes and all, unless a better one is found. If it has a few faults,
	// a repair of it takes its place. Problem.With gives it its resources.
	Start Coloring
	// Progress, if set, is called whenever the colors or the bound improve. Calls never overlap, and the search waits
	// for each to return.
	Progress func(Progress)
	// FindCore spends some of what is left of the budget, once the problem is proved infeasible, on NoPlanError.Core.
	FindCore bool
}

// withDefaults checks the options and fills in what is missing.
func (o Options) withDefaults() (Options, error) {
	if o.Algorithm == "" {
		o.Algorithm = Algorithms()[0]
	}
	switch {
	case !slices.Contains(Algorithms(), o.Algorithm):
		return o, fmt.Errorf("unknown algorithm %q: use one of %v", o.Algorithm, Algorithms())
	case o.Budget < 0 || o.Attempts < 0:
		return o, errors.New("the budget and the attempts cannot be negative")
	case o.Workers < 0 || o.Workers > MaxWorkers:
		return o, fmt.Errorf("the workers must be from 1 to %d, or 0 for all cores", MaxWorkers)
	}
	if o.Budget == 0 && o.Attempts == 0 {
		o.Budget = DefaultBudget
	}
	if o.Workers == 0 {
		o.Workers = runtime.GOMAXPROCS(0)
	}
	return o, nil
}
