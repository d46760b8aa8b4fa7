package sidecar

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar/internal/suggest"
)

// A badAmount is a value of an Amount that cannot be used. It is an error only if its nodes turn out to be in the job.
type badAmount struct {
	a, b Ref // the same for a link to a shared node
	// subject is what the message calls the pair, and property is where the value came from.
	subject, property string
	value             Value
	advice            string
}

// A collectedAmount is an Amount that knows where a scan has its value.
type collectedAmount struct {
	Amount
	index    int // into Link.Values, or -1
	fallback Value
}

func collectAmount(amount Amount, scan Scan) collectedAmount {
	return collectedAmount{amount, slices.Index(scan.Properties, amount.Property), amount.constant()}
}

// of returns the link's own value, or else the job's constant.
func (a *collectedAmount) of(link Link) Value {
	if a.index < 0 || a.index >= len(link.Values) || link.Values[a.index].IsNull() {
		return a.fallback
	}
	return link.Values[a.index]
}

// source is what a message calls the place that a value came from.
func (a *collectedAmount) source() string { return cmp.Or(a.Property, a.Key) }

// distance returns the gap of a conflict in the graph.
func (c *Collector) distance(a, b Ref, gap Gap) float64 {
	amount := cmp.Or(c.graphGap, &plainGap)
	distance, valid := amount.parse(gap.Value)
	if !valid {
		c.badAmounts = append(c.badAmounts, badAmount{a, b, "the conflict", gap.Source, gap.Value, amount.advice})
	}
	return distance
}

// pair returns a link as a pair of Refs, with the amounts that it has in an entry.
func (c *Collector) pair(entry *collectedEntry, from Ref, link Link) coloring.Pair {
	pair := &entry.scratch[0]
	pair.Node, pair.Other = int(from), int(link.Node)
	for i := range entry.amounts {
		amount := &entry.amounts[i]
		value := amount.of(link)
		number, valid := amount.parse(value)
		*amount.In(pair) = number
		if !valid && (from != link.Node || entry.Finder().FindsSharedNodes()) { // a self-loop is left out, whatever it holds
			c.badAmounts = append(c.badAmounts, badAmount{from, link.Node, entry.Key + ": the link", amount.source(), value, amount.advice})
		}
	}
	return *pair
}

// compareAmounts orders two pairs of the same nodes.
func (e *collectedEntry) compareAmounts(a, b coloring.Pair) int {
	e.scratch = [2]coloring.Pair{a, b}
	for i := range e.amounts {
		in := e.amounts[i].In
		if order := cmp.Compare(*in(&e.scratch[0]), *in(&e.scratch[1])); order != 0 {
			return order
		}
	}
	return 0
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
