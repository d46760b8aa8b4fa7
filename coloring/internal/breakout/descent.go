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
	// best is the best solution that the lane knows, and base an equally good one that it has drifted to.
	best, base solution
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
		d.best, d.base, d.left, d.tries = best, best, 0, 0
	}
	for !d.s.suffices(d.best) && meter.Spend(1) {
		if d.left <= 0 && !d.start(meter) {
			continue
		}
		before := meter.Spent()
		solved := d.weighting.run(meter, d.left)
		if d.left -= meter.Spent() - before; solved {
			d.base, d.left = d.s.measure(d.weighting.values()), 0
			if d.s.after(d.best).metBy(d.base) {
				d.best, d.tries, d.stride = d.base, 0, min(2*d.stride, 1<<20)
			}
		} else if d.left <= 0 {
			d.stride = max(d.stride/4, 1)
		}
	}
}

// start sets the weighting going on a choice of colors, and reports whether each variable has a value among them.
func (d *descent) start(meter *sched.Meter) bool {
	l, aim, values := d.s.layout, d.s.after(d.best), d.base.values
	meter.Spend(20 * l.work)
	if values == nil {
		values = d.s.guess
	}
	if aim.highest < math.MaxInt32 {
		aim.highest -= d.stride - 1
	}
	colors := slices.DeleteFunc(slices.Clone(l.colors), func(color int32) bool { return color > aim.highest })
	if len(colors) > aim.maxUsed {
		// Which colors are open matters as much as how many, so after a failure every other try only trades some.
		if d.tries > 0 && aim.highest == math.MaxInt32 && d.random.Below(2) == 0 {
			aim.maxUsed++
		}
		colors = chooseColors(l, &d.random, colors, values, aim.maxUsed, d.tries > 0)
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
		d.left = luby(d.tries) * (firstCutoff*int64(l.work) + 10_000)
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
