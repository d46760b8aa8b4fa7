package shop

import (
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
)

// A lane's population shrinks from mostMembers to fewestMembers as the budget is spent. Two schedules are alike if their starts
// differ in the mean by less than a share of the makespan, which falls from widestLikeness to 0.
const mostMembers, fewestMembers, widestLikeness = 300, 20, 0.04

// A project of up to maxBredTasks tasks has time for enough generations.
const maxBredTasks = 600

// A population breeds the lists of a project, whose tasks take several units of its resources. A child keeps a stretch of time in
// which one parent does much work, and orders the rest as the other does (Debels and Vanhoucke, 2007).
type population struct {
	*annealing
	breeders []*breeder
	// work holds what each task takes of all resources, as parts of their capacities.
	work []float64
	// firstEnd is the makespan of the schedule that it began with.
	firstEnd int
	// priced holds the lags that its model leaves out. A member pays for exceeding them, and is then no record.
	priced []maxLag
}

type breeder struct {
	*annealingLane
	members []bred
}

type bred struct {
	starts []int
	score  score
}

// breeds reports whether the model is such a project.
func (m *Model) breeds() bool {
	loaded := 0
	for _, uses := range m.uses {
		if slices.ContainsFunc(uses, func(u use) bool { return u.demand > 1 }) {
			loaded++
		}
	}
	return m.problem.Durations != nil && 2*loaded > len(m.uses) && len(m.tasks) <= maxBredTasks &&
		(m.problem.MaxChanges == nil || m.problem.MostMayChange())
}

// newPopulation starts from a valid schedule.
func (m *Model) newPopulation(g goal, starts []int, pool sched.Pool, seed uint64) *population {
	m, priced := m.withoutFewLags()
	p := &population{priced: priced, annealing: m.newAnnealing(g, starts, pool, seed), breeders: make([]*breeder, pool.Lanes), work: make([]float64, len(starts))}
	p.waits, p.backward, p.firstEnd = false, m.newMirror(starts), m.makespan(starts)
	for node, uses := range m.uses {
		for _, u := range uses {
			p.work[node] += u.demand / m.resources[u.resource].capacity
		}
	}
	return p
}

// Advance does a round of work, once a part of the budget is spent. It returns a better valid schedule than any before, or nil.
func (p *population) Advance(work int64, spent float64) (better []int) {
	p.pool.Each(len(p.breeders), work, func(i int, meter *sched.Meter) {
		whole := p.pool.Limit.Meter(sched.Unlimited)
		if p.breeders[i] == nil {
			p.breeders[i] = &breeder{annealingLane: p.newLane(rng.New(p.seed, uint64(i)), whole)}
			if b := p.breeders[i]; excessOver(p.priced, b.starts) > 0 {
				b.lowest = worstScore
			}
			p.breeders[i].schedule.pack(p.firstEnd)
			p.breeders[i].reversed.pack(p.firstEnd)
		}
		for b, before := p.breeders[i], int64(0); meter.Spend(int(whole.Spent() - before)); {
			before = whole.Spent()
			p.breed(b, spent, whole)
		}
	})
	for _, b := range p.breeders {
		if b.lowest.overrun == 0 && b.lowest.below(p.least) {
			p.best, p.least = slices.Clone(b.record), b.lowest
			better = p.best
		}
	}
	return better
}

func (p *population) breed(b *breeder, spent float64, meter *sched.Meter) {
	size := mostMembers - int(spent*float64(mostMembers-fewestMembers))
	end := ownEnd
	if len(b.members) < size {
		b.drawList()
	} else {
		// Where a child is a little too long for one day, it spills into all that follow. Shifted toward that end, it would leave
		// its last days as loose as they are. So it has to fill them as its father does, or a little better.
		father := b.parent()
		b.cross(father, b.parent(), p.work)
		end = b.makespan(father) - b.random.Below(2)
	}
	for range b.random.Below(3) {
		at := b.random.Below(len(b.tasks))
		low, high := b.moveRange(at)
		b.shift(at, low+b.random.Below(high-low+1))
	}
	child := bred{score: b.buildTrial(end, meter), starts: b.schedule.start}
	if child.score == worstScore {
		return
	}
	excess := excessOver(p.priced, child.starts)
	if excess == 0 && child.score.below(b.lowest) {
		b.lowest, b.record = child.score, append(b.record[:0], child.starts...)
	}
	distance := widestLikeness * (1 - spent) * child.score.cost * float64(len(child.starts))
	// The conversions of products in this file keep arm64 from fusing them with sums, which would break ties in another way.
	weight := 1 + float64(2*min(1, 4*(1-spent))*p.postponed(child.starts))
	child.score.cost = float64(child.score.cost*weight) + float64(excess)
	b.admit(child, size, distance)
	meter.Spend(len(b.members) * len(child.starts) / 4)
}

