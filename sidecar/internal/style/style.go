// Package style writes the GraSS sheet with which Neo4j Browser fills each color label differently.
package style

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/ssld/ssld/coloring"
	"github.com/ssld/ssld/sidecar"
	"github.com/ssld/ssld/sidecar/internal/palette"
)

const (
	// DefaultColors is how many colors of a job a sheet covers if nothing says that it has more.
	DefaultColors = 256
	// MostColors is the most that it covers of a job without colors.values.
	MostColors = 100_000
	// rangeColors is how many values of a range it covers in any case. A sheet for a million would be over 100 MB.
	rangeColors = 2048
)

// covered returns how many of a job's colors a sheet has rules for.
func covered(job sidecar.Job, colors palette.Palette, highest int) int {
	switch {
	case job.Colors.Values != nil || job.Colors.Nodes != nil:
		return colors.Len()
	case job.Colors.Range != nil:
		return min(colors.Len(), max(highest, rangeColors), MostColors)
	}
	if job.HasDurations() { // its max is a deadline, and says nothing of how many colors are in use
		return min(highest, MostColors)
	}
	return min(max(highest, job.Colors.Max), MostColors)
}

type rule struct {
	selector   string
	properties [][2]string
}

// Sheet returns the rules for the jobs that have a label prefix. For a job without a palette it covers the colors up
// to highest, or the job's max if that is higher. It cuts a long range short in the same way. A job with a palette of
// nodes must be one that palette.Listed returns.
func Sheet(jobs []sidecar.Job, highest int) string {
	rules := []rule{
		{"node", [][2]string{{"diameter", "65px"}, {"color", "#a5abb6"}, {"border-color", "#9aa1ac"}, {"border-width", "2px"}, {"text-color-internal", "#000000"}, {"font-size", "10px"}}},
		{"relationship", [][2]string{{"color", "#a5abb6"}, {"shaft-width", "1px"}, {"font-size", "8px"}, {"padding", "3px"}, {"text-color-external", "#000000"}, {"text-color-internal", "#ffffff"}, {"caption", "<type>"}}},
	}
	jobs = slices.DeleteFunc(slices.Clone(jobs), func(job sidecar.Job) bool { return job.Write.LabelPrefix == "" })
	// The last rule that matches wins, so every base label comes before any color label.
	for _, job := range jobs {
		rules = append(rules, labelRule(job, job.Nodes.Label, 0xd9dce1))
		if colors := job.Colors.Nodes; colors != nil {
			rules = append(rules, captionedRule(colors.Label, "{"+colors.Key+"}", 0xd9dce1))
		}
	}
	for _, job := range jobs {
		colors := palette.New(job.Colors)
		for i := range covered(job, colors, highest) {
			// A node keeps the label that an earlier release gave it until it moves.
			value := colors.Value(coloring.Color(i + 1))
			for _, label := range slices.Compact([]string{job.Write.LegacyLabel(value), job.Write.Label(value)}) {
				rules = append(rules, labelRule(job, label, FillOf(job, colors, coloring.Color(i+1))))
			}
		}
	}
	if slices.ContainsFunc(rules, rule.needsJSON) {
		return asJSON(rules)
	}
	return asText(rules)
}

func labelRule(job sidecar.Job, label string, fill RGB) rule {
	caption := "{" + job.Write.Property + "}"
	if job.Nodes.Key != "" {
		caption = "{" + job.Nodes.Key + "} " + caption
	}
	return captionedRule(label, caption, fill)
}

func captionedRule(label, caption string, fill RGB) rule {
	return rule{"node." + strings.ReplaceAll(label, ".", `\.`), [][2]string{
		{"caption", caption}, {"color", fill.String()}, {"border-color", "#555555"}, {"text-color-internal", fill.Ink().String()},
	}}
}

var (
	plainSelector = regexp.MustCompile(`^[a-z]+(\.([\pL\pN_-]|\\\.)+)?$`)
	plainCaption  = regexp.MustCompile(`^(<type>|( ?\{[\pL\pN_-]+\})+)$`)
)

// needsJSON reports whether a name would be lost in the text form, which has no escapes: Browser drops spaces and
// quotes from it, and reads braces and colons as syntax. It takes the same rules as JSON too.
func (r rule) needsJSON() bool {
	return !plainSelector.MatchString(r.selector) ||
		slices.ContainsFunc(r.properties, func(p [2]string) bool { return p[0] == "caption" && !plainCaption.MatchString(p[1]) })
}

func asText(rules []rule) string {
	var sheet strings.Builder
	for _, r := range rules {
		sheet.WriteString(r.selector + " {")
		for _, property := range r.properties {
			if property[0] == "caption" {
				property[1] = "'" + property[1] + "'"
			}
			fmt.Fprintf(&sheet, " %s: %s;", property[0], property[1])
		}
		sheet.WriteString(" }\n")
	}
	return sheet.String()
}

// asJSON keeps the order of the rules, which a map would lose.
func asJSON(rules []rule) string {
	lines := make([]string, len(rules))
	for i, r := range rules {
		var properties []string
		for _, property := range r.properties {
			properties = append(properties, quote(property[0])+": "+quote(property[1]))
		}
		lines[i] = quote(r.selector) + ": {" + strings.Join(properties, ", ") + "}"
	}
	return "{\n" + strings.Join(lines, ",\n") + "\n}\n"
}

var needsEscape = regexp.MustCompile(`[^\pL\pN _.#-]`)

// quote escapes all that is not plainly text, so that a name means nothing to Browser's command line either.
func quote(text string) string {
	return `"` + needsEscape.ReplaceAllStringFunc(text, func(character string) string {
		var escaped string
		for _, unit := range utf16.Encode([]rune(character)) {
			escaped += fmt.Sprintf(`\u%04x`, unit)
		}
		return escaped
	}) + `"`
}
