package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/ssld/ssld/coloring/internal/core/rng"
	"github.com/ssld/ssld/coloring/internal/core/sched"
	"github.com/ssld/ssld/coloring/internal/core/spec"
)

// Finding places for the nodes that have none gets insertWork, and improving on the slide climbWork. Each ends after patiencePerNode
// tries without a gain for each node that it may move.
const insertWork, climbWork, patiencePerNode = 100_000_000, 160_000_000, 40

// A slide is the repair of a plan in real time. Its baseline keeps the order of work on each resource, and starts each node as
// soon from its stored start on as it can. A search then looks for a plan with no more changes that costs less.
type slide struct {
	*listLane
	limit  sched.Limit
	stored plan
	// loose lists the nodes that are new, or whose resources are gone or closed. They go where they cost least.
	loose []int32
	// keepsOrder marks the others.
	keepsOrder []bool
	// thaw is later than the stored start of each frozen node.
	thaw int
	// baseline has no starts until it is known.
	baseline    plan
	mostChanges int
}

// A merit ranks the schedules of a slide, by its fields in order.
type merit struct {
	overrun int
	// frozen counts the frozen nodes that have moved, or once there is a baseline, that have moved further than there.
	frozen int
	// excess is by how many the changes outnumber the baseline's.
	excess         int
	cost           float64
	changes, shift int
}

var worstMerit = merit{overrun: never}

func (a merit) compareCost(b merit) int {
	if math.Abs(a.cost-b.cost) <= 1e3*spec.Rounding*b.cost {
		return 0
	}
	return cmp.Compare(a.cost, b.cost)
}

func (a merit) compare(b merit) int {
	return cmp.Or(a.overrun-b.overrun, a.frozen-b.frozen, a.excess-b.excess, a.compareCost(b), a.changes-b.changes, a.shift-b.shift)
}

// repairInTime is Repair under a clock.
func (m *Model) repairInTime(stored spec.Plan, settings RepairSettings) (spec.Plan, bool) {
	g := goal{spec.Span, m.last, m.problem.ColorLimit()}
	if m.problem.Objective == spec.LeastPenalty {
		g.objective = spec.LeastPenalty
	}
	s := &slide{listLane: m.newListLane(g, nil, rng.New(settings.Seed, 0), nil), limit: settings.Limit, stored: m.planOf(stored), mostChanges: never}
	s.findLoose()
	slid := s.insertLoose()
	if slid == worstMerit {
		return spec.Plan{}, false
	}
	best := &s.baseline
	if best.copyFrom(&s.now); slid.overrun == 0 {
		s.mostChanges = slid.changes
	}
	climbed := s.climb(slid)
	if climbed.overrun == 0 && (slid.overrun > 0 || climbed.frozen+climbed.excess == 0 && cmp.Or(climbed.compareCost(slid), climbed.changes-slid.changes) < 0) {
		best = &s.now
	} else if slid.overrun > 0 {
		return spec.Plan{}, false
	}
	return m.Toward(m.export(best), stored), true
}

func (s *slide) findLoose() {
	s.keepsOrder = make([]bool, s.nodes)
	for _, node := range s.order {
		start, parts := s.stored.start[node], s.partsIn(s.stored.parts, node)
		if s.clock.IsFrozen(node) {
			s.thaw = max(s.thaw, start+1)
		}
		loose := start == 0
		for i := 0; i < len(s.kinds) && !loose; i++ {
			k := &s.kinds[i]
			resource := parts[k.offset].resource
			loose = resource == 0 && !k.exempt(node) || resource != 0 && k.Calendars != nil && s.isClosedFor(node, k.resources[resource].calendar, start)
		}
		if s.keepsOrder[node] = !loose || s.started(node); !s.keepsOrder[node] {
			s.loose = append(s.loose, node)
		}
	}
}

// insertLoose makes the current list that of the baseline, and returns its merit.
func (s *slide) insertLoose() merit {
	s.inOrder = s.newQueue(s.keepsOrder)
	defer func() { s.inOrder = nil }()
	heads, latest := s.heads(), s.latestStarts(s.dueStarts())
	best, keys := worstMerit, []int(nil)
	try := func(tried []int, wishing bool, meter *sched.Meter) bool {
		s.listAround(tried, wishing)
		reached, built := s.judge(meter)
		better := reached.compare(best) < 0
		if better {
			best, keys = reached, tried
			s.accept(built)
		}
		return better
	}
	wishing := true
	for i, keyOf := range []func(node int32) int{
		func(node int32) int { return cmp.Or(s.stored.start[node], never/2+heads[node]) },
		func(node int32) int { return cmp.Or(s.stored.start[node], min(latest[node], never/2+heads[node])) },
		func(node int32) int { return cmp.Or(s.stored.start[node], heads[node]) },
	} {
		tried := slices.Clone(s.stored.start)
		for _, node := range s.loose {
			tried[node] = keyOf(node)
		}
		for j, wishes := range []bool{true, false} {
			if (i+j == 0 || s.loose != nil) && try(tried, wishes, sched.Limit{}.Meter(sched.Unlimited)) {
				wishing = wishes
			}
		}
	}
	chains, _ := s.chains()
	meter := s.limit.Meter(insertWork)
	for idle := 0; best != worstMerit && idle < patiencePerNode*len(s.loose) && meter.Spend(s.takeWork()+40*int(s.nodes)); idle++ {
		if try(s.moveLoose(keys, chains), wishing, meter) {
			idle = 0
		}
	}
	return best
}

