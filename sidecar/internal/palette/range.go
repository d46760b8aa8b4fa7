package palette

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ssld/ssld/sidecar"
)

// MaxRange is the most values that a range may have.
const MaxRange = 10_000_000

// maxUnits keeps every value of a grid, and every difference of two, exact in a float64.
const maxUnits = 1e15

// A grid is a range counted in units of its last decimal place, so that 88.1 and three steps of 0.2 are exactly the 88.7
// that a user would type. It computes its values, and so takes no memory for them.
type grid struct {
	first, step, scale float64
	size               int
}

func newGrid(r sidecar.Range) (grid, error) {
	if r.Step == 0 {
		r.Step = 1
	}
	g := grid{scale: math.Pow10(max(decimals(r.From), decimals(r.Step)))}
	g.first, g.step = math.Round(r.From*g.scale), math.Round(r.Step*g.scale)
	last := math.Round(r.To * g.scale)
	if last/g.scale > r.To {
		last--
	}
	switch size := math.Floor((last-g.first)/g.step) + 1; {
	case r.To < r.From || r.Step < 0:
		return grid{}, errors.New("a range counts upward: make from the lower end, or list the colors under values")
	case size > MaxRange:
		return grid{}, fmt.Errorf("this range has %.15g values, and the most is %d: narrow it, or raise its step", size, MaxRange)
	case g.scale > maxUnits || max(math.Abs(g.first), math.Abs(last), g.step) > maxUnits:
		return grid{}, errors.New("the values of this range have more than 15 digits: round from and step, or list the colors under values")
	default:
		g.size = int(size)
		return g, nil
	}
}

// CheckRange says what is wrong with a range, and what to do.
func CheckRange(r sidecar.Range) error {
	_, err := newGrid(r)
	return err
}

func decimals(number float64) int {
	_, fraction, _ := strings.Cut(strconv.FormatFloat(number, 'f', -1, 64), ".")
	return len(fraction)
}

func (g grid) number(index int) float64 { return (g.first + float64(index)*g.step) / g.scale }

// value is an integer if all of the range are.
func (g grid) value(index int) sidecar.Value {
	if g.scale == 1 {
		return sidecar.ValueOf(int64(g.number(index)))
	}
	return sidecar.ValueOf(g.number(index))
}

func (g grid) index(number float64) (index int, found bool) {
	nearest := math.Round((number*g.scale - g.first) / g.step)
	if nearest < 0 || nearest >= float64(g.size) {
		return 0, false
	}
	return int(nearest), g.number(int(nearest)) == number
}
