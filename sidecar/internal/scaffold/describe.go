package scaffold

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/ssld/ssld/sidecar/internal/discover"
)

var kindFlags = map[discover.Kind]string{discover.Direct: "--relationship", discover.Shared: "--shared", discover.Path: "--match", discover.Near: "--near"}

// Describe returns the lines that present a candidate in a list: its nodes, each source of conflicts, and the flags
// that choose it.
func Describe(candidate discover.Candidate) []string {
	label := candidate.Label
	lines := []string{fmt.Sprintf("%s, %d nodes", Shown(label.Name), label.Nodes)}
	if duration := candidate.Duration(); duration != "" {
		lines[0] += ", each with a duration in " + Shown(duration)
	}
	flags := "--label " + ShellWord(label.Name)
	for _, source := range candidate.Sources {
		line := meaning(source)
		if source.Links == 1 {
			line += " (1 relationship)"
		} else if source.Links > 1 {
			line += fmt.Sprintf(" (%d relationships)", source.Links)
		}
		if source.Gap != "" {
			line += ", with a gap in " + Shown(source.Gap)
		}
		lines = append(lines, line)
		if flag, found := kindFlags[source.Kind]; found {
			flags += " " + flag + " " + ShellWord(source.Name)
		}
	}
	return append(lines, flags)
}

// meaning says what a source asks of the nodes.
func meaning(source discover.Source) string {
	name := Shown(source.Name)
	switch {
	case source.Reversed:
		return "a node comes after the one that its " + name + " points to"
	case source.Before:
		return "a node comes before the one that its " + name + " points to"
	case source.Kind == discover.Direct:
		return "two conflict if " + name + " joins them"
	case source.Kind == discover.Shared && source.Hub != "":
		return "two conflict if " + name + " joins both to the same " + Shown(source.Hub)
	case source.Kind == discover.Shared:
		return "two conflict if " + name + " joins both to the same node"
	case source.Through != "" && source.Hub != "":
		return "two conflict if " + Shown(source.Step) + " joins the " + Shown(source.Through) + " of each to the same " + Shown(source.Hub)
	case source.Through != "":
		return "two conflict if " + Shown(source.Step) + " joins the " + Shown(source.Through) + " of one to that of the other"
	case source.Kind == discover.Path:
		return "two conflict if the pattern finds them"
	case source.Kind == discover.Near:
		return "two conflict if their points in " + name + " lie close together"
	}
	return "two conflict if the query returns them"
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./][\pL\pN_./-]*$`)

// Shown makes a name from the database safe for a terminal and for a comment.
func Shown(name string) string {
	if plainWord.MatchString(name) {
		return name
	}
	return strconv.Quote(name)
}

// ShellWord returns what a POSIX shell reads as the name.
func ShellWord(name string) string {
	switch {
	case plainWord.MatchString(name):
		return name
	case isPrintable(name):
		return "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	}
	quoted := strconv.Quote(name)
	return "$'" + strings.ReplaceAll(quoted[1:len(quoted)-1], "'", `\'`) + "'"
}
