package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A block is a part of a COST 259 file: some words, and then statements and other blocks in braces.
type block struct {
	head       []string
	statements [][]string
	blocks     []*block
}

var (
	// remarks matches comments and annotations.
	remarks     = regexp.MustCompile(`#.*|\|[^|]*\|`)
	punctuation = strings.NewReplacer("{", " { ", "}", " } ", ";", " ; ", "(", " ", ")", " ", ",", " ")
)

func parseBlocks(text string) (*block, error) {
	open := []*block{{}}
	var words []string
	for word := range strings.FieldsSeq(punctuation.Replace(remarks.ReplaceAllString(text, " "))) {
		inner := open[len(open)-1]
		switch word {
		case "{":
			inner.blocks = append(inner.blocks, &block{head: words})
			open, words = append(open, inner.blocks[len(inner.blocks)-1]), nil
		case "}":
			if len(open) == 1 || words != nil {
				return nil, fmt.Errorf("an unexpected } after %v in the block %v", words, inner.head)
			}
			open = open[:len(open)-1]
		case ";":
			if words != nil {
				inner.statements, words = append(inner.statements, words), nil
			}
		default:
			words = append(words, word)
		}
	}
	if len(open) > 1 {
		return nil, fmt.Errorf("the file ends inside the block %v", open[len(open)-1].head)
	}
	return open[0], nil
}

// section returns the inner block with a name, which is empty if there is none.
func (b *block) section(name string) *block {
	for _, inner := range b.blocks {
		if slices.Equal(inner.head, []string{name}) {
			return inner
		}
	}
	return &block{}
}

// A scenarioReader turns the blocks of a scenario into a network. It keeps the first error that it meets.
type scenarioReader struct {
	gsmNetwork
	gaps         map[[2]int]int
	interference map[[2]int]interference
	err          error
}

func (r *scenarioReader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, args...)
	}
}

// numbers returns what follows a keyword in a block, padded with zeros to a least length.
func (r *scenarioReader) numbers(b *block, keyword string, length int) []float64 {
	var values []float64
	for _, statement := range b.statements {
		if statement[0] != keyword {
			continue
		}
		for _, word := range statement[1:] {
			value, err := strconv.ParseFloat(word, 64)
			if err != nil {
				r.fail("%s in the block %v has %q for a number", keyword, b.head, word)
			}
			values = append(values, value)
		}
	}
	return append(values, make([]float64, max(length-len(values), 0))...)
}

// parseScenario reads a network in the format of COST 259.
func parseScenario(text string) (*gsmNetwork, error) {
	file, err := parseBlocks(text)
	if err != nil {
		return nil, err
	}
	r := scenarioReader{gaps: map[[2]int]int{}, interference: map[[2]int]interference{}}
	r.Objective = leastPenalty
	general := file.section("GENERAL_INFORMATION")
	r.readCells(general, file.section("CELLS"))
	r.readRelations(general, file.section("CELL_RELATIONS"))
	byNodes := func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }
	for _, ends := range slices.SortedFunc(maps.Keys(r.gaps), byNodes) {
		r.Pairs = append(r.Pairs, pair{A: ends[0], B: ends[1], Gap: r.gaps[ends], Hard: true})
	}
	for _, ends := range slices.SortedFunc(maps.Keys(r.interference), byNodes) {
		r.interferences = append(r.interferences, r.interference[ends])
	}
	return &r.gsmNetwork, r.err
}