func (m *Model) boundariesWithin(makespan int) []int32 {
	count, _ := slices.BinarySearchFunc(m.problem.Boundaries, makespan, func(boundary int32, end int) int { return m.time(boundary) - end })
	return m.problem.Boundaries[:count]
}

// postponed returns the part of the work that starts beyond a boundary, in the mean over those within a schedule. A fuller day
// shortens the schedule only once the days after it have made use of that, so until late in the search it counts by itself.
func (p *population) postponed(starts []int) float64 {
	boundaries := p.boundariesWithin(p.firstEnd)
	total, late := 0.0, 0.0
	for node := 0; node < len(starts) && len(boundaries) > 0; node++ {
		work := float64(p.work[node] * float64(p.duration[node]))
		day, _ := slices.BinarySearchFunc(boundaries, starts[node]+1, func(boundary int32, after int) int { return p.time(boundary) - after })
		total, late = total+work, late+float64(work*float64(day))
	}
	if late == 0 {
		return 0
	}
	return late / total / float64(len(boundaries))
}

// drawList makes the trial the lane's first schedule with much noise in it.
func (b *breeder) drawList() {
	noise := 1 + b.makespan(b.starts)/(1+b.random.Below(3))
	for node, start := range b.starts {
		b.keys[node] = start + b.random.Below(noise)
	}
	b.trial.order = b.orderBy(b.keys, b.trial.order)
}

// parent returns the better of two members.
func (b *breeder) parent() []int {
	first, second := b.members[b.random.Below(len(b.members))], b.members[b.random.Below(len(b.members))]
	if second.score.below(first.score) {
		return second.starts
	}
	return first.starts
}

// cross makes the trial a child. Its stretch is the busiest of a few that are drawn.
func (b *breeder) cross(father, mother []int, work []float64) {
	const draws = 4
	span := b.makespan(father)
	length, from, most := span/4+b.random.Below(span/2+1), 0, -1.0
	for range draws {
		first, done := b.random.Below(span-length+1), 0.0
		for node, start := range father {
			done += float64(work[node] * float64(max(min(start+b.duration[node], first+length)-max(start, first), 0)))
		}
		if done > most {
			from, most = first, done
		}
	}
	far := 2 * (span + b.makespan(mother))
	for node, start := range father {
		switch {
		case start+b.duration[node] <= from:
			b.keys[node] = mother[node] - far
		case start >= from+length:
			b.keys[node] = mother[node] + far
		default:
			b.keys[node] = start
		}
	}
	b.trial.order = b.orderBy(b.keys, b.trial.order)
}

// admit lets a child take the place of the first member that is within a distance, or else of the worst, if it is no worse.
func (b *breeder) admit(child bred, size int, distance float64) {
	worst := 0
	for i, member := range b.members {
		if b.members[worst].score.below(member.score) {
			worst = i
		}
	}
	if len(b.members) > size {
		b.members = slices.Delete(b.members, worst, worst+1)
		return
	}
	if len(b.members) < size {
		b.members = append(b.members, bred{slices.Clone(child.starts), child.score})
		return
	}
	if b.members[worst].score.below(child.score) {
		return
	}
	if alike := slices.IndexFunc(b.members, func(member bred) bool { return within(member.starts, child.starts, int(distance)) }); alike >= 0 {
		worst = alike
	}
	if rival := &b.members[worst]; !rival.score.below(child.score) {
		rival.starts, rival.score = append(rival.starts[:0], child.starts...), child.score
	}
}

// within reports whether the starts of two schedules differ by at most a distance in all.
func within(a, b []int, distance int) bool {
	for node, start := range a {
		if distance -= max(start-b[node], b[node]-start); distance < 0 {
			return false
		}
	}
	return true
}
