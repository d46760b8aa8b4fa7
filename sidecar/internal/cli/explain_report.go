package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/amount"
	"github.com/ssld/ssld/sidecar/internal/plan"
)

// A NodeReport is the result of explain for a node.
type NodeReport struct {
	plan.NodeExplanation

	property string
	stored   sidecar.Value
	// chosen says that the options are only those that were asked for.
	chosen bool
}

func (r NodeReport) text() string {
	rows := r.Rows()
	lines := [][]string{{r.property, "possible", "penalty", "in the way"}}
	for _, row := range rows {
		first := []string{row.Colors, row.Verdict, row.Penalty, ""}
		lines = append(lines, first)
		for i, reason := range row.Reasons {
			if i == 0 {
				first[3] = reason
			} else {
				lines = append(lines, []string{"", "", "", reason})
			}
		}
	}
	if rows[0].Penalty == "" {
		for i, line := range lines {
			lines[i] = slices.Delete(line, 2, 3)
		}
	}
	text := r.headline() + "\n\n" + columns(lines)
	for i, partner := range r.Partners[:min(len(r.Partners), defaultCostliest)] {
		if i == 0 {
			text += "\nIt costs the most together with:\n"
		}
		text += fmt.Sprintf("  %s (%s %s): %s\n", partner.Key, r.property, partner.Color, amount.Format(partner.Penalty))
	}
	if r.OptionsCut {
		text += fmt.Sprintf("\nThe list is cut to %d of %d colors: those nearest its own, and those next to the nodes that it has a rule with.\n"+
			"Use --color to ask about another, or --limit to see more.\n", len(r.Options), r.OptionCount)
	}
	return text
}

func (r NodeReport) headline() string {
	headline, verb, others := fmt.Sprintf("%s: %s has %s %s", r.Job, r.Key, r.property, r.Color), "move to", "other color"
	if len(r.Resources) > 0 {
		headline += ", with " + plan.DescribeResources(r.Resources)
	}
	if r.Color.IsNull() {
		if headline, verb, others = fmt.Sprintf("%s: %s has no %s", r.Job, r.Key, r.property), "take", "color"; !r.stored.IsNull() {
			headline = fmt.Sprintf("%s: %s has %s = %.80s, which is no color of this job", r.Job, r.Key, r.property, r.stored)
		}
	}
	var listed, possible int
	for _, option := range r.Options {
		if option.Current && !option.Possible {
			headline += ", where it breaks a rule"
		} else if !option.Current {
			if listed++; option.Possible {
				possible++
			}
		}
	}
	if r.chosen || listed == 0 {
		return headline + "."
	}
	count := "none"
	if possible > 0 {
		count = strconv.Itoa(possible)
	}
	return fmt.Sprintf("%s. While all other nodes stay, it could %s %s of the %s listed.", headline, verb, count, counted(listed, others))
}

// columns aligns cells, which must hold no tab and no line break.
func columns(lines [][]string) string {
	var aligned, text strings.Builder
	writer := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, cells := range lines {
		fmt.Fprintln(writer, strings.Join(cells, "\t"))
	}
	_ = writer.Flush() // a strings.Builder takes all
	for line := range strings.Lines(aligned.String()) {
		text.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return text.String()
}

// maxFaultsExplained is how many of a broken plan's faults a job's explanation lists. All of them are for check.
const maxFaultsExplained = 3

// A JobReport is the result of explain for a job.
type JobReport struct {
	CheckReport
	Minimize coloring.Objective `json:"minimize"`
	plan.Bound
	plan.Costliest

	property string
}

func (r JobReport) text() string {
	text := r.CheckReport.text() + "\n" + strings.Join(r.Why, "\n") + "\n"
	if len(r.Costliest.Nodes) > 0 {
		lines := [][]string{{"costliest nodes", r.property, "penalty"}}
		for _, node := range r.Costliest.Nodes {
			lines = append(lines, []string{node.Key.String(), node.Color.String(), describeCost(node.Penalty, node.Penalties)})
		}
		text += "\n" + columns(lines)
	}
	if len(r.Pairs) > 0 {
		lines := [][]string{{"costliest pairs", r.property, "penalty"}}
		for _, pair := range r.Pairs {
			lines = append(lines, []string{
				fmt.Sprintf("%s and %s", pair.Keys[0], pair.Keys[1]), fmt.Sprintf("%s and %s", pair.Colors[0], pair.Colors[1]), describeCost(pair.Penalty, pair.Penalties),
			})
		}
		text += "\n" + columns(lines)
	}
	return text
}

// describeCost gives the total, and where the job has several penalties, those that add to it.
func describeCost(total float64, sums sidecar.PenaltySums) string {
	if len(sums) == 1 {
		return amount.Format(total)
	}
	var parts []string
	for _, name := range sums.Names() {
		if sums[name] > 0 {
			parts = append(parts, name+" "+amount.Format(sums[name]))
		}
	}
	return fmt.Sprintf("%s (%s)", amount.Format(total), strings.Join(parts, ", "))
}