func (r *scenarioReader) readCells(general, cells *block) {
	spectrum, blocked := r.numbers(general, "SPECTRUM", 2), r.numbers(general, "GLOBALLY_BLOCKED_CHANNELS", 0)
	if r.lowest, r.highest = int(spectrum[0]), int(spectrum[1]); r.highest == 0 || len(cells.blocks) == 0 {
		r.fail("a scenario needs a SPECTRUM and CELLS")
	}
	coSite, coCell := r.numbers(general, "CO_SITE_SEPARATION", 1)[0], r.numbers(general, "DEFAULT_CO_CELL_SEPARATION", 1)[0]
	r.cells, r.stated = map[string][]int{}, statedNetwork{coCell: coCell, coSite: coSite, blocked: blocked, blockedIn: map[string][]float64{}}
	siteNumbers := map[string]int{}
	for _, cell := range cells.blocks {
		if len(cell.head) != 1 || len(cell.statements) < 3 {
			r.fail("the cell %v needs one name, a site, a sector and a demand", cell.head)
			return
		}
		name, site := cell.head[0], cell.statements[0][0]
		demand, err := strconv.Atoi(cell.statements[2][0])
		if err != nil {
			r.fail("the demand of the cell %s: %w", name, err)
		}
		if _, known := siteNumbers[site]; !known {
			siteNumbers[site] = len(siteNumbers)
		}
		closed := append(r.numbers(cell, "LBC", 0), blocked...)
		channels := slices.DeleteFunc(numbers(r.lowest, r.highest), func(channel int) bool { return slices.Contains(closed, float64(channel)) })
		r.cells[name], r.stated.blockedIn[name] = nil, r.numbers(cell, "LBC", 0)
		for range demand {
			node := len(r.sites)
			for other, otherSite := range r.sites {
				if otherSite == siteNumbers[site] {
					r.separate(other, node, coSite)
				}
			}
			for _, other := range r.cells[name] {
				r.separate(other, node, coCell)
			}
			r.cells[name], r.sites, r.Domains = append(r.cells[name], node), append(r.sites, siteNumbers[site]), append(r.Domains, channels)
		}
	}
}

func (r *scenarioReader) readRelations(general, relations *block) {
	handover := r.numbers(general, "HANDOVER_SEPARATION", 4)
	significant := r.numbers(general, "MINIMAL_SIGNIFICANT_INTERFERENCE", 1)[0]
	tolerable := append(r.numbers(general, "MAXIMAL_TOLERABLE_INTERFERENCE", 0), math.Inf(1))[0]
	r.stated.handover, r.stated.significant, r.stated.tolerable = handover, significant, tolerable
	isUnknown := func(cell string) bool { _, known := r.cells[cell]; return !known }
	for _, relation := range relations.blocks {
		if len(relation.head) != 2 || slices.ContainsFunc(relation.head, isUnknown) {
			r.fail("the relation %v is not between two of the cells", relation.head)
			return
		}
		gap, handsOver := r.numbers(relation, "S", 1)[0], len(r.numbers(relation, "H", 0)) > 0
		r.stated.relations = append(r.stated.relations, cellRelation{relation.head[0], relation.head[1], gap, handsOver, r.numbers(relation, "DA", 2)})
		var costs [2]int
		for distance, value := range r.numbers(relation, "DA", 2)[:2] {
			if value > tolerable {
				gap = max(gap, float64(distance+1))
			} else if value >= significant {
				costs[distance] = int(math.Round(value * interferenceUnit))
			}
		}
		for i, a := range r.cells[relation.head[0]] {
			for j, b := range r.cells[relation.head[1]] {
				if r.separate(a, b, gap); handsOver {
					r.separate(a, b, handover[2*min(i, 1)+min(j, 1)]) // a cell's first transceiver carries its BCCH
				}
				if ends := ordered(a, b); costs != [2]int{} {
					sum := r.interference[ends]
					r.interference[ends] = interference{ends[0], ends[1], sum.co + costs[0], sum.adjacent + costs[1]}
				}
			}
		}
	}
}

func (r *scenarioReader) separate(a, b int, gap float64) {
	if ends := ordered(a, b); int(gap) > r.gaps[ends] {
		r.gaps[ends] = int(gap)
	}
}

func ordered(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }

// parseAssignment reads a plan for the network, in the format of COST 259.
func (n *gsmNetwork) parseAssignment(text string) (plan, error) {
	file, err := parseBlocks(text)
	if err != nil {
		return nil, err
	}
	channels := make(plan, len(n.Domains))
	for _, cell := range file.section("CELLS").blocks {
		nodes, words := n.cells[strings.Join(cell.head, " ")], slices.Concat(cell.statements...)
		if len(words) != 2*len(nodes) { // a mark follows each channel
			return nil, fmt.Errorf("the cell %v needs %d channels, and has %v", cell.head, len(nodes), words)
		}
		for i, node := range nodes {
			if channels[node], err = strconv.Atoi(words[2*i]); err != nil {
				return nil, fmt.Errorf("the cell %v: %w", cell.head, err)
			}
		}
	}
	return channels, nil
}

// readText reads a file or, if there is none, the one with .gz after its name.
func readText(path string) (string, error) {
	text, err := os.ReadFile(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return string(text), err
	}
	packed, packedErr := os.ReadFile(path + ".gz")
	if packedErr != nil {
		return "", errors.Join(err, packedErr)
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		text, err = io.ReadAll(unpacked)
	}
	return string(text), err
}
