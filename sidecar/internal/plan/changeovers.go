package plan

import (
	"cmp"
	"fmt"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
)

// families numbers the distinct values that the nodes have in a property, from 0, and gives null -1.
func (b builder) families(key, property, ifAllLack string) (byNode []int, numbers map[sidecar.Identity]int, err error) {
	values, err := b.extra(key, property)
	byNode, numbers = make([]int, len(values)), map[sidecar.Identity]int{sidecar.Value{}.Identity(): -1}
	for node, value := range values {
		if _, known := numbers[value.Identity()]; !known {
			numbers[value.Identity()] = len(numbers) - 1
		}
		byNode[node] = numbers[value.Identity()]
	}
	b.warnIfAllLack(key, property, values, ifAllLack)
	return byNode, numbers, err
}

// changeover reads that of a kind, or with nil that of an entry. The nodes without a value are one more family.
func (b builder) changeover(key string, setting sidecar.Changeover, k *Kind) (*coloring.Changeover, error) {
	families, numbers, err := b.families(key+".by", setting.By, "none needs a changeover")
	if err != nil {
		return nil, err
	}
	for node := range families {
		families[node]++
	}
	c, ruler := &coloring.Changeover{Families: families}, b.Colors.ruler()
	if setting.Query == "" {
		var valid bool
		if c.Time, valid = ruler.Places(setting.Time); !valid {
			return nil, b.Job.Origin.Locate(key+".time", fmt.Errorf("%s.time is %s: make it %s", key, setting.Time, ruler.Takes()))
		}
		return c, nil
	}
	rows, read := b.Snapshot.Changeovers[key]
	if key += ".query"; !read {
		return nil, notRead(key)
	}
	c.Times = []coloring.ChangeoverTime{}
	for _, row := range rows {
		time, open, err := b.changeoverTime(row, k)
		if err != nil {
			return nil, b.Job.Origin.Locate(key, fmt.Errorf("%s: the row from %.80s to %.80s %w", key, row.Source, row.Target, err))
		}
		from, hasSource := numbers[row.Source.Identity()]
		if to, hasTarget := numbers[row.Target.Identity()]; hasSource && hasTarget && open && !row.Source.IsNull() && !row.Target.IsNull() {
			time.From, time.To = from+1, to+1
			c.Times = append(c.Times, time)
		}
	}
	if len(c.Times) == 0 && len(numbers) > 2 && !b.Job.AllowEmpty {
		b.warnAt(key, "no row has a source and a target that the nodes have in %s, so none needs a changeover: return those values, and not nodes", setting.By)
	}
	return c, nil
}

// changeoverTime reads the time and the resource of a row, and reports whether that is open.
func (b builder) changeoverTime(row sidecar.ChangeoverRow, k *Kind) (time coloring.ChangeoverTime, open bool, err error) {
	var valid bool
	ruler := b.Colors.ruler()
	if time.Time, valid = ruler.Places(row.Time); !valid || row.Time.IsNull() {
		return time, false, fmt.Errorf("has the time %.80s%s", row.Time, cmp.Or(prefixed(", ", b.durationAdvice(row.Time)), ": make it "+ruler.Takes()))
	}
	switch {
	case row.Resource.ID == "" && row.Resource.Key.IsNull():
		return time, true, nil
	case k == nil:
		return time, false, fmt.Errorf("has the resource %s, and an entry has no resources: drop that column, or state the machines under assign", describeReference(row.Resource))
	}
	resource, known := k.Resources.find(row.Resource)
	if !known {
		return time, false, fmt.Errorf("has a resource that is no %s: %s: return such a node, or its %s", k.Nodes.Label, describeReference(row.Resource), k.Nodes.Key)
	}
	time.Resource = coloring.Resource(resource)
	return time, resource != coloring.None, nil
}
