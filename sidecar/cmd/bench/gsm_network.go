package main

import (
	"fmt"

	"github.com/ssld/ssld/adapters/files/instances"
)

// interferenceUnit is the whole-number cost of an interference of 1. The files have no significant value with more
// than nine decimals, so sums in this unit are exact.
const interferenceUnit = 1e9

// A gsmNetwork judges frequency plans by the rules of COST 259. A plan holds each transceiver's channel.
type gsmNetwork struct {
	// problem holds the hard rules.
	problem
	// lowest and highest are the ends of the spectrum.
	lowest, highest int
	// cells lists each cell's transceivers, by the cell's name.
	cells map[string][]int
	// sites holds each transceiver's site.
	sites         []int
	interferences []interference
	stated        statedNetwork
}

// A statedNetwork has what a scenario says of whole cells, from which the rules for transceivers follow.
type statedNetwork struct {
	coCell, coSite, significant, tolerable float64
	// handover has the separations from a BCCH to a BCCH and to another channel, and then those from another channel.
	handover, blocked []float64
	blockedIn         map[string][]float64
	relations         []cellRelation
}

// A cellRelation has the interference on one channel and on adjacent ones.
type cellRelation struct {
	from, to     string
	separation   float64
	handsOver    bool
	interference []float64
}

// An interference is what two transceivers cost on one channel and on adjacent ones, in both directions together.
type interference struct{ a, b, co, adjacent int }

func (i interference) at(distance int) int {
	switch distance {
	case 0:
		return i.co
	case 1:
		return i.adjacent
	}
	return 0
}

func readGSM(folder instances.Folder, name string) (*gsmNetwork, error) {
	text, err := readText(folder.Path("gsm/" + name + ".scen"))
	if err != nil {
		return nil, err
	}
	return parseScenario(text)
}

func (n *gsmNetwork) cost(channels plan) (int, error) {
	cost, err := n.problem.cost(channels)
	if err != nil {
		return 0, err
	}
	for _, i := range n.interferences {
		cost += i.at(n.distance(channels, i.a, i.b))
	}
	return cost, nil
}

func (n *gsmNetwork) confirm(r report, cost int) error {
	return r.requirePenaltyNear(float64(cost) / interferenceUnit)
}

func formatInterference(cost int) string { return fmt.Sprintf("%.4f", float64(cost)/interferenceUnit) }
