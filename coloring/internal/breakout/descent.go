package breakout

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ssld/ssld/coloring/internal/rng"
	"github.com/ssld/ssld/coloring/internal/sched"
)

// A descent is one lane: it chooses the open colors for the next goal, and lets the weighting try them for a while.
type descent struct {
	_         sched.Padding
	s         *Search
	weighting *weighting
	random    rng.Source
	// best is the best solution that the lane knows.
	best solution
	// miss is where the most promising try since then has ended, and missedBy how near it came.
	miss       []int32
	missedBy   float64
	conflicted []int32
	// tries counts the choices of colors since best, and left is the work that remains for the last.
	tries int
	left  int64
	// stride is how far the highest color is lowered at once. It grows while that succeeds.
	stride int32
	_      sched.Padding
}

// run reads the Search, which does not change while lanes run, and leaves what it finds in d.best.
func (d *descent) run(meter *sched.Meter) {
	if best := d.s.best; best.values != nil && d.s.after(d.best).metBy(best) {
		d.best, d.miss, d.left, d.tries = best, nil, 0, 0
	}
	for !d.s.suffices(d.best) && meter.Spend(1) {
		if d.left <= 0 && !d.start(meter) {
			continue
		}
		before := meter.Spent()
		solved := d.weighting.run(meter, d.left)
		if d.left -= meter.Spent() - before; solved {
			d.best, d.miss, d.left, d.tries, d.stride = d.s.measure(d.weighting.values()), nil, 0, 0, min(2*d.stride, 1<<20)
		} else if d.left <= 0 {
			d.noteMiss()
			d.stride = max(d.stride/4, 1)
		}
	}
}

// noteMiss keeps a failed try if it came as near as the one before. That standard slips with every try, so that the lane
// does not stay with one choice of colors that was lucky.
func (d *descent) noteMiss() {
	slip := SLIP
	if d.missedBy *= slip; d.miss == nil || float64(d.weighting.fewest) <= d.missedBy {
		d.miss, d.missedBy = d.weighting.values(), float64(d.weighting.fewest)
		d.conflicted = append(d.conflicted[:0], d.weighting.conflicted...)
	}
}

// start sets the weighting going on a choice of colors, and reports whether each variable has a value among them.
func (d *descent) start(meter *sched.Meter) bool {
	l, aim, values := d.s.layout, d.s.after(d.best), d.best.values
	meter.Spend(20 * l.work)
	if d.miss != nil {
		values = d.miss
	} else if values == nil {
		values = d.s.guess
	}
	if aim.highest < math.MaxInt32 {
		aim.highest -= d.stride - 1
	}
	colors := slices.DeleteFunc(slices.Clone(l.colors), func(color int32) bool { return color > aim.highest })
	if len(colors) > aim.maxUsed {
		// Which colors are open matters as much as how many, so after a failure most tries trade some of the nearest miss's.
		var wish []int32
		if d.miss != nil && len(d.conflicted) > 0 && d.random.Float() < WISH {
			wish = d.weighting.cheapestClosed(l.VariableOf[d.conflicted[d.random.Below(len(d.conflicted))]], l.Plan(values))
		}
		colors = chooseColors(l, &d.random, colors, wish, values, aim.maxUsed, d.tries > 0 && d.random.Below(4) > 0)
	}
	d.tries++
	open := l.restrict(colors)
	if open == nil {
		d.stride = 1
		return false
	}
	// Setting out may take longer than a slice, and must not be cut short by it.
	setup := d.s.Pool.Limit.Meter(sched.Unlimited)
	started := d.weighting.start(setup, open, values, d.best.values == nil && d.tries == 1)
	if meter.Spend(int(setup.Spent())); started {
		d.left = luby(1+(d.tries-1)/int(LUBY)) * (int64(CUT)*int64(l.work) + 10_000)
	}
	return started
}

// firstCutoff is the work of the shortest try, for each node and arc.
const firstCutoff = 400

// luby returns the ith of 1, 1, 2, 1, 1, 2, 4, 1, …, which spends equal time on tries of every length (Luby, Sinclair and
// Zuckerman, 1993). Some goals need many choices of colors, and others one long search.
func luby(i int) int64 {
	for i&(i+1) != 0 {
		i -= 1<<(bits.Len(uint(i))-1) - 1
	}
	return int64(i+1) / 2
}
