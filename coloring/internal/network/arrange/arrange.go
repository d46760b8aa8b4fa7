package arrange

import (
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/lists"
	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

const (
	// The annealing cools from firstTemperature to lastTemperature, in faults. It tries each class in each place about sweeps
	// times, if the task's work allows.
	firstTemperature, lastTemperature, sweeps = 0.8, 0.1, 50
	// coolEvery is the number of swaps that are tried at one temperature.
	coolEvery = 32
)

// A Task is a coloring to arrange.
type Task struct {
	// Classes holds each node's class, from 1. Nodes that must differ are in different classes, and those that must have one
	// color in the same.
	Classes []int32
	// Colors lists the first colors to choose from, in increasing order. If they are too few, the last classes get none.
	Colors []int32
	// Highest is the last color that a node may occupy.
	Highest int32
	// Work bounds the annealing.
	Work int64
}

// An arrangement is the state of one task.
type arrangement struct {
	*Rules
	Task
	random *rng.Source
	// classes is indexed by their numbers. Entry 0 has no rules, and stands in for a color that is not in use.
	classes []class
	// classAt holds the class of each place, which is an index in Colors.
	classAt    []int32
	meanWeight float64
	faults     float64
	// excess holds that of each quota, and plan the colors of the nodes of the one that was last looked at.
	excess []float64
	plan   []int32
	// replaced holds the excess that the last swap changed.
	replaced []quotaExcess
}

type quotaExcess struct {
	quota  int32
	excess float64
}

// Arrange returns a color for each node, and about how many faults that leaves. It uses the lowest colors unless others
// leave fewer. The plan is nil if the meter stops before there is one.
func (r *Rules) Arrange(meter *sched.Meter, random *rng.Source, task Task) (plan []int32, faults float64) {
	a := &arrangement{
		Rules: r, Task: task, random: random, classes: make([]class, slices.Max(task.Classes)+1), classAt: make([]int32, len(task.Colors)),
		excess: make([]float64, len(r.problem.Quotas)), plan: make([]int32, len(task.Classes)),
	}
	if !meter.Spend(30*len(a.Colors)) || !a.gather(meter) {
		return nil, math.Inf(1)
	}
	a.match()
	a.countFaults()
	all := lists.Identity[int32](len(a.Colors))
	inUse := slices.DeleteFunc(slices.Clone(all), func(place int32) bool { return a.classAt[place] == 0 })
	a.anneal(meter, inUse)
	if narrow := a.faults; len(inUse) < len(all) {
		if a.anneal(meter, all); a.faults < narrow {
			a.closeHoles(meter)
		}
	}
	for node, number := range a.Classes {
		a.plan[node] = a.classes[number].color
	}
	return a.plan, a.faults
}

// countFaults works out the faults and each quota's excess afresh.
func (a *arrangement) countFaults() {
	a.faults = 0
	for number := range a.classes {
		if c := &a.classes[number]; c.color != 0 {
			a.faults += (a.faultsOf(c) + a.ownFaults(c)) / 2 // each pair is met from both ends
		}
	}
	for index := range a.excess {
		a.excess[index] = a.excessOf(int32(index))
		a.faults += a.excess[index]
	}
}

// anneal swaps classes among some places, and leaves the first arrangement with the fewest faults.
func (a *arrangement) anneal(meter *sched.Meter, places []int32) {
	var bound []int32
	sweep := 0
	for number := range a.classes {
		if c := &a.classes[number]; c.color != 0 && a.isBound(c) {
			bound, sweep = append(bound, int32(number)), sweep+2*a.workOf(c)*len(places)
		}
	}
	if a.faults == 0 || bound == nil {
		return
	}
	best, fewest := a.colorsOfClasses(nil), a.faults
	began, work, temperature := meter.Spent(), min(a.Work, sweeps*int64(sweep)), 0.0
	for step := 0; fewest > 0 && meter.Spent()-began < work && !meter.Stopped(); step++ {
		if step%coolEvery == 0 {
			temperature = firstTemperature * math.Pow(lastTemperature/firstTemperature, float64(meter.Spent()-began)/float64(work))
		}
		number, place := bound[a.random.Below(len(bound))], places[a.random.Below(len(places))]
		if a.trySwap(meter, number, place, temperature*float64(a.random.Exponential())); a.faults < fewest {
			best, fewest = a.colorsOfClasses(best), a.faults
		}
	}
	clear(a.classAt)
	for number, color := range best {
		if a.classes[number].color = color; color != 0 {
			a.classAt[a.placeOf(color)] = int32(number)
		}
	}
	a.countFaults()
}

func (a *arrangement) colorsOfClasses(buffer []int32) []int32 {
	buffer = buffer[:0]
	for number := range a.classes {
		buffer = append(buffer, a.classes[number].color)
	}
	return buffer
}

func (a *arrangement) placeOf(color int32) int {
	place, _ := slices.BinarySearch(a.Colors, color)
	return place
}

// trySwap moves a class to a place, and the one that is there to its own, if that adds at most some faults. It reports
// whether it did.
func (a *arrangement) trySwap(meter *sched.Meter, number, place int32, mostAdded float64) bool {
	other := a.classAt[place]
	c, d := &a.classes[number], &a.classes[other]
	if meter.Spend(a.workOf(c) + a.workOf(d)); other == number {
		return false
	}
	// One class is without a color while the other is priced, so that the pairs between them count once.
	own, theirs := c.color, d.color
	added := -a.faultsOf(c)
	if c.color = 0; other != 0 {
		added -= a.faultsOf(d)
		d.color = own
		added += a.faultsOf(d)
	}
	c.color, a.replaced = a.Colors[place], a.replaced[:0]
	if added += a.faultsOf(c) + a.updateQuotas(c.quotas) + a.updateQuotas(d.quotas); added <= mostAdded {
		a.classAt[place], a.classAt[a.placeOf(own)], a.faults = number, other, a.faults+added
		return true
	}
	c.color, d.color = own, theirs
	for _, old := range slices.Backward(a.replaced) {
		a.excess[old.quota] = old.excess
	}
	return false
}

// updateQuotas brings the excess of some quotas up to date, and returns by how much it rose.
func (a *arrangement) updateQuotas(quotas []int32) (added float64) {
	for _, quota := range quotas {
		old := a.excess[quota]
		a.excess[quota], a.replaced = a.excessOf(quota), append(a.replaced, quotaExcess{quota, old})
		added += a.excess[quota] - old
	}
	return added
}

// closeHoles moves each class in turn to the lowest free color that adds no fault.
func (a *arrangement) closeHoles(meter *sched.Meter) {
	end := meter.Spent() + a.Work
	for from, number := range a.classAt {
		for place := int32(0); number != 0 && int(place) < from && meter.Spent() < end && meter.Spend(1); place++ {
			if a.classAt[place] == 0 && a.trySwap(meter, number, place, 0) {
				break
			}
		}
	}
}
