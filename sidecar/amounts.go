package sidecar

import (
	"fmt"
	"math"

	"github.com/ssld/ssld/coloring"
)

// An Amount is a number that each pair of an entry has, such as its gap. The job gives one number for all pairs, or
// names the property or the column that holds each pair's own.
type Amount struct {
	// Key is the amount's key in the job file, and Setting is what the entry has there.
	Key     string
	Setting Value
	// Property is the property or the column that is read, or "" if none is.
	Property string
	// A valid amount is at most Max. It is above 0, or if AllowsZero, at least 0.
	Max        float64
	AllowsZero bool
	// Required says that a pair cannot do without the amount. Otherwise one without it has the Default.
	Required bool
	Default  float64
	// Distance marks one that is measured between two colors, as the gap is.
	Distance bool
	// In returns where a pair keeps the amount.
	In func(*coloring.Pair) *float64
	// IfAbsent says what follows if the property has a value nowhere, for a warning.
	IfAbsent string

	// ignored marks an amount that means nothing to the entry. With ownColumn, a query's column that is named as the Key
	// is read without being asked for, and with needsColumn the query must have it unless there is a Setting.
	ignored, ownColumn, needsColumn bool
	// whole refuses fractions, and upper marks a length that must not be exceeded.
	whole, upper bool
	// time is set for a distance in real time. A length then becomes its steps and idle more, since a node that directly follows
	// another has the distance 1.
	time *Timing
	idle int
	// advice is for a value that is not valid.
	advice string
}

// Amounts lists all amounts, set or not, as they apply to the entry. Scans, the Collector and the stores go over this
// list, so a new amount needs only its field in Conflict and its place here.
func (e Entry) Amounts() []Amount {
	if !e.Load.IsNull() {
		return []Amount{e.gapAmount(), e.set(load, e.Load), e.weightAmount()}
	}
	return []Amount{e.gapAmount(), e.set(maxGap, e.MaxGap), e.weightAmount()}
}

var (
	gapRange     = fmt.Sprintf("a number above 0 and up to %d", coloring.MaxColor)
	gapAdvice    = "a gap must be " + gapRange + ", or null if the colors only have to differ"
	timeAdvice   = "make it a duration without months, a text such as 1h30m, or a number of time.unit from 0"
	exactAdvice  = "the rule exactly needs a gap, so make it " + gapRange
	weightAdvice = fmt.Sprintf("a weight must be a number from 0 to %g, or null for 1", MaxWeight)
)

// These are the amounts apart from any entry.
var (
	plainGap = Amount{
		Key: "gap", Distance: true, Max: float64(coloring.MaxColor), IfAbsent: "no pair has a gap", ownColumn: true, advice: gapAdvice,
		In: func(pair *coloring.Pair) *float64 { return &pair.Gap },
	}
	maxGap = Amount{
		Key: "max_gap", Distance: true, Max: float64(coloring.MaxColor), IfAbsent: "no pair has a longest gap", upper: true,
		advice: "a max_gap must be " + gapRange + ", or null for no limit: a node that directly follows another has the distance 1",
		In:     func(pair *coloring.Pair) *float64 { return &pair.MaxGap },
	}
	// A load is for shared nodes and a longest gap is not, so they take the same place on their way to a Member or a Pair.
	load = Amount{
		Key: "load", Max: float64(coloring.MaxColor), AllowsZero: true, Default: 1, IfAbsent: "each counts for 1", whole: true, In: maxGap.In,
		advice: fmt.Sprintf("a load must be a whole number from 0 to %d, or null for 1: count in a smaller unit if it has fractions", coloring.MaxColor),
	}
	plainWeight = Amount{
		Key: "weight", Max: MaxWeight, AllowsZero: true, Default: 1, IfAbsent: "each weighs 1", ownColumn: true, advice: weightAdvice,
		In: func(pair *coloring.Pair) *float64 { return &pair.Weight },
	}
)

func (e Entry) gapAmount() Amount {
	gap := plainGap
	if e.Rule == coloring.Exactly {
		gap.Required, gap.advice = true, exactAdvice
	}
	gap.ignored, gap.needsColumn = e.IgnoresGap, gap.Required || e.Directed
	return e.set(gap, e.Gap)
}

func (e Entry) weightAmount() Amount {
	weight := plainWeight
	weight.ignored = !e.Soft
	return e.set(weight, e.Weight)
}

// set gives an amount the entry's setting, and the property that follows from it.
func (e Entry) set(amount Amount, setting Value) Amount {
	if amount.Setting = setting; amount.Distance && e.Time != nil {
		amount.time, amount.advice = e.Time, timeAdvice
		if e.Rule != coloring.Exactly { // which goes from start to start
			amount.idle = 1
		}
	}
	switch name, named := setting.Text(); {
	case amount.ignored:
	case named:
		amount.Property = name
	case amount.ownColumn && e.Query != "":
		amount.Property = amount.Key
	}
	return amount
}

// GapProperty returns the property or the column that is read for the gap, or "" if none is.
func (e Entry) GapProperty() string { return e.gapAmount().Property }

// WeightProperty returns the property or the column that is read for the weight, or "" if none is.
func (e Entry) WeightProperty() string { return e.weightAmount().Property }

// NeedsColumn reports whether it is a mistake if the entry's query has no column named Property.
func (a *Amount) NeedsColumn() bool {
	_, named := a.Setting.Text()
	return named || a.needsColumn && a.Setting.IsNull()
}

// constant returns the job's own number, which stands in where the data has none, or else null.
func (a *Amount) constant() Value {
	if _, named := a.Setting.Text(); named || a.ignored {
		return Value{}
	}
	return a.Setting
}

// parse returns the Default for null, and for a value that is not valid.
func (a *Amount) parse(value Value) (amount float64, valid bool) {
	if a.time != nil && !value.IsNull() {
		count := a.time.Steps
		if a.upper {
			count = a.time.StepsWithin
		}
		steps, err := count(value)
		return float64(steps + a.idle), err == nil && steps+a.idle > 0
	}
	if number, isNumber := value.Number(); isNumber && (number > 0 || number == 0 && a.AllowsZero) && number <= a.Max && (!a.whole || number == math.Trunc(number)) {
		return number, true
	}
	return a.Default, value.IsNull() && !a.Required
}

// AsWeight returns the value as the weight of a penalty, which for null is 1.
func (v Value) AsWeight() (weight float64, valid bool) { return plainWeight.parse(v) }
