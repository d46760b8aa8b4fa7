package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ssld/ssld/adapters/files/instances"
)

// celar assigns frequencies to real radio links, each under the objective of its record.
func (b *bench) celar(ctx context.Context) error {
	records, err := b.pick("celar")
	if err != nil || len(records) == 0 {
		return err
	}
	return b.withDatabase(ctx, func(d database) error {
		table := d.compare("above the record", b.cpsat(), b.toulbar2())
		for _, record := range records {
			links, err := b.folder.CELAR(record["instance"])
			if err != nil {
				return err
			}
			p := newRadioProblem(links, record)
			job, err := d.loadRadioPlan(ctx, links, p)
			if err != nil {
				return err
			}
			if err := table.add(ctx, record["instance"]+", "+record["objective"], p, job, record.Int("best"), above(record.Int("best"))); err != nil {
				return err
			}
		}
		return nil
	})
}

// linkNumbers holds the number that the files give each node.
func linkNumbers(links instances.RadioPlan) []int { return slices.Sorted(maps.Keys(links.Links)) }

// newRadioProblem takes the objective, and the costs of the classes, from the record.
func newRadioProblem(links instances.RadioPlan, record instances.Record) *problem {
	p, nodeOf := &problem{Objective: objective(record["objective"])}, map[int]int{}
	for node, link := range linkNumbers(links) {
		nodeOf[link] = node
		domain := slices.Sorted(slices.Values(links.Links[link]))
		if present, found := links.Present[link]; found && present.Class == 0 {
			domain = []int{present.Frequency}
		} else if found {
			p.Wishes = append(p.Wishes, wish{node, present.Frequency, record.Int(fmt.Sprint("b", present.Class))})
		}
		p.Domains = append(p.Domains, domain)
	}
	for _, c := range links.Constraints {
		p.Pairs = append(p.Pairs, pair{
			A: nodeOf[c.Link], B: nodeOf[c.Other], Gap: c.Gap, Exact: c.Exact, Hard: c.Exact || c.Class == 0, Cost: record.Int(fmt.Sprint("a", c.Class)),
		})
	}
	return p
}

// loadRadioPlan stores the links and returns their job. That names only what the instance has, since ssld takes a
// relationship type that does not exist for a typo.
func (d database) loadRadioPlan(ctx context.Context, links instances.RadioPlan, p *problem) (string, error) {
	if err := d.reset(ctx, len(p.Domains)); err != nil {
		return "", err
	}
	nodes, palette, err := d.loadLinks(ctx, links, p.Wishes)
	if err != nil {
		return "", err
	}
	var conflicts, penalties []string
	for _, kind := range []struct {
		exact, hard         bool
		relationship, entry string
		entries             *[]string
	}{
		{true, true, "DUPLEX", "{relationship: DUPLEX, rule: exactly, gap: gap}", &conflicts},
		{false, true, "APART", "{relationship: APART, gap: gap}", &conflicts},
		{false, false, "INTERFERES", "interference: {relationship: INTERFERES, gap: gap, weight: cost}", &penalties},
	} {
		pairs := slices.DeleteFunc(slices.Clone(p.Pairs), func(rule pair) bool { return rule.Exact != kind.exact || rule.Hard != kind.hard })
		if len(pairs) > 0 {
			*kind.entries = append(*kind.entries, kind.entry)
		}
		if err := d.link(ctx, kind.relationship, pairs); err != nil {
			return "", err
		}
	}
	if len(p.Wishes) > 0 {
		penalties = append(penalties, "moves: {prefer: present, weight: movingCost}")
	}
	job := fmt.Sprintf("nodes: %s, colors: {values: %s, minimize: %s}, conflicts: [%s]", nodes, flowList(palette), p.Objective.setting(), strings.Join(conflicts, ", "))
	if penalties != nil {
		job += ", penalties: {" + strings.Join(penalties, ", ") + "}"
	}
	return job, nil
}

// loadLinks stores the domains, the pins and the wishes. It returns the job's nodes, and all frequencies in order.
func (d database) loadLinks(ctx context.Context, links instances.RadioPlan, wishes []wish) (nodes string, palette []int, err error) {
	var rows []map[string]any
	pinned := ""
	for node, link := range linkNumbers(links) {
		rows = append(rows, map[string]any{"k": node, "domain": links.Links[link]})
		palette = append(palette, links.Links[link]...)
		if present, found := links.Present[link]; found && present.Class == 0 {
			rows[node]["pin"], pinned = present.Frequency, ", pinned: pin"
		}
	}
	for _, wish := range wishes {
		rows[wish.Node]["present"], rows[wish.Node]["movingCost"] = wish.Color, wish.Cost
	}
	slices.Sort(palette)
	return "{label: N, key: k, allowed: domain" + pinned + "}", slices.Compact(palette), forEach(ctx, d, rows, "MATCH (n:N {k: row.k}) SET n += row")
}