// moveLoose returns other keys for one loose node, or for those of its chain from it on.
func (s *slide) moveLoose(keys []int, chains []int32) []int {
	keys = slices.Clone(keys)
	first := s.random.Below(len(s.loose))
	reach := max(s.now.span()-s.firstRelease(), s.unit) >> s.random.Below(8)
	shift, whole := s.random.Below(2*reach+1)-reach, s.random.Below(2) == 0
	for i, node := range s.loose[first:] {
		if i == 0 || whole && chains[node] == chains[s.loose[first]] {
			keys[node] = s.now.start[node] + shift
		}
	}
	return keys
}

// listAround makes the trial the stored plan, with the loose nodes at some keys. They come after all frozen nodes that need not
// wait for them, and so push none. Unless they are wishing, they take the resources on which they end first.
func (s *slide) listAround(keys []int, wishing bool) {
	keys = slices.Clone(keys)
	for _, node := range slices.Backward(s.loose) {
		for _, a := range s.after[node] {
			if s.stored.start[node] == 0 && !s.started(a.node) {
				keys[node] = min(keys[node], keys[a.node])
			}
		}
		keys[node] = max(keys[node], s.thaw)
	}
	for _, node := range s.order {
		for _, a := range s.before[node] {
			keys[node] = max(keys[node], keys[a.node])
		}
	}
	s.trial = s.listBy(keys)
	copy(s.trial.wait, s.stored.start)
	copy(s.trial.wishes, s.stored.parts)
	for _, node := range s.loose {
		for _, i := range s.leading {
			if !wishing {
				clear(s.kinds[i].of(s.partsIn(s.trial.wishes, node)))
			}
		}
	}
}

// judge builds the trial.
func (s *slide) judge(meter *sched.Meter) (merit, score) {
	built := s.build(&s.trial, math.Inf(1), meter)
	if built == worstScore {
		return worstMerit, built
	}
	m := merit{overrun: built.overrun, cost: built.cost}
	for node := range s.nodes {
		if s.stored.start[node] == 0 || s.started(node) || s.distance(node, &s.stored) == (distance{}) {
			continue
		}
		m.changes, m.shift = m.changes+1, m.shift+s.shiftIn(&s.plan, node)
		if s.clock.IsFrozen(node) && (s.baseline.start == nil || s.shiftIn(&s.plan, node) > s.shiftIn(&s.baseline, node) ||
			s.distance(node, &s.baseline).resources > 0 && s.distance(node, &s.stored).resources > 0) {
			m.frozen++
		}
	}
	m.excess, s.work = max(m.changes-s.mostChanges, 0), s.work+20*int(s.nodes)
	return m, built
}

func (s *slide) shiftIn(p *plan, node int32) int {
	return max(p.start[node]-s.stored.start[node], s.stored.start[node]-p.start[node])
}

// climb makes the moves of a list annealing, about the nodes that have changed as well as those that cost, and takes each that is no
// worse. It returns the merit of the current list.
func (s *slide) climb(slid merit) merit {
	if slid.overrun == 0 && slid.changes == 0 {
		return slid
	}
	best, meter := worstMerit, s.limit.Meter(climbWork)
	for idle := 0; idle < patiencePerNode*(len(s.culprits)+4) && meter.Spend(s.takeWork()+5*int(s.nodes)); idle++ {
		s.trial.copyFrom(&s.current)
		for more := best != worstMerit; more; more = s.random.Below(3) == 0 {
			s.proposeNearStored()
		}
		reached, built := s.judge(meter)
		if order := reached.compare(best); order <= 0 && reached != worstMerit {
			if best = reached; order < 0 {
				idle = 0
			}
			s.accept(built)
			s.addChanged()
		}
	}
	return best
}

func (s *slide) addChanged() {
	for node := range s.nodes {
		if !s.started(node) && s.stored.start[node] != 0 && s.distance(node, &s.stored) != (distance{}) {
			s.culprits = append(s.culprits, node)
		}
	}
}

// proposeNearStored is propose, or else gives a node that has changed its stored place in the list and its stored resources back.
func (s *slide) proposeNearStored() {
	node := s.drawNode()
	if start := s.stored.start[node]; start == 0 || s.distanceIn(&s.now, node, &s.stored) == (distance{}) || s.random.Below(5) > 0 {
		s.move(node)
		return
	}
	copy(s.partsIn(s.trial.wishes, node), s.partsIn(s.stored.parts, node))
	s.waitUntil(node, s.stored.start[node])
}
