package sidecar

import (
	"cmp"
	"fmt"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// A badAmount is a gap or a weight that cannot be used. It is an error only if its nodes turn out to be in the job.
type badAmount struct {
	a, b Ref // the same for a link to a shared node
	// subject is what the message calls the pair, and property is where the value came from.
	subject, property string
	value             Value
	advice            string
}

var (
	gapRange     = fmt.Sprintf("a number above 0 and up to %d", coloring.MaxColor)
	gapAdvice    = "a gap must be " + gapRange + ", or null if the colors only have to differ"
	exactAdvice  = "the rule exactly needs a gap, so make it " + gapRange
	weightAdvice = fmt.Sprintf("a weight must be a number from 0 to %g, or null for 1", MaxWeight)
)

func asGap(value Value) (gap float64, valid bool) {
	if gap, isNumber := value.Number(); isNumber && gap > 0 && gap <= float64(coloring.MaxColor) {
		return gap, true
	}
	return 0, value.IsNull()
}

// AsWeight returns the value as the weight of a penalty, which for null is 1.
func (v Value) AsWeight() (weight float64, valid bool) {
	if weight, isNumber := v.Number(); isNumber && weight >= 0 && weight <= MaxWeight {
		return weight, true
	}
	return 1, v.IsNull()
}

// distance returns the gap of a conflict in the graph.
func (c *Collector) distance(a, b Ref, gap Gap) float64 {
	distance, valid := asGap(gap.Value)
	if !valid {
		c.badAmounts = append(c.badAmounts, badAmount{a, b, "the conflict", gap.Source, gap.Value, gapAdvice})
	}
	return distance
}

// amounts returns the gap and the weight that a link has in an entry.
func (c *Collector) amounts(entry *collectedEntry, from Ref, link Link) (gap, weight float64) {
	reject := func(property string, value Value, advice string) {
		if from != link.Node || entry.Shared != "" { // a self-loop is left out, whatever it holds
			c.badAmounts = append(c.badAmounts, badAmount{from, link.Node, entry.Key + ": the link", property, value, advice})
		}
	}
	read := entry.gap(link)
	gap, valid := asGap(read.Value)
	if entry.Rule == coloring.Exactly && gap == 0 {
		reject(read.Source, read.Value, exactAdvice)
	} else if !valid {
		reject(read.Source, read.Value, gapAdvice)
	}
	value := link.value(entry.weightIndex, entry.constantWeight)
	if weight, valid = value.AsWeight(); !valid {
		reject(entry.WeightProperty(), value, weightAdvice)
	}
	return gap, weight
}

// limit returns how many of its nodes a shared node takes in an entry. One without the property takes 1, as it would
// without a limit.
func (c *Collector) limit(entry *collectedEntry, hub SharedNode) int {
	value := entry.AtMost
	if entry.limitIndex >= len(hub.Values) {
		c.badLimit = fmt.Errorf("%w: the store did not read %s.at_most, and a plan would ignore it", ErrBadJob, entry.Key)
		return 0
	} else if entry.limitIndex >= 0 {
		value = hub.Values[entry.limitIndex]
	}
	if value.IsNull() {
		return 1
	}
	limit, whole := value.Whole()
	if (!whole || limit < 0) && c.badLimit == nil {
		text, _ := value.Text()
		c.badLimit = fmt.Errorf("%s: the shared node %s has %s = %.80s, %s", entry.Key, hub.Name, entry.AtMost.Plain(), value,
			cmp.Or(suggest.Conversion(text), "which is no limit: make it a whole number from 0, or remove the property for 1"))
	}
	return int(min(limit, coloring.MaxNodes))
}

func (c *Collector) checkAmounts() error {
	for _, bad := range c.badAmounts {
		if !c.Has(bad.a) || !c.Has(bad.b) {
			continue
		}
		whose := "of " + c.nodes[bad.a].Name().String()
		if bad.a != bad.b {
			whose = fmt.Sprintf("between %s and %s", c.nodes[bad.a].Name(), c.nodes[bad.b].Name())
		}
		text, _ := bad.value.Text()
		if conversion := suggest.Conversion(text); conversion != "" {
			return fmt.Errorf("%s %s has %s = %.80s, %s", bad.subject, whose, bad.property, bad.value, conversion)
		}
		return fmt.Errorf("%s %s has %s = %.80s: %s", bad.subject, whose, bad.property, bad.value, bad.advice)
	}
	return c.badLimit
}
